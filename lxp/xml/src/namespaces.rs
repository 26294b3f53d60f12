//! The namespace declarations in scope.

use std::collections::HashMap;

use crate::ErrorKind;
use crate::span::Span;
use crate::write::{XML_URI, XMLNS_URI};

/// So many of the outermost declarations are searched in turn. The rest are hashed.
const FEW: usize = 16;
/// Spare bytes that save a small document from growing the text again and again.
const ROOM: usize = 128;

/// The index of a declaration, or one of the two constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Binding(usize);

impl Binding {
    pub const NONE: Binding = Binding(usize::MAX);
    const XML: Binding = Binding(usize::MAX - 1);
}

#[derive(Clone)]
struct Declaration {
    prefix: Span,
    uri: Span,
    /// The depth of the element that made it.
    depth: usize,
    /// What the default or the hashed prefix meant before.
    hidden: Binding,
    /// The number of the scope that it begins.
    serial: u64,
}

#[derive(Clone)]
pub(crate) struct Namespaces {
    text: String,
    /// Those past `live` have ended, but stay readable until the next is made.
    declarations: Vec<Declaration>,
    live: usize,
    made: u64,
    default: Binding,
    hashed: Option<HashMap<Box<str>, Binding>>,
}

impl Namespaces {
    pub fn new() -> Namespaces {
        Namespaces {
            text: String::new(),
            declarations: Vec::new(),
            live: 0,
            made: 0,
            default: Binding::NONE,
            hashed: None,
        }
    }

    /// The same scope for an external entity, none of whose elements can end it.
    pub fn inherited(&self) -> Namespaces {
        let mut copy = self.clone();
        copy.declarations
            .iter_mut()
            .for_each(|declaration| declaration.depth = 0);
        copy
    }

    /// About how many bytes a copy takes.
    pub fn size(&self) -> usize {
        self.text.len() + self.hashed.as_ref().map_or(0, HashMap::capacity)
    }

    /// The constraints of "Namespaces in XML". An empty prefix is the default namespace.
    pub fn check(prefix: &str, uri: &str, separator: Option<char>) -> Result<(), ErrorKind> {
        // A separator that no URI can hold must not be smuggled into a joined name.
        let in_uris = |c: char| c.is_ascii_alphanumeric() || "-._~%!$&'()*+,;=:/?#[]@".contains(c);
        match (prefix, uri) {
            (_, "") if !prefix.is_empty() => Err(ErrorKind::UndeclaredPrefix),
            ("xmlns", _) => Err(ErrorKind::ReservedPrefixXmlns),
            _ if separator.is_some_and(|c| uri.contains(c) && !in_uris(c)) => {
                Err(ErrorKind::Syntax)
            }
            ("xml", XML_URI) => Ok(()),
            ("xml", _) => Err(ErrorKind::ReservedPrefixXml),
            (_, XML_URI | XMLNS_URI) => Err(ErrorKind::ReservedNamespace),
            _ => Ok(()),
        }
    }

    pub fn declare(&mut self, prefix: &str, uri: &str, depth: usize) -> Binding {
        self.declarations.truncate(self.live);
        self.text
            .truncate(self.declarations.last().map_or(0, |last| last.uri.end));
        self.text.reserve(ROOM);
        let binding = Binding(self.live);
        let hidden = if prefix.is_empty() {
            std::mem::replace(
                &mut self.default,
                if uri.is_empty() {
                    Binding::NONE
                } else {
                    binding
                },
            )
        } else if self.live >= FEW {
            self.hashed
                .get_or_insert_default()
                .insert(prefix.into(), binding)
                .unwrap_or(Binding::NONE)
        } else {
            Binding::NONE
        };
        let (prefix, uri) = (
            Span::push(&mut self.text, prefix),
            Span::push(&mut self.text, uri),
        );
        self.made += 1;
        self.declarations.push(Declaration {
            serial: self.made,
            prefix,
            uri,
            depth,
            hidden,
        });
        self.live += 1;
        binding
    }

    /// Whether the element at this depth made a declaration that is still in scope.
    #[inline]
    pub fn any_made_at(&self, depth: usize) -> bool {
        self.declarations[..self.live]
            .last()
            .is_some_and(|last| last.depth == depth)
    }

    /// A number that only scopes of the same declarations have, and the depth at which this one began.
    pub fn innermost(&self) -> (u64, usize) {
        let last = self.declarations[..self.live].last();
        last.map_or((0, 0), |last| (last.serial, last.depth))
    }

    /// Gives the innermost scope the number of an earlier one of the same declarations.
    pub fn renumber(&mut self, serial: u64) {
        self.declarations[self.live - 1].serial = serial;
    }

    /// Ends the innermost declaration.
    pub fn end(&mut self) -> Binding {
        self.live -= 1;
        let Declaration { prefix, hidden, .. } = self.declarations[self.live];
        let prefix = prefix.of(&self.text);
        if prefix.is_empty() {
            self.default = hidden;
        } else if let Some(hashed) = self.hashed.as_mut().filter(|_| self.live >= FEW) {
            match hidden {
                Binding::NONE => hashed.remove(prefix),
                _ => hashed.insert(prefix.into(), hidden),
            };
        }
        Binding(self.live)
    }

    /// Ends the declarations that the element at this depth made.
    pub fn end_all_at(&mut self, depth: usize) {
        while self.any_made_at(depth) {
            self.end();
        }
    }

    #[inline]
    pub fn default(&self) -> Binding {
        self.default
    }

    #[inline]
    pub fn find(&self, prefix: &str) -> Binding {
        if prefix == "xml" {
            return Binding::XML;
        }
        if let Some(&binding) = self.hashed.as_ref().and_then(|hashed| hashed.get(prefix)) {
            return binding;
        }
        let few = &self.declarations[..self.live.min(FEW)];
        let found = few
            .iter()
            .rposition(|declared| declared.prefix.bytes(&self.text) == prefix.as_bytes());
        found.map_or(Binding::NONE, Binding)
    }

    #[inline(always)]
    pub fn uri(&self, binding: Binding) -> Option<&str> {
        Some(self.uri_and_prefix_len(binding)?.0)
    }

    /// The length of [`uri`](Self::uri), or 0 if there is none.
    #[inline(always)]
    pub fn uri_len(&self, binding: Binding) -> usize {
        match self.declarations.get(binding.0) {
            Some(declared) => declared.uri.len(),
            None => usize::from(binding == Binding::XML) * XML_URI.len(),
        }
    }

    /// The URI, and the length of the prefix.
    #[inline(always)]
    pub fn uri_and_prefix_len(&self, binding: Binding) -> Option<(&str, usize)> {
        match self.declarations.get(binding.0) {
            Some(declared) if declared.uri.len() == 0 => None,
            Some(declared) => Some((declared.uri.inside(&self.text)?, declared.prefix.len())),
            None => (binding == Binding::XML).then_some((XML_URI, "xml".len())),
        }
    }

    pub fn prefix(&self, binding: Binding) -> Option<&str> {
        Some(self.declarations[binding.0].prefix.of(&self.text)).filter(|prefix| !prefix.is_empty())
    }
}
