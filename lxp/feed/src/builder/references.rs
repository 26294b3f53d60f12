//! Links and enclosures, whose URL is an attribute or else their text.

use std::borrow::Cow;

use perilune_xml::{Element, Parser};

use super::fields::location;
use super::values::Details;
use super::{Builder, FEED, Scope};
use crate::capture::Form;
use crate::draft::{Fact, Field};
use crate::names::{any_attribute, attribute, strip_prefix};
use crate::rank::{LAST_RESORT, MEDIA, Rank, STEP};
use crate::syntax::{Syntax, line};
use crate::url::{is_image, is_web_address};
use crate::vocabulary::{Role, Value};
use crate::{Enclosure, Link, number};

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
    fn new(element: Element, is_link: bool) -> Reference {
        let rel = || {
            let rel = attribute(element, "rel").unwrap_or("alternate");
            match strip_prefix(rel, "http://www.iana.org/assignments/relation/") {
                Some(name) if !name.is_empty() => name.to_ascii_lowercase(),
                _ if rel.contains(':') => rel.to_owned(),
                _ => rel.to_ascii_lowercase(),
            }
        };
        let mut reference = Reference {
            rel: is_link.then(rel),
            media_type: any_attribute(element, "type").map(str::to_owned),
            title: None,
            length: None,
            is_image: None,
        };
        if is_link {
            reference.title = attribute(element, "title").and_then(|it| line(it, Syntax::Text));
        }
        if reference.is_enclosure() {
            let length =
                any_attribute(element, "length").or_else(|| attribute(element, "fileSize"));
            reference.length = length.and_then(number::byte_count);
            reference.is_image =
                attribute(element, "medium").map(|it| it.eq_ignore_ascii_case("image"));
        }
        reference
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
    pub(super) fn start_reference(
        &mut self,
        element: Element,
        owner: usize,
        role: Role,
        rank: Rank,
    ) -> Scope {
        let reference = || Reference::new(element, role == Role::Link);
        let url = match role {
            Role::Link => attribute(element, "href"),
            _ => location(element),
        };
        if let Some(url) = url {
            self.add_reference(owner, rank, reference(), url.into());
            return Scope::Leaf;
        }
        let scope = Scope::Value(Value::Reference, rank);
        let scope = self.capture(element, Syntax::Text, Form::Token, scope);
        // RSS's `link` has no attributes, and needs no details.
        let details = (role != Role::Link || element.specified() > 0).then(|| Details {
            reference: Some(reference()),
            ..Details::default()
        });
        self.describe(scope, role != Role::Link, details)
    }

    pub(super) fn end_reference(
        &mut self,
        owner: usize,
        rank: Rank,
        text: Option<String>,
        details: Details,
        parser: &Parser,
    ) {
        let reference = details.reference.unwrap_or_else(Reference::alternate);
        let Some(url) = details.url.or(text) else {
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

    fn add_reference(&mut self, owner: usize, rank: Rank, reference: Reference, written: Cow<str>) {
        let Some(url) = self.bases.resolve(&*written) else {
            return;
        };
        let draft = &mut self.drafts[owner];
        let media_type = reference.media_type.as_deref();
        let as_page = || rank + STEP * Rank::from(!media_type.is_none_or(is_html));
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
}

fn is_html(media_type: &str) -> bool {
    let mut parts = media_type.as_bytes().windows("html".len());
    parts.any(|part| part.eq_ignore_ascii_case(b"html"))
}
