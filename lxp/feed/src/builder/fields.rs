//! Starts an element that has a role, and takes what it says in its attributes.

use perilune_xml::Element;

use super::values::Details;
use super::{Builder, FEED, Pending, Scope};
use crate::capture::{Capture, Form};
use crate::draft::{Draft, Fact, Field, Part};
use crate::names::{any_attribute, attribute};
use crate::rank::{LAST_RESORT, OWN, Rank, STAND_IN, STEP};
use crate::syntax::{Syntax, line};
use crate::url::is_web_address;
use crate::vocabulary::{Role, Value};
use crate::{Chapter, Transcript, number};

impl Builder {
    /// An element that says all in its attributes gets [`Scope::Leaf`]: if its tag lacks the
    /// slash, the fields after it arrive as its children.
    pub(super) fn start_field(
        &mut self,
        element: Element,
        (role, rank): (Role, Rank),
        owner: usize,
    ) -> (Scope, usize) {
        let scope = match role {
            Role::Entry => return (Scope::Fields, self.start_entry(element)),
            Role::Channel if owner == FEED => self.start_channel(element),
            Role::Channel => Scope::Unused,
            Role::Wrapper => Scope::Leaf,
            Role::Text(value, syntax) => self.start_value(element, owner, value, syntax, rank),
            Role::Link | Role::Enclosure => self.start_reference(element, owner, role, rank),
            Role::Category => self.start_category(element, owner, rank),
            Role::Image(field) => match location(element) {
                Some(url) => self.add_leaf(owner, rank, field, Some(url)),
                None => self.capture(
                    element,
                    Syntax::Text,
                    Form::Token,
                    Scope::Image(field, rank),
                ),
            },
            Role::Resource(field) => self.add_leaf(owner, rank, field, location(element)),
            Role::Credit if attribute(element, "role") != Some("author") => Scope::Unused,
            Role::Credit => self.start_person(element, Part::Author, rank),
            Role::Person(_) if rank >= STAND_IN && owner != FEED => Scope::Leaf,
            Role::Person(part) => self.start_person(element, part, rank),
            Role::Source => self.start_source(element),
            Role::SourceLink => self.add_source_link(element),
            Role::Chapter => self.add_chapter(element, owner),
            Role::Transcript => self.add_transcript(element, owner),
        };
        (scope, owner)
    }

    fn start_channel(&mut self, channel: Element) -> Scope {
        self.doubt = None;
        self.note_language(channel);
        let about = any_attribute(channel, "about").map(str::to_owned);
        self.drafts[FEED].add_text(OWN + STEP, Field::Id, about);
        if let Some(vocabulary) = &mut self.vocabulary {
            vocabulary.adopt(channel.name_parts());
        }
        Scope::Fields
    }

    pub(super) fn note_language(&mut self, element: Element) {
        let language = attribute(element, "xml:lang").map(str::to_owned);
        self.drafts[FEED].add_text(LAST_RESORT, Field::Language, language);
    }

    fn start_entry(&mut self, entry: Element) -> usize {
        let mut draft = Draft::default();
        // The entries of a feed are much alike.
        let like = self.drafts.last().map_or(0, |last| last.facts.len());
        draft.facts.reserve(like.min(32));
        if let Some(about) = any_attribute(entry, "about") {
            draft.add_text(OWN + STEP, Field::Id, Some(about.to_owned()));
            let link = is_web_address(about).then(|| about.to_owned());
            draft.add_text(LAST_RESORT, Field::Link, link);
        }
        self.doubt = None;
        self.drafts.push(draft);
        self.drafts.len() - 1
    }

    fn start_value(
        &mut self,
        element: Element,
        owner: usize,
        mut value: Value,
        syntax: Syntax,
        rank: Rank,
    ) -> Scope {
        use Field::{Content, Generator, Keywords, Rights, Summary, Title};
        let form = match value {
            Value::Field(Summary) if self.drafts[owner].has(rank, Summary) => return Scope::Unused,
            Value::Field(Summary | Content) if owner != FEED => Form::Html,
            Value::Field(Title | Summary | Rights | Generator | Keywords) => Form::Line,
            Value::Category | Value::Name => Form::Line,
            _ => Form::Token,
        };
        if value == Value::Permalink
            && attribute(element, "isPermaLink").is_some_and(|is| !is.eq_ignore_ascii_case("true"))
        {
            value = Value::Field(Field::Id);
        }
        let scope = self.capture(element, syntax, form, Scope::Value(value, rank));
        if value.is_childless() {
            self.describe(scope, true, None);
        }
        scope
    }

    fn start_category(&mut self, category: Element, owner: usize, rank: Rank) -> Scope {
        let scheme = attribute(category, "scheme").or_else(|| attribute(category, "domain"));
        let details = Details {
            name: text_of(category, "label"),
            url: scheme.map(str::to_owned),
            ..Details::default()
        };
        if let Some(term) = attribute(category, "term").or_else(|| attribute(category, "text")) {
            let term = line(term, Syntax::Unknown);
            self.add_category(owner, term.clone(), term, details);
            return Scope::Leaf;
        }
        let scope = Scope::Value(Value::Category, rank);
        let scope = self.capture(category, Syntax::Unknown, Form::Line, scope);
        self.describe(scope, details.name.is_some(), Some(details))
    }

    fn start_person(&mut self, person: Element, part: Part, rank: Rank) -> Scope {
        let scope = Scope::Person(part, rank);
        let scope = self.capture(person, Syntax::Unknown, Form::Line, scope);
        let details = attribute(person, "href").map(|url| Details {
            url: self.bases.resolve(url),
            ..Details::default()
        });
        self.describe(scope, rank >= STAND_IN, details)
    }

    fn start_source(&mut self, source: Element) -> Scope {
        let details = Details {
            url: location(source).and_then(|url| self.bases.resolve(url)),
            ..Details::default()
        };
        let scope = self.capture(source, Syntax::Unknown, Form::Line, Scope::Source);
        self.describe(scope, details.url.is_some(), Some(details))
    }

    /// The source's URL is that of its site, or else that of its feed.
    fn add_source_link(&mut self, link: Element) -> Scope {
        let url = attribute(link, "href").and_then(|url| self.bases.resolve(url));
        if let Some(details) = self.details() {
            match attribute(link, "rel") {
                None | Some("alternate") => details.url = details.url.take().or(url),
                Some("self") => details.self_url = url,
                Some(_) => {}
            }
        }
        Scope::Unused
    }

    fn add_leaf(&mut self, owner: usize, rank: Rank, field: Field, text: Option<&str>) -> Scope {
        if let Some(text) = text {
            self.add_text(owner, rank, field, text.to_owned());
        }
        Scope::Leaf
    }

    fn add_chapter(&mut self, chapter: Element, owner: usize) -> Scope {
        if let Some(start) = attribute(chapter, "start").and_then(number::seconds) {
            let title = text_of(chapter, "title");
            self.drafts[owner].add(OWN, Fact::Chapter(Chapter { start, title }));
        }
        Scope::Leaf
    }

    fn add_transcript(&mut self, transcript: Element, owner: usize) -> Scope {
        if let Some(url) = location(transcript).and_then(|url| self.bases.resolve(url)) {
            let transcript = Transcript {
                url,
                media_type: attribute(transcript, "type").map(str::to_owned),
                language: attribute(transcript, "language").map(str::to_owned),
            };
            self.drafts[owner].add(OWN, Fact::Transcript(transcript));
        }
        Scope::Leaf
    }

    /// Gives this scope, unless the element holds binary data.
    pub(super) fn capture(
        &mut self,
        element: Element,
        syntax: Syntax,
        form: Form,
        scope: Scope,
    ) -> Scope {
        let Some(capture) = Capture::new(element, syntax, form) else {
            return Scope::Unused;
        };
        self.pending.push(Pending {
            capture,
            is_childless: false,
            details: None,
        });
        scope
    }

    /// Adds to what [`capture`](Self::capture) began, given the scope that it gave.
    pub(super) fn describe(
        &mut self,
        scope: Scope,
        is_childless: bool,
        details: Option<Details>,
    ) -> Scope {
        if let Some(pending) = self.pending.last_mut().filter(|_| scope != Scope::Unused) {
            (pending.is_childless, pending.details) = (is_childless, details.map(Box::new));
        }
        scope
    }
}

pub(super) fn location(element: Element<'_>) -> Option<&str> {
    let names = ["url", "href", "resource"];
    let written = names.iter().find_map(|name| attribute(element, name));
    written.or_else(|| names.iter().find_map(|name| any_attribute(element, name)))
}

fn text_of(element: Element, name: &str) -> Option<String> {
    line(attribute(element, name)?, Syntax::Unknown)
}
