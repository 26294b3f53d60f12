//! Makes facts of what an element held.

use perilune_xml::Parser;

use super::references::Reference;
use super::{Builder, FEED, Frame, Scope};
use crate::draft::{Fact, Field, Part};
use crate::rank::{LAST_RESORT, OWN, Rank};
use crate::url::is_web_address;
use crate::vocabulary::Value;
use crate::{Person, Source, Tag, person};

/// What an element's attributes and children say, beside its text.
#[derive(Default)]
pub(super) struct Details {
    /// A person's name, a source's title or a category's label.
    pub name: Option<String>,
    pub email: Option<String>,
    /// For a category, its scheme.
    pub url: Option<String>,
    /// The feed and the authors of a source.
    pub self_url: Option<String>,
    pub authors: Vec<(Rank, Fact)>,
    pub reference: Option<Reference>,
}

impl Builder {
    /// The details of the innermost element that is pending.
    pub(super) fn details(&mut self) -> Option<&mut Details> {
        Some(self.pending.last_mut()?.details.get_or_insert_default())
    }

    pub(super) fn end_pending(&mut self, Frame { scope, owner, .. }: Frame, parser: &Parser) {
        let Some(pending) = self.pending.pop() else {
            return;
        };
        let text = pending.capture.finish();
        let details = || pending.details.map(|details| *details).unwrap_or_default();
        match scope {
            Scope::Value(Value::Category, _) => {
                // Media RSS has the term in the text, and its label is what a reader would show.
                let details = details();
                let shown = details.name.clone().or_else(|| text.clone());
                self.add_category(owner, text.or_else(|| shown.clone()), shown, details);
            }
            Scope::Value(Value::Reference, rank) => {
                self.end_reference(owner, rank, text, details(), parser);
            }
            Scope::Value(value, rank) => {
                if let Some(text) = text {
                    self.add_value(owner, rank, value, text, parser);
                }
            }
            Scope::Image(field, rank) => {
                let url = details().url;
                let url = url.or_else(|| self.bases.resolve(text?));
                self.drafts[owner].add_text(rank, field, url);
            }
            Scope::Person(part, rank) => self.add_persons(owner, rank, part, text, details()),
            _ => self.add_source(owner, text, details()),
        }
    }

    fn add_value(&mut self, owner: usize, rank: Rank, value: Value, text: String, parser: &Parser) {
        match value {
            Value::Field(field) => self.add_text(owner, rank, field, text),
            Value::Permalink => {
                if owner != FEED && is_web_address(&text) {
                    let link = self.bases.resolve(&text);
                    self.drafts[owner].add_text(LAST_RESORT, Field::Link, link);
                }
                self.drafts[owner].add(rank, Fact::Text(Field::Id, text));
            }
            Value::Date(moment) => {
                self.drafts[owner].add(rank, Fact::date(moment, text, || parser.position()));
            }
            _ => self.add_detail(value, text),
        }
    }

    /// Gives a child's text to its parent, unless another child came first.
    fn add_detail(&mut self, value: Value, text: String) {
        let text = match value {
            Value::Url => self.bases.resolve(text),
            Value::Email => Some(person::address(&text).unwrap_or(&text).to_owned()),
            _ => Some(text),
        };
        if let Some(details) = self.details() {
            let place = match value {
                Value::Url => &mut details.url,
                Value::Email => &mut details.email,
                _ => &mut details.name,
            };
            *place = place.take().or(text);
        }
    }

    pub(super) fn add_text(&mut self, owner: usize, rank: Rank, field: Field, text: String) {
        let text = match field {
            // Some give the number of comments.
            Field::Comments if text.bytes().all(|byte| byte.is_ascii_digit()) => None,
            _ if field.is_url() => self.bases.resolve(text),
            _ => Some(text),
        };
        self.drafts[owner].add_text(rank, field, text);
    }

    pub(super) fn add_category(
        &mut self,
        owner: usize,
        term: Option<String>,
        shown: Option<String>,
        details: Details,
    ) {
        let draft = &mut self.drafts[owner];
        draft.add_text(OWN, Field::Category, shown);
        if let Some(term) = term {
            let (label, scheme) = (details.name, details.url);
            draft.add(
                OWN,
                Fact::Tag(Tag {
                    term,
                    label,
                    scheme,
                }),
            );
        }
    }

    fn add_persons(
        &mut self,
        owner: usize,
        rank: Rank,
        part: Part,
        text: Option<String>,
        details: Details,
    ) {
        let Details {
            name,
            mut email,
            mut url,
            ..
        } = details;
        let (name, listed) = match (name, text) {
            (None, Some(text)) if text.contains('@') => (None, person::parse(&text)),
            (name, text) => (name.or(text), Vec::new()),
        };
        let named = listed.is_empty().then(|| Person {
            name,
            ..Person::default()
        });
        let is_of_source = part == Part::Author && rank >= LAST_RESORT && self.is_in(Scope::Source);
        for mut person in named.into_iter().chain(listed) {
            person.email = email.take().or(person.email);
            if person == Person::default() {
                continue;
            }
            person.url = url.take();
            let fact = Fact::Person(part, person);
            match is_of_source.then(|| self.details()).flatten() {
                Some(source) => source.authors.push((rank, fact)),
                None => self.drafts[owner].add(rank, fact),
            }
        }
    }

    fn add_source(&mut self, owner: usize, text: Option<String>, details: Details) {
        let (title, url) = (details.name.or(text), details.url.or(details.self_url));
        let source = match title {
            Some(only) if url.is_none() && is_web_address(&only) => Source {
                title: None,
                url: Some(only),
            },
            title => Source { title, url },
        };
        let draft = &mut self.drafts[owner];
        draft.facts.extend(details.authors);
        if source.title.is_some() || source.url.is_some() {
            draft.add(OWN, Fact::Source(source));
        }
    }
}
