//! Follows the document's structure, and decides what each element is part of.

mod fields;
mod references;
mod values;

use perilune_xml::{Element, Parser, PlainText};
use values::Details;

use crate::building::Build;
use crate::capture::Capture;
use crate::draft::{self, Draft, Fact, LazyFeed, Part};
use crate::error::excerpt;
use crate::html::elements;
use crate::names::attribute;
use crate::namespace::Namespace;
use crate::rank::{LAST_RESORT, NESTED, OWN, Rank};
use crate::syntax::Syntax;
use crate::url::Bases;
use crate::vocabulary::{Role, Value, Vocabulary, plain};
use crate::{Error, Format, Warning, json};

/// The index of the feed's own draft. Those of the entries follow it.
const FEED: usize = 0;

/// How many elements of another document are searched for a feed.
const MOST_OUTSIDE: usize = 10_000;

/// What an open element is to us.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scope {
    /// It is part of another document, which may have a feed inside.
    Outside,
    /// Its children are the fields of the feed or of an entry.
    Fields,
    /// Fields in it may describe it, or may only follow a tag that was never closed.
    Leaf,
    /// Fields in it count only if it turns out to lack its end tag.
    Unused,
    /// It has the innermost [`Pending`], as the next three do.
    Value(Value, Rank),
    /// A person comes as text or as children.
    Person(Part, Rank),
    /// An image's URL comes as text or as a child. Its other children are as in [`Scope::Unused`].
    Image(draft::Field, Rank),
    /// RSS's form has text, and Atom's has children. The others are as in [`Scope::Unused`].
    Source,
    /// It is part of the innermost capture.
    Markup,
}

#[derive(Clone, Copy)]
struct Frame {
    scope: Scope,
    /// The draft that its values go to.
    owner: usize,
    has_base: bool,
    /// The numbers of drafts and of the owner's facts when it started.
    mark: (usize, usize),
}

/// An element whose value is known only at its end.
struct Pending {
    capture: Capture,
    /// Whether it never holds fields, so that one inside it shows that it was not closed.
    is_childless: bool,
    details: Option<Box<Details>>,
}

#[derive(Default)]
pub(crate) struct Builder {
    bases: Bases,
    vocabulary: Option<Vocabulary>,
    /// What the document is, until something shows that it is or holds a feed.
    doubt: Option<Error>,
    elements_outside: usize,
    frames: Vec<Frame>,
    pending: Vec<Pending>,
    drafts: Vec<Draft>,
}

impl<T: From<LazyFeed>> Build<T> for Builder {
    fn bases(&mut self) -> &mut Bases {
        &mut self.bases
    }

    fn wants_text(&self) -> bool {
        self.frames.last().is_some_and(|frame| {
            !matches!(
                frame.scope,
                Scope::Outside | Scope::Fields | Scope::Leaf | Scope::Unused
            )
        })
    }

    fn start(&mut self, element: Element, parser: &Parser) -> Result<(), Error> {
        let base = attribute(element, "xml:base");
        let has_base = base.is_some_and(|base| self.bases.push(base));
        let (scope, owner) = match self.frames.last() {
            Some(parent) if parent.scope == Scope::Outside => self.seek_root(element, parser)?,
            Some(&parent) => self.start_child(element, parent),
            None => self.start_document(element)?,
        };
        if base.is_some() && !has_base && scope != Scope::Outside {
            self.warn(owner, "xml:base that is too long was ignored", parser);
        }
        let facts = self.drafts.get(owner).map_or(0, |draft| draft.facts.len());
        self.frames.push(Frame {
            scope,
            owner,
            has_base,
            mark: (self.drafts.len(), facts),
        });
        Ok(())
    }

    #[cfg(feature = "dom")]
    fn note_node(&mut self, node: perilune_dom::Node) {
        if let Some(frame) = self.frames.last().filter(|it| it.scope == Scope::Fields) {
            self.drafts[frame.owner].node = Some(node);
        }
    }

    fn text(&mut self, text: &str) {
        if Build::<T>::wants_text(self)
            && let Some(pending) = self.pending.last_mut()
        {
            pending.capture.text(text, self.bases.declared());
        }
    }

    fn end(&mut self, element: Element, parser: &Parser) {
        let Some(frame) = self.frames.pop() else {
            return;
        };
        // An end that recovery supplied has no bytes.
        if matches!(
            frame.scope,
            Scope::Unused | Scope::Image(..) | Scope::Source
        ) && parser.byte_count() > 0
        {
            self.take_back(frame);
        }
        match frame.scope {
            Scope::Value(..) | Scope::Person(..) | Scope::Image(..) | Scope::Source => {
                self.end_pending(frame, parser);
            }
            Scope::Markup => {
                if let Some(pending) = self.pending.last_mut() {
                    pending.capture.end(element, parser);
                }
            }
            Scope::Fields if self.doubt.is_some() && self.is_in(Scope::Outside) => {
                (self.vocabulary, self.drafts) = (None, Vec::new());
            }
            Scope::Outside | Scope::Fields | Scope::Leaf | Scope::Unused => {}
        }
        if frame.has_base {
            self.bases.pop();
        }
    }

    fn doubt(&self) -> Option<&Error> {
        self.doubt.as_ref().filter(|_| self.vocabulary.is_none())
    }

    fn finish(&mut self, parser: &Parser) -> Result<T, Error> {
        let builder = std::mem::take(self);
        if let Some(doubt) = builder.doubt {
            return Err(doubt);
        }
        let format = builder.vocabulary.ok_or(Error::NotXml)?.format;
        let mut lazy = LazyFeed::new(format, builder.drafts, builder.bases);
        Warning::merge(&mut lazy.feed.warnings, parser.warnings());
        Ok(lazy.into())
    }

    fn read_json(&mut self, text: PlainText) -> Result<T, Error> {
        json::read(text, std::mem::take(&mut self.bases)).map(T::from)
    }
}

impl Builder {
    fn start_document(&mut self, root: Element) -> Result<(Scope, usize), Error> {
        match Vocabulary::of_root(root) {
            Ok(vocabulary) => {
                let name = || Error::OtherXml(excerpt(root.name()).to_owned());
                self.doubt = (vocabulary.format == Format::Rss1).then(name);
                Ok(self.start_root(root, vocabulary))
            }
            Err(cause @ (Error::Html | Error::OtherXml(_))) => {
                self.doubt = Some(cause);
                Ok((Scope::Outside, FEED))
            }
            Err(cause) => Err(cause),
        }
    }

    /// Looks for a feed in another document. The first with a channel or an entry counts.
    fn seek_root(&mut self, element: Element, parser: &Parser) -> Result<(Scope, usize), Error> {
        let Some(cause) = &self.doubt else {
            return Ok((Scope::Outside, FEED));
        };
        self.elements_outside += 1;
        if self.elements_outside > MOST_OUTSIDE {
            return Err(cause.clone());
        }
        let Some(vocabulary) = Vocabulary::of_inner_root(element) else {
            return Ok((Scope::Outside, FEED));
        };
        if Namespace::of(element.name_parts()) == Namespace::Atom {
            self.doubt = None;
        }
        let started = self.start_root(element, vocabulary);
        self.warn(FEED, "feed inside another document was read", parser);
        Ok(started)
    }

    fn start_root(&mut self, root: Element, vocabulary: Vocabulary) -> (Scope, usize) {
        let role = vocabulary.role(root.name_parts());
        self.vocabulary = Some(vocabulary);
        self.drafts.push(Draft::default());
        self.note_language(root);
        role.map_or((Scope::Fields, FEED), |role| {
            self.start_field(root, role, FEED)
        })
    }

    fn start_child(&mut self, element: Element, parent: Frame) -> (Scope, usize) {
        let Frame { scope, owner, .. } = parent;
        let name = element.name_parts();
        let role = self.vocabulary.as_ref().and_then(|it| it.role(name));
        let is = |local: &str| name.local.eq_ignore_ascii_case(local);
        let is_rdf = || Namespace::of(name) == Namespace::Rdf;
        let detail = |value| Some((Role::Text(value, Syntax::Unknown), OWN));
        let role = match scope {
            Scope::Outside | Scope::Fields => role,
            Scope::Leaf => role.map(nest),
            Scope::Image(..) if is("url") => Some((plain(Value::Url), OWN)),
            Scope::Unused | Scope::Image(..) => role.map(tentative),
            Scope::Source => match role {
                Some(role) if let Some(part) = self.part_of_source(role) => Some(part),
                None if elements::is_known(name.qualified) => {
                    return self.start_markup(element, owner);
                }
                role => role.map(tentative),
            },
            // RDF puts several values in a container, and each counts as one more such element.
            Scope::Value(value, rank) if is_rdf() => {
                Some((Role::Text(value, Syntax::Unknown), rank))
            }
            Scope::Value(Value::Reference, _) if is("url") => Some((plain(Value::Url), OWN)),
            Scope::Person(part, rank) if is_rdf() || is("person") => {
                Some((Role::Person(part), rank))
            }
            Scope::Person(..) if is("name") => detail(Value::Name),
            Scope::Person(..) if is("email") => detail(Value::Email),
            Scope::Person(..) if is("uri") || is("url") || is("homepage") => detail(Value::Url),
            Scope::Person(..) => match role {
                Some(role) if self.follows_missing_end(element, scope) => Some(nest(role)),
                _ if is_detail(element) => None,
                _ => return self.start_markup(element, owner),
            },
            Scope::Value(..) | Scope::Markup => match role {
                Some(role)
                    if role.0 != Role::Wrapper && self.follows_missing_end(element, scope) =>
                {
                    Some(nest(role))
                }
                _ => return self.start_markup(element, owner),
            },
        };
        role.map_or((Scope::Unused, owner), |role| {
            self.start_field(element, role, owner)
        })
    }

    /// The role of a child of Atom's `source`, if it says something that is kept.
    fn part_of_source(&self, (role, rank): (Role, Rank)) -> Option<(Role, Rank)> {
        let source = self.pending.last()?;
        let has_title = source.details.as_ref()?.name.is_some();
        match role {
            _ if source.is_childless || !source.capture.is_blank() => None,
            Role::Text(Value::Field(draft::Field::Title), syntax) if !has_title => {
                Some((Role::Text(Value::Name, syntax), rank))
            }
            Role::Link => Some((Role::SourceLink, rank)),
            Role::Person(Part::Author) => Some((role, rank + LAST_RESORT)),
            _ => None,
        }
    }

    fn follows_missing_end(&mut self, element: Element, parent: Scope) -> bool {
        self.pending.last_mut().is_some_and(|pending| {
            pending.is_childless && parent != Scope::Markup || pending.capture.ends_before(element)
        })
    }

    fn start_markup(&mut self, element: Element, owner: usize) -> (Scope, usize) {
        if let Some(pending) = self.pending.last_mut() {
            pending.capture.start(element, self.bases.declared());
        }
        (Scope::Markup, owner)
    }

    /// Forgets the fields in an element that was closed after all. The entries in it stay, unless it
    /// is in an entry itself: they are found in any wrapping.
    fn take_back(&mut self, frame: Frame) {
        let (drafts, facts) = frame.mark;
        self.drafts[frame.owner].facts.truncate(facts);
        if frame.owner != FEED {
            self.drafts.truncate(drafts);
        }
    }

    fn is_in(&self, scope: Scope) -> bool {
        self.frames.last().is_some_and(|frame| frame.scope == scope)
    }

    fn warn(&mut self, owner: usize, message: &str, parser: &Parser) {
        let warning = Warning {
            message: message.to_owned(),
            position: parser.position(),
        };
        self.drafts[owner].add(OWN, Fact::Warning(warning));
    }
}

/// A value inside another element yields to the same one outside it. Lists take both.
fn nest((role, rank): (Role, Rank)) -> (Role, Rank) {
    match role {
        Role::Text(..) | Role::Link | Role::Image(_) => (role, rank + NESTED),
        _ => (role, rank),
    }
}

/// The role of an element in one that is not used. A channel there shows nothing.
fn tentative(role: (Role, Rank)) -> (Role, Rank) {
    match role {
        (Role::Channel, rank) => (Role::Wrapper, rank),
        _ => nest(role),
    }
}

/// Whether a child of a person is a detail such as `title`, rather than markup around the name.
fn is_detail(element: Element) -> bool {
    let local = element.name_parts().local;
    local == "title" || local == "link" || !elements::is_known(local)
}
