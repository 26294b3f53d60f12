//! Makes facts of what an element held.

use std::borrow::Cow;

use perilune_xml::{Element, Parser};

use super::{Builder, FEED, Frame, Scope};
use crate::draft::{Fact, Field, Part};
use crate::names::{any_attribute, attribute, strip_prefix};
use crate::rank::{LAST_RESORT, MEDIA, OWN, Rank, STEP};
use crate::syntax::{Syntax, filled, line};
use crate::url::{is_image, is_web_address};
use crate::vocabulary::Value;
use crate::{Enclosure, Link, Person, Source, Tag, number, person};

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

/// A link or an enclosure, less its URL.
pub(super) struct Reference {
    /// `None` for an element that is not a link.
    rel: Option<String>,
    media_type: Option<String>,
    title: Option<String>,
    length: Option<u64>,
    /// Whether Media RSS's `medium` says that it is an image.
    is_image: Option<bool>,
}

impl Reference {
    pub fn new(element: Element, is_link: bool) -> Reference {
        let rel = || {
            let rel = attribute(element, "rel").unwrap_or("alternate");
            match strip_prefix(rel, "http://www.iana.org/assignments/relation/") {
                Some(name) if !name.is_empty() => name.to_ascii_lowercase(),
                _ if rel.contains(':') => rel.to_owned(),
                _ => rel.to_ascii_lowercase(),
            }
        };
        let length = attribute(element, "fileSize");
        let length = any_attribute(element, "length").or(length);
        let title = attribute(element, "title").filter(|_| is_link);
        Reference {
            rel: is_link.then(rel),
            media_type: any_attribute(element, "type").map(str::to_owned),
            title: title.and_then(|title| filled(line(title.to_owned(), Syntax::Text))),
            length: length.and_then(number::byte_count),
            is_image: attribute(element, "medium").map(|it| it.eq_ignore_ascii_case("image")),
        }
    }

    fn alternate() -> Reference {
        Reference {
            rel: Some("alternate".to_owned()),
            media_type: None,
            title: None,
            length: None,
            is_image: None,
        }
    }

    fn is_enclosure(&self) -> bool {
        self.rel.as_deref().is_none_or(|rel| rel == "enclosure")
    }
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
                let Details { url, reference, .. } = details();
                let reference = reference.unwrap_or_else(Reference::alternate);
                let Some(url) = url.or(text) else {
                    return;
                };
                if reference.is_enclosure() {
                    // Media RSS's `content` may hold a player and a title, but no URL.
                    if url.contains(' ') && !is_web_address(&url) {
                        return;
                    }
                    self.warn(owner, "enclosure's URL was read from its text", parser);
                }
                self.add_reference(owner, rank, reference, url.into());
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

    pub(super) fn add_reference(
        &mut self,
        owner: usize,
        rank: Rank,
        reference: Reference,
        written: Cow<str>,
    ) {
        let Some(url) = self.bases.resolve(&*written) else {
            return;
        };
        let draft = &mut self.drafts[owner];
        let media_type = reference.media_type.as_deref();
        let is_page = || media_type.is_none_or(|kind| kind.to_ascii_lowercase().contains("html"));
        let as_page = || if is_page() { rank } else { rank + STEP };
        match reference.rel.as_deref() {
            Some("alternate") => {
                draft.add_text(as_page(), Field::Link, Some(url.clone()));
                draft.add_text(as_page(), Field::Address, Some(written.into_owned()));
            }
            Some("replies") => draft.add_text(as_page(), Field::Comments, Some(url.clone())),
            _ if reference.is_enclosure() && !draft.has(LAST_RESORT, Field::Address) => {
                let address = Some(written.into_owned());
                draft.add_text(LAST_RESORT + rank, Field::Address, address);
            }
            _ => {}
        }
        if reference.is_enclosure() {
            // What a channel shows without saying what it is, is its logo.
            let is_logo = owner == FEED && media_type.is_none();
            let is_image =
                (reference.is_image).unwrap_or_else(|| is_logo || is_image(&url, media_type));
            if is_image && (owner != FEED || rank == MEDIA) {
                draft.add_text(2 * LAST_RESORT + rank, Field::Image, Some(url.clone()));
            }
        }
        let is_enclosure = reference.is_enclosure();
        let Reference {
            rel,
            media_type,
            title,
            length,
            ..
        } = reference;
        let file = |url, media_type| {
            Fact::Enclosure(Enclosure {
                url,
                media_type,
                length,
            })
        };
        let Some(rel) = rel else {
            return draft.add(rank, file(url, media_type));
        };
        if is_enclosure {
            draft.add(rank, file(url.clone(), media_type.clone()));
        }
        draft.add(
            rank,
            Fact::Link(Link {
                url,
                rel,
                media_type,
                title,
            }),
        );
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
        let found = match text.filter(|_| name.is_none()) {
            Some(text) => person::parse(&text),
            None => vec![Person {
                name,
                ..Person::default()
            }],
        };
        let is_of_source = part == Part::Author && rank >= LAST_RESORT && self.is_in(Scope::Source);
        for mut person in found {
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
