//! Holds a stream of events to the limits of a `threat` table.

use perilune_xml::{AttlistDecl, Element, EntityDecl, Event, Kinds, Parser};

use crate::shared::failure::{ENTITY_REFUSED, Failure, NOT_STANDALONE};
use crate::shared::rules::Rules;

/// The message of a limit that was passed.
type Verdict = Result<(), &'static str>;

/// Watches one document, with its external entities. After a breach, every check fails the same way.
#[derive(Debug)]
pub struct Guard {
    pub rules: Rules,
    /// The children so far of the innermost open element, or of the document.
    children: u64,
    /// The same for each one around it.
    outer_children: Vec<u64>,
    /// The length of the run of text and CDATA sections that is going on, or 0.
    text: u64,
    /// The namespace declarations of the element that is about to start.
    namespaces: usize,
    fed: u64,
    breach: Option<Failure>,
}

/// What adds up over a stream is a `u64`, since it can outgrow the memory of a 32-bit machine.
fn at_most(size: impl TryInto<i64>, limit: i64, message: &'static str) -> Verdict {
    if size.try_into().unwrap_or(i64::MAX) > limit {
        Err(message)
    } else {
        Ok(())
    }
}

fn fits(text: Option<&str>, limit: i64, message: &'static str) -> Verdict {
    text.map_or(Ok(()), |text| at_most(text.len(), limit, message))
}

impl Guard {
    /// The events that the engine must report to a guard. They split text as any wanted event does.
    pub const WANTED: Kinds = Kinds::PARSED;

    pub fn new(rules: Rules) -> Guard {
        Guard {
            rules,
            children: 0,
            outer_children: Vec::new(),
            text: 0,
            namespaces: 0,
            fed: 0,
            breach: None,
        }
    }

    /// Call this before feeding a chunk of this length.
    pub fn before_chunk(&mut self, length: usize) -> Result<(), Failure> {
        self.fed = self.fed.saturating_add(length as u64);
        let verdict = at_most(self.fed, self.rules.document, "document too large");
        self.settle(verdict.map_err(Failure::new))
    }

    /// Call this once the events of a whole chunk are used up.
    pub fn after_chunk(&mut self, parser: &Parser) -> Result<(), Failure> {
        // LuaExpat leaves the first byte that waits out of its count.
        let waiting = parser.buffered().saturating_sub(1);
        let verdict = at_most(waiting, self.rules.buffer, "unparsed buffer too large");
        self.settle(verdict.map_err(Failure::new))
    }

    /// Call this on every event, before using it. It also refuses a document that depends on
    /// an external DTD or entity.
    pub fn check(&mut self, parser: &Parser) -> Result<(), Failure> {
        let verdict = match parser.event() {
            Some(Event::NotStandalone) => Err(NOT_STANDALONE),
            Some(Event::ExternalEntityRef(_)) => Err(ENTITY_REFUSED),
            _ => return self.check_limits(parser),
        };
        self.settle(verdict.map_err(|message| Failure::at(message, parser.position())))
    }

    /// [`Guard::check`], for a consumer that decides about external parts itself.
    pub fn check_limits(&mut self, parser: &Parser) -> Result<(), Failure> {
        let verdict = parser.event().map_or(Ok(()), |event| self.event(event));
        self.settle(verdict.map_err(|message| Failure::at(message, parser.position())))
    }

    /// The limit that was passed, if one was.
    pub fn breach(&self) -> Option<Failure> {
        self.breach
    }

    fn settle(&mut self, outcome: Result<(), Failure>) -> Result<(), Failure> {
        self.breach = self.breach.or(outcome.err());
        self.breach.map_or(Ok(()), Err)
    }

    fn event(&mut self, event: Event<'_>) -> Verdict {
        let rules = &self.rules;
        match event {
            Event::StartElement(element) => self.start(element),
            Event::EndElement(_) => {
                (self.children, self.text) = (self.outer_children.pop().unwrap_or(0), 0);
                Ok(())
            }
            Event::Text(text) => {
                if self.text == 0 {
                    self.add_child()?;
                }
                self.text += text.len() as u64;
                at_most(self.text, self.rules.text, "text/CDATA node(s) too long")
            }
            Event::Comment(text) => {
                at_most(text.len(), rules.comment, "comment too long")?;
                self.add_child()
            }
            Event::ProcessingInstruction { target, data } => {
                at_most(
                    target.len(),
                    rules.pi_target,
                    "processing instruction target too long",
                )?;
                at_most(
                    data.len(),
                    rules.pi_data,
                    "processing instruction data too long",
                )?;
                self.add_child()
            }
            Event::StartNamespace { prefix, uri } => {
                self.namespaces += 1;
                at_most(self.namespaces, rules.max_namespaces, "too many namespaces")?;
                fits(prefix, rules.prefix, "prefix too long")?;
                fits(uri, rules.namespace_uri, "namespaceUri too long")
            }
            Event::StartDoctype(_) if !rules.allow_dtd => Err("DTD is not allowed"),
            Event::ElementDecl(declaration) => {
                let children = declaration
                    .model
                    .iter()
                    .filter_map(|part| part.name.as_deref());
                let mut names = std::iter::once(declaration.name).chain(children);
                names.try_for_each(|name| {
                    self.declared_name(
                        name,
                        [
                            "elementDecl name too long",
                            "elementDecl localName too long",
                            "elementDecl prefix too long",
                        ],
                    )
                })
            }
            Event::AttlistDecl(declaration) => self.attribute_declaration(declaration),
            Event::EntityDecl(entity) | Event::UnparsedEntityDecl(entity) => self.entity(entity),
            _ => Ok(()),
        }
    }

    fn add_child(&mut self) -> Verdict {
        (self.children, self.text) = (self.children + 1, 0);
        at_most(self.children, self.rules.max_children, "too many children")
    }

    fn start(&mut self, element: Element<'_>) -> Verdict {
        self.add_child()?;
        self.outer_children.push(std::mem::take(&mut self.children));
        self.namespaces = 0;
        let rules = &self.rules;
        at_most(
            self.outer_children.len(),
            rules.depth,
            "structure is too deep",
        )?;
        let (long_element, long_attribute) = match rules.namespaces {
            true => ("element localName too long", "attribute localName too long"),
            false => ("element name too long", "attribute name too long"),
        };
        at_most(
            element.name_parts().local.len(),
            rules.local_name,
            long_element,
        )?;
        for (index, attribute) in element.attributes().enumerate() {
            let name = element.attribute_name_parts(index).map(|name| name.local);
            fits(name, rules.local_name, long_attribute)?;
            at_most(
                attribute.value.len(),
                rules.attribute,
                "attribute value too long",
            )?;
        }
        at_most(
            element.attributes().len(),
            rules.max_attributes,
            "too many attributes",
        )
    }

    /// A name in the DTD, with the messages for the whole of it, its local part and its prefix.
    fn declared_name(&self, name: &str, [whole, local, prefix]: [&'static str; 3]) -> Verdict {
        if !self.rules.namespaces {
            return at_most(name.len(), self.rules.local_name, whole);
        }
        // LuaExpat holds a name without a colon to both limits.
        let (before, after) = name.split_once(':').unwrap_or((name, name));
        at_most(after.len(), self.rules.local_name, local)?;
        at_most(before.len(), self.rules.prefix, prefix)
    }

    fn attribute_declaration(&self, declaration: AttlistDecl<'_>) -> Verdict {
        self.declared_name(
            declaration.element,
            [
                "elementName too long",
                "element localName too long",
                "element prefix too long",
            ],
        )?;
        self.declared_name(
            declaration.attribute,
            [
                "attributeName too long",
                "attribute localName too long",
                "attribute prefix too long",
            ],
        )?;
        fits(
            declaration.default,
            self.rules.attribute,
            "attribute default too long",
        )
    }

    fn entity(&self, entity: EntityDecl<'_>) -> Verdict {
        let rules = &self.rules;
        at_most(entity.name.len(), rules.entity_name, "entityName too long")?;
        fits(entity.value, rules.entity, "entity value too long")?;
        fits(entity.id.system, rules.entity_property, "systemId too long")?;
        fits(entity.id.public, rules.entity_property, "publicId too long")?;
        fits(
            entity.notation,
            rules.entity_property,
            "notationName too long",
        )
    }
}
