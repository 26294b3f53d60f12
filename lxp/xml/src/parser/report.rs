//! Builds the current event out of the parser's state.

use super::{Element, Parser};
use crate::dtd::Entity;
use crate::{AttlistDecl, Doctype, ElementDecl, EntityDecl, Event, Kind, XmlDecl};

impl Parser {
    /// The kind of [`event`](Self::event).
    #[inline(always)]
    pub fn kind(&self) -> Option<Kind> {
        self.events.current
    }

    /// The event that [`advance`](Self::advance) last found.
    #[inline(always)]
    pub fn event(&self) -> Option<Event<'_>> {
        match self.events.current {
            Some(Kind::StartElement) => Some(Event::StartElement(Element(self))),
            Some(Kind::EndElement) => Some(Event::EndElement(Element(self))),
            Some(Kind::Text) => Some(Event::Text(self.text.get(&self.input.text))),
            _ => self.rare_event(),
        }
    }

    /// The bytes of the event, if it is text. They are a little quicker to get than the text.
    #[inline(always)]
    pub fn text_bytes(&self) -> Option<&[u8]> {
        (self.events.current == Some(Kind::Text)).then(|| self.text.bytes(&self.input.text))
    }

    #[inline(never)]
    fn rare_event(&self) -> Option<Event<'_>> {
        let kind = self.events.current?;
        Some(match kind {
            Kind::StartCdata => Event::StartCdata,
            Kind::EndCdata => Event::EndCdata,
            Kind::EndDoctype => Event::EndDoctype,
            Kind::NotStandalone => Event::NotStandalone,
            Kind::Comment => Event::Comment(self.str(self.strings.name)),
            Kind::SkippedEntity => Event::SkippedEntity(self.str(self.strings.name)),
            Kind::Default => Event::Default(self.str(self.events.span)),
            Kind::ProcessingInstruction => Event::ProcessingInstruction {
                target: self.str(self.strings.name),
                data: self.str(self.strings.data),
            },
            Kind::StartNamespace => Event::StartNamespace {
                prefix: self.namespaces.prefix(self.events.declared),
                uri: self.namespaces.uri(self.events.declared),
            },
            Kind::EndNamespace => Event::EndNamespace {
                prefix: self.namespaces.prefix(self.events.declared),
            },
            Kind::XmlDecl => {
                let declaration = self.xml_declaration?;
                Event::XmlDecl(XmlDecl {
                    version: declaration.version.map(|span| self.str(span)),
                    encoding: declaration.encoding.map(|span| self.str(span)),
                    standalone: declaration.standalone,
                })
            }
            Kind::ExternalEntityRef => {
                match &self.schema.dtd.as_ref()?.entities[self.entities.referenced] {
                    Entity::External(location) => Event::ExternalEntityRef(location.id()),
                    _ => return None,
                }
            }
            _ => return self.declaration_event(kind),
        })
    }

    fn declaration_event(&self, kind: Kind) -> Option<Event<'_>> {
        let declaration = self.declaration.as_deref()?;
        let (name, id, value) = (
            declaration.name.as_str(),
            declaration.location.id(),
            declaration.value.as_deref(),
        );
        let entity = EntityDecl {
            name,
            is_parameter: declaration.is_parameter,
            value,
            id,
            notation: declaration.notation.as_deref(),
        };
        Some(match kind {
            Kind::StartDoctype => Event::StartDoctype(Doctype {
                name,
                id,
                has_internal_subset: declaration.has_subset,
            }),
            Kind::ElementDecl => Event::ElementDecl(ElementDecl {
                name,
                model: &declaration.model.particles,
            }),
            Kind::AttlistDecl => Event::AttlistDecl(AttlistDecl {
                element: name,
                attribute: &declaration.attribute.name,
                value_type: &declaration.attribute.value_type,
                default: value,
                required: declaration.attribute.required,
            }),
            Kind::EntityDecl => Event::EntityDecl(entity),
            Kind::UnparsedEntityDecl => Event::UnparsedEntityDecl(entity),
            Kind::NotationDecl => Event::NotationDecl { name, id },
            _ => return None,
        })
    }
}
