//! A tree as a list of lines, from a document and, as the oracle, from the engine's events.

use perilune_dom::{Builder, Document, Kind, Node, WriteOptions};
use perilune_xml::{Event, Parser};

#[derive(Clone, Debug, PartialEq)]
pub enum Line {
    /// The name and its namespace.
    Open(String, String),
    /// Those, and the value.
    Attribute(String, String, String),
    Close,
    Text(String),
    Comment(String),
    Instruction(String, String),
}

/// Adds a line, as one with the text before it if both are text.
pub fn add(lines: &mut Vec<Line>, line: Line) {
    match (lines.last_mut(), line) {
        (_, Line::Text(text)) if text.is_empty() => {}
        (Some(Line::Text(before)), Line::Text(text)) => *before += &text,
        (_, line) => lines.push(line),
    }
}

pub fn of_events(bytes: &[u8], recover: bool) -> Result<Vec<Line>, perilune_xml::Error> {
    let (mut parser, mut lines, mut in_doctype) = (Parser::new(), Vec::new(), false);
    parser.set_namespaces(true);
    parser.set_recover(recover);
    parser.feed(bytes);
    parser.finish();
    while let Some(event) = parser.next_event()? {
        match event {
            Event::StartElement(element) => {
                let uri = |name: perilune_xml::Name<'_>| name.namespace.unwrap_or("").to_owned();
                lines.push(Line::Open(element.name().into(), uri(element.name_parts())));
                in_doctype = false;
                for (index, it) in element.attributes().enumerate() {
                    let uri = uri(element.attribute_name_parts(index).unwrap());
                    lines.push(Line::Attribute(it.name.into(), uri, it.value.into()));
                }
            }
            Event::EndElement(_) => lines.push(Line::Close),
            Event::Text(text) => add(&mut lines, Line::Text(text.into())),
            Event::StartDoctype(_) | Event::EndDoctype => {
                in_doctype = !matches!(event, Event::EndDoctype)
            }
            Event::Comment(text) if !in_doctype => lines.push(Line::Comment(text.into())),
            Event::ProcessingInstruction { target, data } if !in_doctype => {
                lines.push(Line::Instruction(target.into(), data.into()))
            }
            _ => {}
        }
    }
    Ok(lines)
}

/// A node's own line. The document has none.
pub fn line(document: &Document, node: Node) -> Option<Line> {
    let (name, uri) = (document.name(node).into(), document.uri(node).into());
    let text = || document.text(node).into_owned();
    Some(match document.kind(node) {
        Kind::Element => Line::Open(name, uri),
        Kind::Attribute => Line::Attribute(name, uri, text()),
        Kind::Text => Line::Text(text()),
        Kind::Comment => Line::Comment(text()),
        Kind::Instruction => Line::Instruction(name, text()),
        Kind::Document | Kind::Namespace => return None,
    })
}

pub fn of_tree(document: &Document, top: Node) -> Vec<Line> {
    let (mut lines, mut due) = (Vec::new(), vec![Some(top)]);
    while let Some(next) = due.pop() {
        let Some(node) = next else {
            lines.push(Line::Close);
            continue;
        };
        for own in [node].into_iter().chain(document.attributes(node)) {
            line(document, own)
                .into_iter()
                .for_each(|line| add(&mut lines, line));
        }
        due.extend((document.kind(node) == Kind::Element).then_some(None));
        let children: Vec<_> = document.children(node).collect();
        for (index, &child) in children.iter().enumerate().rev() {
            assert_eq!(document.parent(child), Some(node));
            assert_eq!(
                document.previous(child),
                index.checked_sub(1).map(|i| children[i])
            );
            assert_eq!(document.next(child), children.get(index + 1).copied());
            due.push(Some(child));
        }
    }
    lines
}

pub fn written(document: &Document, node: Node) -> String {
    String::from_utf8(document.write(node, &WriteOptions::default())).unwrap()
}

/// The document with enough white space after it that the bulk path is used.
pub fn padded(bytes: &[u8]) -> Vec<u8> {
    [bytes, &[b' '; 1100]].concat()
}

pub fn parse_in_chunks(bytes: &[u8], size: usize, recover: bool) -> perilune_dom::Result<Document> {
    let mut parser = Parser::new();
    parser.set_recover(recover);
    let mut builder = Builder::new(&mut parser, true);
    for chunk in bytes.chunks(size) {
        parser.feed(chunk);
        builder.read(&mut parser)?;
    }
    parser.finish();
    builder.read(&mut parser)?;
    builder.finish(&mut parser)
}

/// Checks the tree against the engine's events, and all the ways to write it. Tells if it is well-formed.
pub fn check_round_trip(bytes: &[u8]) -> bool {
    let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(4000)]);
    let expected = match of_events(bytes, false) {
        Ok(lines) => lines,
        Err(error) => {
            let refusal = Document::parse(bytes, false).unwrap_err();
            assert_eq!(refusal, perilune_dom::Error::Xml(error), "{shown}");
            return false;
        }
    };
    let read_back =
        |text: &str| of_events(text.as_bytes(), false).unwrap_or_else(|e| panic!("{e}: {text}"));
    let in_chunks = parse_in_chunks(bytes, 7 + bytes.len() / 50, false);
    let all = [
        Document::parse(bytes, false),
        Document::parse(bytes, true),
        in_chunks,
    ];
    for (index, mut document) in all.map(Result::unwrap).into_iter().enumerate() {
        let (whole, root) = (written(&document, Document::TOP), document.root());
        assert!(of_tree(&document, Document::TOP) == expected, "{shown}");
        assert!(read_back(&whole) == expected, "{shown}\n{whole}");
        assert!(
            read_back(&written(&document, root)) == of_tree(&document, root),
            "{shown}"
        );
        if index > 0 && is_utf8(bytes) {
            assert!(whole.as_bytes() == bytes, "{shown}\n{whole}");
        }
        // After a change, each node is written by itself.
        let copy = document.copy(root).unwrap();
        assert!(
            of_tree(&document, copy) == of_tree(&document, root),
            "{shown}"
        );
        let comment = perilune_dom::Content::Comment("");
        let added = document.insert(Document::TOP, perilune_dom::Place::Last, comment);
        document.remove(added.unwrap()).unwrap();
        let again = written(&document, Document::TOP);
        assert!(again == whole, "{shown}\n{again}");
    }
    true
}

fn is_utf8(bytes: &[u8]) -> bool {
    let mut parser = Parser::new();
    parser.feed(bytes);
    parser.finish();
    let label = match parser.next_event() {
        Ok(Some(Event::XmlDecl(declaration))) => declaration.encoding.map(str::to_lowercase),
        _ => None,
    };
    !parser.is_transcoded() && label.is_none_or(|label| label == "utf-8")
}
