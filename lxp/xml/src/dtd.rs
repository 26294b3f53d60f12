//! What the internal subset declared that bears on the content: entities and attribute rules.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::ExternalId;

/// An owned [`ExternalId`].
#[derive(Clone, Default)]
pub(crate) struct Location {
    pub base: Option<std::sync::Arc<[u8]>>,
    pub system: Option<String>,
    pub public: Option<String>,
}

impl Location {
    pub fn id(&self) -> ExternalId<'_> {
        ExternalId {
            base: self.base.as_deref(),
            system: self.system.as_deref(),
            public: self.public.as_deref(),
        }
    }
}

#[derive(Clone)]
pub(crate) enum Entity {
    /// The replacement text, and the padding that the lexer needs.
    Internal(Box<str>),
    External(Box<Location>),
    Unparsed,
}

/// The attributes declared for one element.
#[derive(Clone, Default)]
pub(crate) struct Rules {
    /// For each name, whether its type is other than CDATA.
    tokenized: HashMap<Box<str>, bool>,
    any_tokenized: bool,
    pub defaults: Vec<(Box<str>, Box<str>)>,
}

impl Rules {
    /// Whether they neither add an attribute nor change a value.
    pub fn are_idle(&self) -> bool {
        !self.any_tokenized && self.defaults.is_empty()
    }

    /// Whether the spaces in this attribute's value are folded.
    pub fn is_tokenized(&self, attribute: &str) -> bool {
        self.any_tokenized && self.tokenized.get(attribute) == Some(&true)
    }
}

/// The maps use the standard library's keyed hash, since the document chooses their keys.
#[derive(Clone, Default)]
pub(crate) struct Dtd {
    pub entities: Vec<Entity>,
    entity_names: HashMap<Box<str>, usize>,
    element_names: HashMap<Box<str>, usize>,
    rules: Vec<Rules>,
}

impl Dtd {
    /// The index in `entities` of a general entity.
    pub fn entity(&self, name: &str) -> Option<usize> {
        self.entity_names.get(name).copied()
    }

    pub fn declare_entity(&mut self, name: &str, entity: Entity) {
        self.entity_names.insert(name.into(), self.entities.len());
        self.entities.push(entity);
    }

    pub fn rules(&self, element: &str) -> Option<&Rules> {
        self.element_names
            .get(element)
            .map(|&index| &self.rules[index])
    }

    /// The handle by which attributes are declared for this element.
    pub fn declare_element(&mut self, element: &str) -> usize {
        *self.element_names.entry(element.into()).or_insert_with(|| {
            self.rules.push(Rules::default());
            self.rules.len() - 1
        })
    }

    /// The first declaration of an attribute is the one that holds.
    pub fn declare_attribute(
        &mut self,
        element: usize,
        name: &str,
        tokenized: bool,
        default: Option<&str>,
    ) {
        let rules = &mut self.rules[element];
        if let Entry::Vacant(entry) = rules.tokenized.entry(name.into()) {
            entry.insert(tokenized);
            rules.any_tokenized |= tokenized;
            rules
                .defaults
                .extend(default.map(|value| (name.into(), value.into())));
        }
    }
}

/// A set of names that may claim one that it lacks, but never denies one that it has.
#[derive(Clone, Copy, Default)]
pub(crate) struct NameFilter(u64);

impl NameFilter {
    #[inline(always)]
    fn bit(name: &[u8]) -> u64 {
        let ends = usize::from(name[0]) + 3 * usize::from(name[name.len() - 1]);
        1 << ((ends + 5 * name.len()) % 64)
    }

    #[inline(always)]
    pub fn insert(&mut self, name: &[u8]) {
        self.0 |= Self::bit(name);
    }

    #[inline(always)]
    pub fn may_hold(self, name: &[u8]) -> bool {
        self.0 & Self::bit(name) != 0
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}
