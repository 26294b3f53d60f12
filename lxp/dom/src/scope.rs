//! Namespace declarations: which are in scope, and which a subtree needs.
//!
//! Every tree of a document, a removed one too, declares all the prefixes that it uses.

use std::collections::{HashMap, HashSet};

use crate::error::{refuse, shown};
use crate::names::{EMPTY, NameId, XML, declaration_of, declared_prefix};
use crate::tree::{Id, NONE, kind};
use crate::{Document, Node, Result};

/// The declarations in force during a walk in document order.
struct Scopes<'a> {
    /// For each prefix, its declarations, the innermost last.
    declared: HashMap<&'a str, Vec<Id>>,
    /// The open elements, each with whether it declares anything.
    open: Vec<(Id, bool)>,
}

impl<'a> Scopes<'a> {
    fn enter(&mut self, document: &'a Document, element: Id) {
        let parent = document.at(element).parent;
        while let Some((left, declares)) = self.open.pop_if(|(open, _)| *open != parent) {
            for (prefix, _) in document.declarations(left).take_while(|_| declares) {
                self.declared.get_mut(prefix).and_then(Vec::pop);
            }
        }
        let mut declares = false;
        for (prefix, id) in document.declarations(element) {
            self.declared.entry(prefix).or_default().push(id);
            declares = true;
        }
        self.open.push((element, declares));
    }

    fn find(&self, prefix: &str) -> Option<Id> {
        self.declared.get(prefix)?.last().copied()
    }
}

impl Document {
    /// The prefixes that an element declares, each with its declaration.
    pub(crate) fn declarations(&self, element: Id) -> impl Iterator<Item = (&str, Id)> {
        self.in_tag(element)
            .filter(|&id| self.at(id).kind() == kind::DECLARATION)
            .filter_map(|id| Some((declared_prefix(self.qualified(id))?, id)))
    }

    /// What a prefix, or `""` for the default, stands for in this node. It is empty for nothing.
    pub(crate) fn resolve(&self, id: Id, prefix: &str) -> &str {
        if prefix == "xml" {
            return XML;
        }
        if !self.names.has_namespaces() {
            return "";
        }
        let declaration = declaration_of(prefix);
        let in_element = |element: Id| {
            let name = self.at(element).name();
            match self.find_in_tag(element, &declaration) {
                Some(found) => Some(self.value(found)),
                // An element's own name shows the answer, which spares the rest of the climb.
                None => (self.names.prefix(name) == prefix).then(|| self.names.uri(name)),
            }
        };
        self.lineage(id).find_map(in_element).unwrap_or_default()
    }

    /// [`resolve`](Self::resolve) in a parent that may be missing.
    pub(crate) fn resolve_in(&self, parent: Option<Id>, prefix: &str) -> &str {
        match parent {
            Some(parent) => self.resolve(parent, prefix),
            None if prefix == "xml" => XML,
            None => "",
        }
    }

    /// Calls `visit` for each element and each attribute with a prefix in a subtree, with the prefix
    /// and the declaration of it that the subtree itself has.
    fn for_each_name<'a>(&'a self, top: Id, mut visit: impl FnMut(Id, &'a str, Option<Id>)) {
        let mut scopes = Scopes {
            declared: HashMap::new(),
            open: Vec::new(),
        };
        let has_kind = |wanted| move |&id: &Id| self.at(id).kind() == wanted;
        for element in self.subtree(top).filter(has_kind(kind::ELEMENT)) {
            scopes.enter(self, element);
            let attributes = self.in_tag(element).filter(has_kind(kind::ATTRIBUTE));
            for id in std::iter::once(element).chain(attributes) {
                let prefix = self.names.prefix(self.at(id).name());
                if id == element || !prefix.is_empty() {
                    visit(id, prefix, scopes.find(prefix));
                }
            }
        }
    }

    /// The prefixes that a subtree uses and does not declare, each with its URI, in order of use.
    pub(crate) fn needs(&self, top: Id) -> Vec<(&str, &str)> {
        let (mut needs, mut seen) = (Vec::new(), HashSet::new());
        self.for_each_name(top, |id, prefix, declared| {
            let is_known = needs.last().is_some_and(|&(last, _)| last == prefix);
            if declared.is_none() && prefix != "xml" && !is_known && seen.insert(prefix) {
                needs.push((prefix, self.names.uri(self.at(id).name())));
            }
        });
        needs
    }

    /// The declarations that an element needs to stand alone, as names and values of attributes.
    pub fn inherited_declarations(&self, node: Node) -> Vec<(String, &str)> {
        let element = self.element(node).filter(|_| self.names.has_namespaces());
        let needs = element.map(|id| self.needs(id)).unwrap_or_default();
        let bound = needs.into_iter().filter(|(_, uri)| !uri.is_empty());
        bound
            .map(|(prefix, uri)| (declaration_of(prefix), uri))
            .collect()
    }

    /// Gives each name in a subtree the namespace that its prefix has, were the subtree in `parent`.
    /// With `only`, other prefixes are left alone. On an error no name is changed.
    pub(crate) fn bind(&mut self, top: Id, parent: Option<Id>, only: Option<&str>) -> Result<()> {
        let (mut wanted, mut uris) = (Vec::new(), Vec::<String>::new());
        let mut outer = HashMap::new();
        let mut inner = HashMap::new();
        self.for_each_name(top, |id, prefix, declared| {
            if only.is_some_and(|only| only != prefix) {
                return;
            }
            let mut add = |uri: &str| {
                uris.push(uri.into());
                uris.len() - 1
            };
            let index = match declared {
                Some(found) => *inner.entry(found).or_insert_with(|| add(self.value(found))),
                None => *outer
                    .entry(prefix)
                    .or_insert_with(|| add(self.resolve_in(parent, prefix))),
            };
            wanted.push((id, index));
        });
        let uris: Result<Vec<NameId>> = uris.iter().map(|uri| self.names.add_uri(uri)).collect();
        let (uris, mut changes) = (uris?, HashMap::new());
        for (id, index) in wanted {
            let (name, uri) = (self.at(id).name(), uris[index]);
            if uri == EMPTY && !self.names.prefix(name).is_empty() {
                return undeclared(self.qualified(id));
            }
            if uri != self.names.entry(name).uri {
                let qualified = self.qualified(id).to_owned();
                changes.insert(id, self.names.add_in(&qualified, uri)?);
            }
        }
        self.check_unique(&changes)?;
        for (id, name) in changes {
            self.at_mut(id).set_name(name);
        }
        Ok(())
    }

    /// Refuses new names that would give an element two attributes with one name and namespace.
    fn check_unique(&self, changes: &HashMap<Id, NameId>) -> Result<()> {
        let attributes = changes.keys().filter(|&&id| self.at(id).is_in_tag());
        let elements: HashSet<Id> = attributes.map(|&id| self.at(id).parent).collect();
        for element in elements {
            let mut seen = HashSet::new();
            for id in self.in_tag(element) {
                let name = changes.get(&id).copied().unwrap_or(self.at(id).name());
                let is_attribute = self.at(id).kind() == kind::ATTRIBUTE;
                if is_attribute && !seen.insert(self.names.entry(name).plain) {
                    return repeated(self.qualified(id));
                }
            }
        }
        Ok(())
    }

    /// An element's namespace nodes, in document order.
    pub(crate) fn namespace_nodes(&self, element: Id) -> Vec<Node> {
        let mut seen = HashSet::from(["xml"]);
        let mut found: Vec<Id> = (self.lineage(element))
            .flat_map(|id| self.declarations(id))
            .filter(|&(prefix, id)| seen.insert(prefix) && !self.value(id).is_empty())
            .map(|(_, id)| id)
            .chain([NONE])
            .collect();
        found.sort_unstable();
        let node = |declaration| Node {
            id: element,
            declaration,
        };
        found.into_iter().map(node).collect()
    }
}

pub fn undeclared<T>(name: &str) -> Result<T> {
    let (prefix, name) = (shown(crate::names::split(name).0), shown(name));
    refuse(format!(
        "the prefix of '{name}' is not declared; set the attribute 'xmlns:{prefix}' first"
    ))
}

pub fn repeated<T>(name: &str) -> Result<T> {
    refuse(format!(
        "the attribute '{}' would be there twice",
        shown(name)
    ))
}
