//! Puts the value of an element, from its text or its attributes, into a draft.

use perilune_xml::{Element, Parser};

use super::Builder;
use crate::capture::{Syntax, line};
use crate::error::excerpt;
use crate::url::is_web_address;
use crate::vocabulary::{Field, LAST_RESORT, Rank, STEP, any_attribute, attribute};
use crate::{Enclosure, Person, date, person};

/// Past this, a Lua number may not hold a length exactly.
const LONGEST_FILE: u64 = (1 << 53) - 1;

impl Builder {
    pub(super) fn set(
        &mut self,
        owner: usize,
        field: Field,
        rank: Rank,
        value: String,
        parser: &Parser,
    ) {
        let is_date = matches!(field, Field::Published | Field::Updated | Field::Date);
        let seconds = is_date.then(|| self.read_date(&value, parser)).flatten();
        let (draft, person) = (&mut self.drafts[owner], self.persons.last_mut());
        match (field, person) {
            (Field::Title, _) => draft.title.offer(rank, Some(value)),
            (Field::Summary, _) => draft.summary.offer(rank, Some(value)),
            (Field::Content, _) => draft.content.offer(rank, Some(value)),
            (Field::Language, _) => draft.language.offer(rank, Some(value)),
            (Field::Link, _) => draft.link.offer(rank, self.bases.resolve(&value)),
            (Field::Image, _) => draft.image.offer(rank, self.bases.resolve(&value)),
            (Field::Id, _) => draft.id.offer(rank, Some(value)),
            (Field::Permalink, _) => {
                if owner != super::FEED && draft.link.wants(LAST_RESORT) && is_web_address(&value) {
                    draft.link.offer(LAST_RESORT, self.bases.resolve(&value));
                }
                draft.id.offer(rank, Some(value));
            }
            (Field::Published, _) => draft.published.offer(rank, seconds),
            (Field::Updated, _) => draft.updated.offer(rank, seconds),
            (Field::Date, _) => {
                draft.published.offer(rank, seconds);
                draft.updated.offer(rank, seconds);
            }
            (Field::Category, _) => draft.categories.push(value),
            (Field::Name, Some(person)) => _ = person.name.get_or_insert(value),
            (Field::Email, Some(person)) => {
                person.email = Some(person::address(&value).unwrap_or(&value).to_owned());
            }
            (Field::Name | Field::Email, None) => {}
        }
    }

    fn read_date(&mut self, text: &str, parser: &Parser) -> Option<i64> {
        let (seconds, doubt) = date::parse(text);
        if let Some(doubt) = doubt {
            // Debug's quoting keeps control characters out of the message.
            self.warn(parser, || {
                format!("date {:?} {}", excerpt(text), doubt.message())
            });
        }
        seconds
    }

    /// Ends the innermost person, whose element held this text beside its children.
    pub(super) fn add_author(&mut self, owner: usize, rank: Rank, text: Option<String>) {
        let Person { name, mut email } = self.persons.pop().unwrap_or_default();
        let found = match text.filter(|_| name.is_none()) {
            Some(text) => person::parse(&text),
            None => vec![Person { name, email: None }],
        };
        for mut author in found {
            author.email = email.take().or(author.email);
            if author != Person::default() {
                self.drafts[owner].authors.push((rank, author));
            }
        }
    }

    /// Takes a link in Atom's form, and tells whether it has that form.
    pub(super) fn add_link(&mut self, link: Element, owner: usize, rank: Rank) -> bool {
        let Some(href) = attribute(link, "href") else {
            return false;
        };
        let relation = attribute(link, "rel")
            .unwrap_or("alternate")
            .to_ascii_lowercase();
        match relation.trim_start_matches("http://www.iana.org/assignments/relation/") {
            "alternate" => {
                let is_page = attribute(link, "type")
                    .is_none_or(|kind| kind.to_ascii_lowercase().contains("html"));
                let rank = if is_page { rank } else { rank + STEP };
                self.drafts[owner]
                    .link
                    .offer(rank, self.bases.resolve(href));
            }
            "enclosure" => self.add_enclosure(link, owner, rank),
            _ => {}
        }
        true
    }

    /// Takes a category that is given in an attribute, and tells whether it is.
    pub(super) fn add_category(&mut self, category: Element, owner: usize) -> bool {
        let Some(term) = ["term", "text", "label"]
            .iter()
            .find_map(|name| attribute(category, name))
        else {
            return false;
        };
        let term = line(term.to_owned(), Syntax::Unknown);
        let term = Some(term.trim()).filter(|term| !term.is_empty());
        self.drafts[owner]
            .categories
            .extend(term.map(str::to_owned));
        true
    }

    /// Takes an image that is given in an attribute, and tells whether it is.
    pub(super) fn add_image(&mut self, image: Element, owner: usize, rank: Rank) -> bool {
        let url = location(image);
        if owner == super::FEED {
            self.drafts[owner]
                .image
                .offer(rank, url.and_then(|url| self.bases.resolve(url)));
        }
        url.is_some()
    }

    pub(super) fn add_enclosure(&mut self, element: Element, owner: usize, rank: Rank) {
        let Some(url) = location(element).and_then(|url| self.bases.resolve(url)) else {
            return;
        };
        let length = any_attribute(element, "length").or_else(|| attribute(element, "fileSize"));
        let enclosure = Enclosure {
            url,
            media_type: any_attribute(element, "type").map(str::to_owned),
            length: length.and_then(byte_count),
        };
        self.drafts[owner].enclosures.push((rank, enclosure));
    }
}

fn location(element: Element<'_>) -> Option<&str> {
    ["url", "href", "resource"]
        .iter()
        .find_map(|name| any_attribute(element, name))
}

/// Reads `1234567`, also as `1,234,567` or `1234567.0`.
fn byte_count(text: &str) -> Option<u64> {
    let mut groups = text
        .strip_suffix(".0")
        .unwrap_or(text)
        .split([',', '.', ' ']);
    let first: u64 = groups.next()?.parse().ok()?;
    let count = groups.try_fold(first, |count, group| {
        let group = group.parse().ok().filter(|_| group.len() == 3)?;
        count.checked_mul(1000)?.checked_add(group)
    });
    count.filter(|&count| count <= LONGEST_FILE)
}
