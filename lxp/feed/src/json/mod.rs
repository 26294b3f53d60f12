//! What each key of JSON Feed 1.0 and 1.1 means.

mod values;

use perilune_xml::{PlainText, Position};
use serde_json::value::RawValue;
use values::{Object, Values};

use crate::draft::{Draft, Fact, Field, LazyFeed, Moment, Part};
use crate::names::strip_prefix;
use crate::rank::{LAST_RESORT, OWN, Rank, STEP};
use crate::syntax::{Syntax, filled, line};
use crate::url::{Bases, is_image, is_web_address};
use crate::{Enclosure, Error, Format, Link, Person, Tag, Warning, html, number};

pub(crate) fn read(text: PlainText, bases: Bases) -> Result<LazyFeed, Error> {
    let root: Object = serde_json::from_str(text.as_str()).map_err(|it| refusal(&it, text))?;
    let values = Values::new(text.as_str());
    let reader = Reader {
        values,
        bases: &bases,
    };
    reader.recognize(&root)?;
    let mut drafts = vec![reader.feed(&root)];
    let items = reader.values.list(&root, "items");
    drafts.extend(items.into_iter().filter_map(|item| reader.item(item)));

    let warnings = reader.values.warnings.into_inner().into_iter();
    let mut lazy = LazyFeed::new(Format::Json, drafts, bases);
    let feed = &mut lazy.feed;
    feed.warnings
        .extend(warnings.map(|(offset, message)| Warning {
            message,
            position: unplaced(offset),
        }));
    feed.warnings.sort_by_key(|warning| warning.position.byte);
    for warning in &mut feed.warnings {
        warning.position = text.position(warning.position.byte as usize);
    }
    Warning::merge(&mut feed.warnings, text.warnings());
    Ok(lazy)
}

/// An offset, whose line is counted only if its warning is kept.
fn unplaced(offset: usize) -> Position {
    let (line, column, byte) = (0, 0, offset as u64);
    Position { line, column, byte }
}

/// The specification advises against reading any part of invalid JSON.
fn refusal(error: &serde_json::Error, text: PlainText) -> Error {
    let lines = text.as_str().split_inclusive('\n');
    let before: usize = lines
        .take(error.line().saturating_sub(1))
        .map(str::len)
        .sum();
    let offset = before + error.column().saturating_sub(1);
    let near = text.as_str().bytes().skip(offset).take(2);
    let message = match error.is_eof() {
        true => "JSON is cut off",
        false if near.into_iter().any(|byte| byte == 1) => "JSON is not valid in its encoding",
        false => "JSON is not well-formed",
    };
    Error::InvalidJson(message, text.position(offset))
}

struct Reader<'a> {
    values: Values<'a>,
    bases: &'a Bases,
}

impl<'a> Reader<'a> {
    fn recognize(&self, root: &Object) -> Result<(), Error> {
        let version = root.get("version").map_or("", |version| version.get());
        if version.contains("jsonfeed.org") {
            if !root.contains_key("items") {
                self.values.warn(0, format_args!("feed has no \"items\""));
            }
            return Ok(());
        }
        let names = ["title", "feed_url", "home_page_url"];
        let has_items = root
            .get("items")
            .is_some_and(|it| it.get().starts_with('['));
        if !has_items || !names.iter().any(|&name| root.contains_key(name)) {
            return Err(Error::Json);
        }
        let message = format_args!("JSON without JSON Feed's \"version\" was read as a feed");
        self.values.warn(0, message);
        Ok(())
    }

    fn feed(&self, root: &Object<'a>) -> Draft {
        let mut draft = Draft::default();
        draft.add_text(OWN, Field::Title, self.line(root, "title"));
        draft.add_text(OWN, Field::Summary, self.line(root, "description"));
        draft.add_text(OWN, Field::Language, self.line(root, "language"));
        draft.add_text(OWN, Field::Image, self.url(root, "icon"));
        draft.add_text(STEP, Field::Image, self.url(root, "favicon"));
        let (home, own) = (self.url(root, "home_page_url"), self.url(root, "feed_url"));
        draft.add_text(OWN, Field::Link, home.clone());
        draft.add_text(OWN, Field::Id, own.clone());
        add_link(&mut draft, "alternate", home);
        add_link(&mut draft, "self", own);
        add_link(&mut draft, "next", self.url(root, "next_url"));
        for hub in self.objects(root, "hubs") {
            // Of the protocols, a link to a hub means WebSub.
            let kind = self.line(&hub, "type");
            if !kind.is_some_and(|kind| kind.eq_ignore_ascii_case("rssCloud")) {
                add_link(&mut draft, "hub", self.url(&hub, "url"));
            }
        }
        self.add_authors(root, &mut draft);
        draft
    }

    fn item(&self, value: &'a RawValue) -> Option<Draft> {
        let item = &self.values.object(value, "items")?;
        let (mut draft, id) = (Draft::default(), self.string(item, "id"));
        match &id {
            Some(id) if is_web_address(id) => {
                draft.add_text(LAST_RESORT, Field::Link, self.bases.resolve(id));
            }
            Some(_) => {}
            None => {
                let message = format_args!("item without an \"id\" was kept");
                self.values.warn(self.values.offset(value), message);
            }
        }
        draft.add_text(OWN, Field::Id, id);
        draft.add_text(OWN, Field::Title, self.line(item, "title"));
        for (rank, name, rel) in [
            (OWN, "url", "alternate"),
            (LAST_RESORT + STEP, "external_url", "related"),
        ] {
            let url = self.address(item, name, rank, &mut draft);
            draft.add_text(rank, Field::Link, url.clone());
            add_link(&mut draft, rel, url);
        }
        let content = self.string(item, "content_html").map(html::replace_c1);
        let content = content.and_then(filled);
        let content = content.or_else(|| self.text_as_html(item, "content_text"));
        draft.add_text(OWN, Field::Content, content);
        draft.add_text(OWN, Field::Summary, self.text_as_html(item, "summary"));
        draft.add_text(OWN, Field::Image, self.url(item, "image"));
        draft.add_text(STEP, Field::Image, self.url(item, "banner_image"));
        for (name, moment) in [
            ("date_published", Moment::Published),
            ("date_modified", Moment::Updated),
        ] {
            if let Some(text) = self.string(item, name) {
                let position = || unplaced(self.values.offset(item[name]));
                draft.add(OWN, Fact::date(moment, text, position));
            }
        }
        self.add_authors(item, &mut draft);
        for tag in self.values.list(item, "tags") {
            if let Some(term) = self.values.string(tag, "tags").and_then(one_line) {
                draft.add(OWN, Fact::Text(Field::Category, term.clone()));
                draft.add(OWN, Fact::Tag(Tag::new(term)));
            }
        }
        for attachment in self.objects(item, "attachments") {
            self.add_attachment(&attachment, &mut draft);
        }
        Some(draft)
    }

    fn add_attachment(&self, attachment: &Object, draft: &mut Draft) {
        let Some(url) = self.address(attachment, "url", 2 * LAST_RESORT, draft) else {
            return;
        };
        let media_type = self.line(attachment, "mime_type");
        if is_image(&url, media_type.as_deref()) {
            draft.add_text(LAST_RESORT, Field::Image, Some(url.clone()));
        }
        let duration = self.values.number(attachment, "duration_in_seconds");
        draft.add_text(OWN, Field::Duration, duration);
        let length = self.values.number(attachment, "size_in_bytes");
        let length = length.and_then(|text| number::byte_count(&text));
        draft.add(
            OWN,
            Fact::Enclosure(Enclosure {
                url,
                media_type,
                length,
            }),
        );
    }

    /// Version 1.1's `authors` wins over 1.0's `author`.
    fn add_authors(&self, object: &Object<'a>, draft: &mut Draft) {
        let mut authors = self.values.list(object, "authors");
        if authors.is_empty() {
            authors.extend(object.get("author"));
        }
        for person in authors.into_iter().filter_map(|author| self.person(author)) {
            draft.add(OWN, Fact::Person(Part::Author, person));
        }
    }

    fn person(&self, value: &'a RawValue) -> Option<Person> {
        let mut person = Person::default();
        if value.get().starts_with('"') {
            let message = format_args!("\"author\" is a string, and was read as a name");
            self.values.warn(self.values.offset(value), message);
            person.name = self.values.string(value, "author").and_then(one_line);
        } else {
            let author = &self.values.object(value, "author")?;
            (person.name, person.url) = (self.line(author, "name"), self.url(author, "url"));
            let email = person
                .url
                .as_ref()
                .and_then(|it| strip_prefix(it, "mailto:"));
            person.email = email.and_then(|email| filled(email.to_owned()));
        }
        (person.name.is_some() || person.email.is_some()).then_some(person)
    }

    fn objects(&self, object: &Object<'a>, name: &str) -> impl Iterator<Item = Object<'a>> {
        let list = self.values.list(object, name).into_iter();
        list.filter_map(move |value| self.values.object(value, name))
    }

    fn string(&self, object: &Object, name: &str) -> Option<String> {
        filled(self.values.string(object.get(name)?, name)?)
    }

    fn line(&self, object: &Object, name: &str) -> Option<String> {
        one_line(self.string(object, name)?)
    }

    fn url(&self, object: &Object, name: &str) -> Option<String> {
        self.bases.resolve(self.string(object, name)?)
    }

    /// A URL that may also identify its entry.
    fn address(
        &self,
        object: &Object,
        name: &str,
        rank: Rank,
        draft: &mut Draft,
    ) -> Option<String> {
        let written = self.string(object, name)?;
        let url = self.bases.resolve(&written);
        draft.add(rank, Fact::Text(Field::Address, written));
        url
    }

    fn text_as_html(&self, object: &Object, name: &str) -> Option<String> {
        let mut escaped = String::new();
        html::escape(&self.string(object, name)?, &mut escaped);
        filled(html::break_lines(html::replace_c1(escaped)))
    }
}

fn one_line(text: String) -> Option<String> {
    line(text, Syntax::Text)
}

fn add_link(draft: &mut Draft, rel: &str, url: Option<String>) {
    if let Some(url) = url {
        let (rel, media_type, title) = (rel.to_owned(), None, None);
        draft.add(
            OWN,
            Fact::Link(Link {
                url,
                rel,
                media_type,
                title,
            }),
        );
    }
}
