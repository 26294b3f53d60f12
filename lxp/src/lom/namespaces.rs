//! Turns a tree's names back into XML's: with a separator, into prefixes and their declarations.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use perilune::{Error, Result};
use perilune_xml::is_name;
use perilune_xml::write::{XML_URI, XMLNS_URI, is_simple_name};

use crate::shared::markup::{Markup, checked, shown};

/// The declarations in force.
pub struct Namespaces {
    separator: Option<char>,
    /// Each change of the default namespace, with the depth of the element that made it.
    defaults: Vec<(usize, Rc<str>)>,
    /// The prefix of each URI that has one.
    prefixes: HashMap<Rc<str>, Rc<str>>,
    /// The URIs whose prefix was made up, with the depth of the element that declares it.
    made_up: Vec<(usize, Rc<str>)>,
    /// The number of the next prefix to make up, after each of those.
    numbers: Vec<usize>,
    /// The prefixes that the caller chose.
    chosen: HashSet<String>,
    /// The prefixes and URIs that the start tag at hand has to declare.
    due: Vec<(Rc<str>, Rc<str>)>,
}

impl Namespaces {
    /// `chosen` maps prefixes to URIs. The root declares them.
    pub fn new(separator: Option<char>, chosen: BTreeMap<String, String>) -> Result<Namespaces> {
        let mut namespaces = Namespaces {
            separator,
            defaults: Vec::new(),
            prefixes: HashMap::from([(XML_URI.into(), "xml".into())]),
            made_up: Vec::new(),
            numbers: Vec::new(),
            chosen: HashSet::new(),
            due: Vec::new(),
        };
        for (prefix, uri) in chosen {
            let separator =
                separator.ok_or_else(|| Error::conversion("it needs opts.separator"))?;
            if (prefix.as_str(), uri.as_str()) == ("xml", XML_URI) {
                continue;
            }
            let is_reserved = matches!(prefix.as_str(), "xml" | "xmlns") || uri == XML_URI;
            if is_reserved || !is_simple_name(&prefix) || !is_uri(&uri, separator) {
                let (prefix, uri) = (shown(prefix.as_bytes()), shown(uri.as_bytes()));
                return Err(Error::conversion(format!(
                    "'{prefix}' cannot be a prefix for '{uri}'"
                )));
            }
            namespaces.bind(prefix.as_str().into(), uri.into());
            namespaces.chosen.insert(prefix);
        }
        Ok(namespaces)
    }

    fn bind(&mut self, prefix: Rc<str>, uri: Rc<str>) {
        self.prefixes.entry(uri.clone()).or_insert(prefix.clone());
        self.due.push((prefix, uri));
    }

    /// The prefix, which may be empty, and the local name for an element at this depth.
    pub fn element<'a>(&mut self, tag: &'a [u8], depth: usize) -> Result<(&str, &'a str)> {
        let (uri, local) = self.split(tag)?;
        if !self.prefixes.contains_key(uri) {
            if self.defaults.last().map_or("", |(_, default)| default) != uri {
                self.defaults.push((depth, uri.into()));
                self.due.push(("".into(), uri.into()));
            }
            return Ok(("", local));
        }
        Ok((&self.prefixes[uri], local))
    }

    /// The same for an attribute, which the default namespace does not reach.
    pub fn attribute<'a>(&mut self, name: &'a [u8], depth: usize) -> Result<(&str, &'a str)> {
        let (uri, local) = self.split(name)?;
        if uri.is_empty() {
            if self.separator.is_some() && local == "xmlns" {
                return Err("with opts.separator, declarations are made from the names".into());
            }
            return Ok(("", local));
        }
        if !self.prefixes.contains_key(uri) {
            let mut number = self.numbers.last().copied().unwrap_or(1);
            while self.chosen.contains(&format!("ns{number}")) {
                number += 1;
            }
            self.numbers.push(number + 1);
            self.made_up.push((depth, uri.into()));
            self.bind(format!("ns{number}").into(), uri.into());
        }
        Ok((&self.prefixes[uri], local))
    }

    /// Writes the declarations that the names of the start tag at hand have called for.
    pub fn declare(&mut self, markup: &mut Markup) -> Result<()> {
        self.due
            .drain(..)
            .try_for_each(|(prefix, uri)| match &*prefix {
                "" => markup.attribute("", "xmlns", uri.as_bytes()),
                prefix => markup.attribute("xmlns", prefix, uri.as_bytes()),
            })
    }

    /// Forgets what the element at this depth declared.
    pub fn leave(&mut self, depth: usize) {
        self.defaults.pop_if(|(made_at, _)| *made_at == depth);
        while let Some((_, uri)) = self.made_up.pop_if(|(made_at, _)| *made_at == depth) {
            self.prefixes.remove(&uri);
            self.numbers.pop();
        }
    }

    /// The URI, which is empty for none, and the local name.
    fn split<'a>(&self, name: &'a [u8]) -> Result<(&'a str, &'a str)> {
        let text = str::from_utf8(name).unwrap_or_default();
        let parts = match self.separator {
            None => is_name(text).then_some(("", text)),
            Some(_) if is_simple_name(text) => Some(("", text)),
            // A separator such as `_` can also be in the local name.
            Some(separator) => text
                .rmatch_indices(separator)
                .map(|(at, found)| (&text[..at], &text[at + found.len()..]))
                .find(|(_, local)| {
                    local
                        .get(..local.ceil_char_boundary(1))
                        .is_some_and(is_name)
                })
                .filter(|(uri, local)| is_simple_name(local) && is_uri(uri, separator)),
        };
        parts.ok_or_else(|| {
            let hint = match self.separator {
                None if text.contains(':') => "; if the tree has namespaces, give opts.separator",
                None => "",
                Some(_) => " without a prefix, or a URI, the separator and such a name",
            };
            format!("'{}' is not an XML name{hint}", shown(name)).into()
        })
    }
}

/// Whether a parser with this separator lets a document declare the namespace.
fn is_uri(uri: &str, separator: char) -> bool {
    let is_part_of_uris =
        separator.is_ascii_alphanumeric() || "-._~%!$&'()*+,;=:/?#[]@".contains(separator);
    !matches!(uri, "" | XMLNS_URI)
        && (is_part_of_uris || !uri.contains(separator))
        && checked(uri.as_bytes()).is_ok()
}
