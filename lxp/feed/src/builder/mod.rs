//! Follows the document's structure, and decides what each element is part of.

mod values;

use perilune_xml::{Element, Parser};

use crate::capture::{Capture, Form, Syntax};
use crate::draft::Draft;
use crate::html::elements;
use crate::namespace::Namespace;
use crate::url::{Bases, is_web_address};
use crate::vocabulary::{
    Field, LAST_RESORT, NESTED, OWN, Rank, Role, STEP, Vocabulary, any_attribute, attribute, plain,
};
use crate::{Error, Feed, Format, Person, Warning};

pub(crate) const MOST_WARNINGS: usize = 100;

/// The index of the feed's own draft. Those of the entries follow it.
const FEED: usize = 0;

/// What an open element is to us.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scope {
    /// Its children are the fields of the feed or of an entry.
    Fields,
    /// Fields in it may describe it, or may only follow a tag that was never closed.
    Leaf,
    /// It has the innermost capture, which gives this field.
    Value(Field, Rank),
    /// It has the innermost capture and the innermost person: authors come as text or as children.
    Author(Rank),
    /// It has the innermost capture: an image's URL comes as text or as a child.
    Image(Rank),
    /// It is part of the innermost capture.
    Markup,
    Source,
    Ignored,
}

#[derive(Clone, Copy)]
struct Frame {
    scope: Scope,
    /// The draft that its values go to.
    owner: usize,
    has_base: bool,
}

#[derive(Default)]
pub(crate) struct Builder {
    pub bases: Bases,
    vocabulary: Option<Vocabulary>,
    /// The root's name, until something shows that this RDF is a feed.
    doubtful_root: Option<String>,
    frames: Vec<Frame>,
    captures: Vec<Capture>,
    persons: Vec<Person>,
    drafts: Vec<Draft>,
    warnings: Vec<Warning>,
}

impl Builder {
    pub fn has_root(&self) -> bool {
        self.vocabulary.is_some()
    }

    pub fn wants_text(&self) -> bool {
        self.frames.last().is_some_and(|frame| {
            !matches!(
                frame.scope,
                Scope::Fields | Scope::Leaf | Scope::Source | Scope::Ignored
            )
        })
    }

    pub fn start(&mut self, element: Element, parser: &Parser) -> Result<(), Error> {
        let base = attribute(element, "xml:base");
        let has_base = base.is_some_and(|base| self.bases.push(base));
        if base.is_some() && !has_base {
            self.warn(parser, || {
                "xml:base that is too long was ignored".to_owned()
            });
        }
        let (scope, owner) = match self.frames.last() {
            Some(&parent) => self.start_child(element, parent),
            None => self.start_root(element)?,
        };
        self.frames.push(Frame {
            scope,
            owner,
            has_base,
        });
        Ok(())
    }

    pub fn text(&mut self, text: &str) {
        if self.wants_text()
            && let Some(capture) = self.captures.last_mut()
        {
            capture.text(text, &self.bases);
        }
    }

    pub fn end(&mut self, element: Element, parser: &Parser) {
        let Some(Frame {
            scope,
            owner,
            has_base,
        }) = self.frames.pop()
        else {
            return;
        };
        let mut value = || self.captures.pop().and_then(Capture::finish);
        match scope {
            Scope::Value(field, rank) => {
                if let Some(value) = value() {
                    self.set(owner, field, rank, value, parser);
                }
            }
            Scope::Image(rank) => {
                if let Some(url) = value() {
                    self.set(owner, Field::Image, rank, url, parser);
                }
            }
            Scope::Author(rank) => {
                let text = value();
                self.add_author(owner, rank, text);
            }
            Scope::Markup => {
                if let Some(capture) = self.captures.last_mut() {
                    capture.end(element, parser);
                }
            }
            Scope::Fields | Scope::Leaf | Scope::Source | Scope::Ignored => {}
        }
        if has_base {
            self.bases.pop();
        }
    }

    pub fn finish(mut self) -> Result<Feed, Error> {
        let format = self.vocabulary.ok_or(Error::NotXml)?.format;
        if let Some(root) = self.doubtful_root {
            return Err(Error::OtherXml(root));
        }
        Ok(self
            .drafts
            .remove(FEED)
            .into_feed(format, self.drafts, self.warnings))
    }

    fn start_root(&mut self, root: Element) -> Result<(Scope, usize), Error> {
        let vocabulary = Vocabulary::of_root(root)?;
        if vocabulary.format == Format::Rss1 {
            self.doubtful_root = Some(crate::error::excerpt(root.name()).to_owned());
        }
        let role = vocabulary.role(root.name_parts());
        self.vocabulary = Some(vocabulary);
        self.drafts.push(Draft::default());
        self.note_language(root);
        Ok(role.map_or((Scope::Fields, FEED), |role| {
            self.start_field(root, role, FEED)
        }))
    }

    fn start_child(&mut self, element: Element, parent: Frame) -> (Scope, usize) {
        let Frame { scope, owner, .. } = parent;
        let role = || self.vocabulary.as_ref()?.role(element.name_parts());
        let is = |name: &str| element.name_parts().local.eq_ignore_ascii_case(name);
        let is_rdf = || Namespace::of(element.name_parts()) == Namespace::Rdf;
        let role = match scope {
            Scope::Fields => role(),
            Scope::Leaf => role().map(nest),
            Scope::Ignored if owner != FEED => None,
            Scope::Source => role().filter(|&(role, _)| role == Role::Author).map(demote),
            Scope::Image(rank) if is("url") => Some((plain(Field::Image), rank)),
            // Entries are found in any wrapping, which may be an element that was never closed.
            Scope::Ignored | Scope::Image(_) => role().filter(|&(role, _)| role == Role::Entry),
            // RDF puts several values in a container, and each counts as one more such element.
            Scope::Value(field, rank) if is_rdf() => {
                Some((Role::Text(field, Syntax::Unknown), rank))
            }
            Scope::Author(rank) if is_rdf() || is("person") => Some((Role::Author, rank)),
            Scope::Author(_) if is("name") => Some((Role::Text(Field::Name, Syntax::Unknown), OWN)),
            Scope::Author(_) if is("email") => Some((plain(Field::Email), OWN)),
            Scope::Author(_) => match role() {
                Some(role) if self.follows_missing_end(element) => Some(nest(role)),
                _ if is_detail(element) => None,
                _ => return self.start_markup(element, owner),
            },
            Scope::Value(..) | Scope::Markup => match role() {
                Some(role) if role.0 != Role::Wrapper && self.follows_missing_end(element) => {
                    Some(nest(role))
                }
                _ => return self.start_markup(element, owner),
            },
        };
        role.map_or((Scope::Ignored, owner), |role| {
            self.start_field(element, role, owner)
        })
    }

    fn follows_missing_end(&mut self, element: Element) -> bool {
        self.captures
            .last_mut()
            .is_some_and(|capture| capture.ends_before(element))
    }

    fn start_markup(&mut self, element: Element, owner: usize) -> (Scope, usize) {
        if let Some(capture) = self.captures.last_mut() {
            capture.start(element, &self.bases);
        }
        (Scope::Markup, owner)
    }

    /// An element that says all in its attributes gets [`Scope::Leaf`]: if its tag lacks the
    /// slash, the fields after it arrive as its children.
    fn start_field(
        &mut self,
        element: Element,
        (role, rank): (Role, Rank),
        owner: usize,
    ) -> (Scope, usize) {
        let scope = match role {
            Role::Entry => return (Scope::Fields, self.start_entry(element)),
            Role::Channel if owner == FEED => {
                self.start_channel(element);
                Scope::Fields
            }
            Role::Channel => Scope::Ignored,
            Role::Wrapper => Scope::Leaf,
            Role::Source if attribute(element, "url").is_some() => Scope::Leaf,
            Role::Source => Scope::Source,
            Role::Text(field, syntax) => self.start_value(element, owner, field, syntax, rank),
            Role::Link if self.add_link(element, owner, rank) => Scope::Leaf,
            Role::Link => self.start_value(element, owner, Field::Link, Syntax::Text, rank),
            Role::Category if self.add_category(element, owner) => Scope::Leaf,
            Role::Category => {
                self.start_value(element, owner, Field::Category, Syntax::Unknown, rank)
            }
            Role::Image if self.add_image(element, owner, rank) => Scope::Leaf,
            Role::Image => self.capture(element, Syntax::Text, Form::Token, Scope::Image(rank)),
            Role::Enclosure => {
                self.add_enclosure(element, owner, rank);
                Scope::Leaf
            }
            Role::Credit if attribute(element, "role") != Some("author") => Scope::Ignored,
            Role::Author | Role::Credit => {
                let scope = self.capture(element, Syntax::Unknown, Form::Line, Scope::Author(rank));
                self.persons
                    .extend((scope != Scope::Ignored).then(Person::default));
                scope
            }
        };
        (scope, owner)
    }

    fn start_channel(&mut self, channel: Element) {
        self.doubtful_root = None;
        self.note_language(channel);
        if let Some(vocabulary) = &mut self.vocabulary {
            vocabulary.adopt(channel.name_parts());
        }
    }

    fn note_language(&mut self, element: Element) {
        let language = attribute(element, "xml:lang").map(str::to_owned);
        self.drafts[FEED].language.offer(LAST_RESORT, language);
    }

    fn start_entry(&mut self, entry: Element) -> usize {
        let mut draft = Draft::default();
        if let Some(about) = any_attribute(entry, "about") {
            draft.id.offer(OWN + STEP, Some(about.to_owned()));
            draft
                .link
                .offer(LAST_RESORT, is_web_address(about).then(|| about.to_owned()));
        }
        self.doubtful_root = None;
        self.drafts.push(draft);
        self.drafts.len() - 1
    }

    fn start_value(
        &mut self,
        element: Element,
        owner: usize,
        mut field: Field,
        syntax: Syntax,
        rank: Rank,
    ) -> Scope {
        let form = match field {
            Field::Summary if !self.drafts[owner].summary.wants(rank) => return Scope::Ignored,
            Field::Summary | Field::Content if owner != FEED => Form::Html,
            Field::Title | Field::Summary | Field::Category | Field::Name => Form::Line,
            _ => Form::Token,
        };
        if field == Field::Permalink
            && attribute(element, "isPermaLink").is_some_and(|is| !is.eq_ignore_ascii_case("true"))
        {
            field = Field::Id;
        }
        self.capture(element, syntax, form, Scope::Value(field, rank))
    }

    fn capture(&mut self, element: Element, syntax: Syntax, form: Form, scope: Scope) -> Scope {
        let Some(capture) = Capture::new(element, syntax, form) else {
            return Scope::Ignored;
        };
        self.captures.push(capture);
        scope
    }

    fn warn(&mut self, parser: &Parser, message: impl FnOnce() -> String) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(Warning {
                message: message(),
                position: parser.position(),
            });
        }
    }
}

fn demote((role, rank): (Role, Rank)) -> (Role, Rank) {
    (role, rank + LAST_RESORT)
}

/// A value inside another element yields to the same one outside it. Lists take both.
fn nest((role, rank): (Role, Rank)) -> (Role, Rank) {
    match role {
        Role::Text(..) | Role::Link | Role::Image => (role, rank + NESTED),
        _ => (role, rank),
    }
}

/// Whether a child of an author is a detail such as `uri`, rather than markup around the name.
fn is_detail(element: Element) -> bool {
    let local = element.name_parts().local;
    local == "title" || local == "link" || !elements::is_known(local)
}
