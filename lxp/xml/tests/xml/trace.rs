//! Runs a parser and writes down what it says. The fuzz targets use this too.

use std::hash::{DefaultHasher, Hash, Hasher};

use perilune_xml::{Error, Event, ExternalId, Kind, Parser, Position, TextMode, Warning};

/// How a test wants its parser set up.
pub type Setup = fn(&mut Parser);

pub fn strict(_: &mut Parser) {}

pub fn namespaces(parser: &mut Parser) {
    parser.set_separator(Some('|'));
}

pub fn recovering(parser: &mut Parser) {
    namespaces(parser);
    parser.set_recover(true);
}

#[derive(Debug, Default, PartialEq)]
pub struct Trace {
    /// Each event in short, with its position, byte count and kind.
    pub events: Vec<(String, Position, u64, Kind)>,
    pub error: Option<Error>,
    pub warnings: Vec<Warning>,
}

impl Trace {
    /// The trace of a document fed in chunks of one size.
    pub fn of(document: &[u8], setup: Setup, chunk: usize) -> Trace {
        Trace::of_chunks(document.chunks(chunk), setup)
    }

    pub fn of_chunks<'a>(chunks: impl Iterator<Item = &'a [u8]>, setup: Setup) -> Trace {
        let mut parser = Parser::new();
        parser.set_text_mode(TextMode::Whole);
        setup(&mut parser);
        let mut trace = Trace::default();
        for chunk in chunks {
            parser.feed(chunk);
            trace.drain(&mut parser);
        }
        parser.finish();
        trace.drain(&mut parser);
        assert_eq!(parser.is_done(), trace.error.is_none());
        trace
    }

    /// The trace of a document, which must be the same whole and byte by byte.
    #[track_caller]
    pub fn checked(document: impl AsRef<[u8]>, setup: Setup) -> Trace {
        let document = document.as_ref();
        save_as_fuzz_seed(document);
        let whole = Trace::of(document, setup, usize::MAX);
        assert_eq!(
            whole,
            Trace::of(document, setup, 1),
            "{}",
            document.escape_ascii()
        );
        whole
    }

    /// Takes all the events that the parser has.
    pub fn drain(&mut self, parser: &mut Parser) {
        loop {
            match parser.advance() {
                Ok(Some(kind)) => {
                    let event = parser.event().unwrap();
                    let text = match event {
                        Event::Text(text) => Some(text.as_bytes()),
                        _ => None,
                    };
                    assert_eq!(parser.text_bytes(), text);
                    self.events
                        .push((show(event), parser.position(), parser.byte_count(), kind));
                }
                Ok(None) => break assert_eq!(self.error, None, "an error was forgotten"),
                Err(error) => break assert_eq!(*self.error.get_or_insert(error), error),
            }
        }
        self.warnings = parser.warnings().to_vec();
    }

    /// The events in short, and then the error.
    pub fn summary(&self) -> String {
        let error = self.error.map(|error| {
            let Position { line, column, byte } = error.position;
            format!("!{} {line}:{column}:{byte}", error.message())
        });
        let events = self.events.iter().map(|event| event.0.clone());
        events.chain(error).collect::<Vec<_>>().join(" ")
    }
}

/// With `FUZZ_SEEDS` set to a folder, the documents of the tests are written there.
fn save_as_fuzz_seed(document: &[u8]) {
    if let Some(folder) = std::env::var_os("FUZZ_SEEDS") {
        let mut hasher = DefaultHasher::new();
        document.hash(&mut hasher);
        std::fs::create_dir_all(&folder).unwrap();
        let path = std::path::Path::new(&folder).join(format!("{:016x}", hasher.finish()));
        std::fs::write(path, document).unwrap();
    }
}

fn or_dash(text: Option<&str>) -> &str {
    text.unwrap_or("-")
}

fn show_id(id: ExternalId) -> String {
    format!("{},{}", or_dash(id.system), or_dash(id.public))
}

fn show(event: Event) -> String {
    match event {
        Event::StartElement(element) => {
            let pairs = element.attributes();
            let bytes = pairs.map(|pair| (pair.name.as_bytes(), pair.value.as_bytes()));
            assert!(bytes.eq(element.attribute_bytes()));
            assert_eq!(element.name().as_bytes(), element.name_bytes());
            let attributes = element.attributes().enumerate().map(|(index, attribute)| {
                let mark = if index < element.specified() {
                    "="
                } else {
                    "~"
                };
                format!(" {}{mark}'{}'", attribute.name, attribute.value)
            });
            format!("<{}{}>", element.name(), attributes.collect::<String>())
        }
        Event::EndElement(element) => format!("</{}>", element.name()),
        Event::Text(text) => format!("'{text}'"),
        Event::Default(text) => format!("`{text}`"),
        Event::Comment(text) => format!("comment({text})"),
        Event::ProcessingInstruction { target, data } => format!("pi({target},{data})"),
        Event::XmlDecl(xml) => format!(
            "xml({},{},{:?})",
            or_dash(xml.version),
            or_dash(xml.encoding),
            xml.standalone
        ),
        Event::StartNamespace { prefix, uri } => {
            format!("ns({},{})", or_dash(prefix), or_dash(uri))
        }
        Event::EndNamespace { prefix } => format!("/ns({})", or_dash(prefix)),
        Event::StartDoctype(doctype) => {
            format!(
                "doctype({},{},{})",
                doctype.name,
                show_id(doctype.id),
                doctype.has_internal_subset
            )
        }
        Event::ElementDecl(element) => {
            let particles = element.model.iter().map(|particle| {
                let name = particle.name.as_deref().map(str::to_owned);
                let head =
                    name.unwrap_or_else(|| format!("{:?}{}", particle.kind, particle.children));
                format!(",{head}{}", String::from_iter(particle.quantifier))
            });
            format!("element({}{})", element.name, particles.collect::<String>())
        }
        Event::AttlistDecl(it) => {
            format!(
                "attlist({},{},{},{},{})",
                it.element,
                it.attribute,
                it.value_type,
                or_dash(it.default),
                it.required
            )
        }
        Event::EntityDecl(it) => {
            let percent = if it.is_parameter { "%" } else { "" };
            format!(
                "entity({percent}{},{},{})",
                it.name,
                or_dash(it.value),
                show_id(it.id)
            )
        }
        Event::UnparsedEntityDecl(it) => format!(
            "unparsed({},{},{})",
            it.name,
            show_id(it.id),
            or_dash(it.notation)
        ),
        Event::NotationDecl { name, id } => format!("notation({name},{})", show_id(id)),
        Event::SkippedEntity(name) => format!("skipped({name})"),
        Event::ExternalEntityRef(id) => format!("external({})", show_id(id)),
        plain => format!("{plain:?}"),
    }
}
