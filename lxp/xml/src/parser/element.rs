//! The view of an element that its events give.

use std::fmt;

use super::Parser;
use super::names::split_name;
use crate::namespaces::Binding;
use crate::span::Span;

/// The element of a start or end event.
///
/// ```
/// use perilune_xml::{Event, Parser};
///
/// let mut parser = Parser::new();
/// parser.set_separator(Some('|'));
/// parser.feed(b"<p:a xmlns:p='urn:x' id='1'/>");
/// parser.next_event()?; // the namespace declaration
/// let Some(Event::StartElement(element)) = parser.next_event()? else { panic!() };
/// assert_eq!(element.name(), "urn:x|a");
/// assert_eq!(element.name_parts().prefix, Some("p"));
/// assert_eq!(element.attributes().map(|a| (a.name, a.value)).collect::<Vec<_>>(), [("id", "1")]);
/// # Ok::<(), perilune_xml::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Element<'a>(pub(super) &'a Parser);

/// The parts of an element's or attribute's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Name<'a> {
    /// The namespace URI. In recovery, a prefix that was not declared has none.
    pub namespace: Option<&'a str>,
    /// The part after the colon. With namespaces off, the whole name.
    pub local: &'a str,
    /// The part before the colon. With namespaces off, `None`.
    pub prefix: Option<&'a str>,
    /// The name as written.
    pub qualified: &'a str,
}

/// An attribute. With namespaces on, their declarations are not attributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attribute<'a> {
    /// The name, in the form of [`Element::name`].
    pub name: &'a str,
    /// The value, normalized.
    pub value: &'a str,
}

impl<'a> Element<'a> {
    /// The name as written, or joined with its namespace if it has one and there is a
    /// [separator](Parser::set_separator).
    #[inline]
    pub fn name(&self) -> &'a str {
        self.0.str(self.0.strings.name)
    }

    /// The bytes of [`name`](Self::name), which are a little quicker to get.
    #[inline]
    pub fn name_bytes(&self) -> &'a [u8] {
        self.0.bytes(self.0.strings.name)
    }

    /// The name in its parts.
    #[inline]
    pub fn name_parts(&self) -> Name<'a> {
        self.parts(if self.0.settings.namespaces {
            self.0.tag.qualified
        } else {
            (self.0.strings.name, Binding::NONE)
        })
    }

    /// The attributes: those written in the tag, in order, and then the DTD's defaults.
    #[inline]
    pub fn attributes(&self) -> Attributes<'a> {
        Attributes {
            parser: self.0,
            slots: self.0.tag.slots.iter(),
        }
    }

    /// The bytes of the name and value of each of the [`attributes`](Self::attributes).
    #[inline]
    pub fn attribute_bytes(&self) -> impl ExactSizeIterator<Item = (&'a [u8], &'a [u8])> + use<'a> {
        let parser = self.0;
        parser.tag.slots.iter().map(
            #[inline(always)]
            move |slot| (parser.bytes(slot.name), parser.bytes(slot.value)),
        )
    }

    /// At a start event, whether the tag is `<a/>`, so that its end is the next event.
    pub fn is_empty_tag(&self) -> bool {
        self.0.tag.empty
    }

    /// How many of the attributes are written in the tag.
    #[inline]
    pub fn specified(&self) -> usize {
        self.0.tag.specified()
    }

    /// The attribute at this index.
    #[inline]
    pub fn attribute(&self, index: usize) -> Option<Attribute<'a>> {
        self.attributes().nth(index)
    }

    /// The name, in its parts, of the attribute at this index.
    pub fn attribute_name_parts(&self, index: usize) -> Option<Name<'a>> {
        let unqualified = (self.0.tag.slots.get(index)?.name, Binding::NONE);
        Some(
            self.parts(
                self.0
                    .tag
                    .qualified_slots
                    .get(index)
                    .copied()
                    .unwrap_or(unqualified),
            ),
        )
    }

    #[inline]
    fn parts(&self, (name, binding): (Span, Binding)) -> Name<'a> {
        let qualified = self.0.str(name);
        let (prefix, local) = if self.0.settings.namespaces {
            split_name(qualified)
        } else {
            (None, qualified)
        };
        Name {
            namespace: self.0.namespaces.uri(binding),
            local,
            prefix,
            qualified,
        }
    }
}

impl fmt::Debug for Element<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?}", self.name(), self.attributes())
    }
}

/// The iterator of [`Element::attributes`].
#[derive(Clone)]
pub struct Attributes<'a> {
    parser: &'a Parser,
    slots: std::slice::Iter<'a, crate::token::tag::Slot>,
}

impl<'a> Iterator for Attributes<'a> {
    type Item = Attribute<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Attribute<'a>> {
        self.nth(0)
    }

    #[inline(always)]
    fn nth(&mut self, n: usize) -> Option<Attribute<'a>> {
        let slot = self.slots.nth(n)?;
        Some(Attribute {
            name: self.parser.str(slot.name),
            value: self.parser.str(slot.value),
        })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.slots.size_hint()
    }
}

impl ExactSizeIterator for Attributes<'_> {}

impl fmt::Debug for Attributes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entries(
                self.clone()
                    .map(|attribute| (attribute.name, attribute.value)),
            )
            .finish()
    }
}
