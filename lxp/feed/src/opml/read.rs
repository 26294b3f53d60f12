//! Reads the outlines of OPML 1.0 and 2.0.

use perilune_xml::{Element, Parser, PlainText};

use super::{Subscription, Subscriptions};
use crate::building::Build;
use crate::model::MOST_WARNINGS;
use crate::names::attribute;
use crate::syntax::{Syntax, line};
use crate::url::Bases;
use crate::vocabulary::Vocabulary;
use crate::{Error, Warning};

/// Each feed gets a copy of its folders' names, so more bytes of them could be quadratic.
const LONGEST_PATH: usize = 1024;
/// What a folder costs beside its name.
const FOLDER: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Folder,
    Title,
    /// An outline that is commented out, with all that is in it.
    Comment,
    Other,
}

#[derive(Default)]
pub(crate) struct Outlines {
    bases: Bases,
    list: Subscriptions,
    /// What the document is, until an `opml` or an `outline` shows that it is a list.
    doubt: Option<Error>,
    scopes: Vec<Scope>,
    folders: Vec<String>,
    title: String,
}

impl Build<Subscriptions> for Outlines {
    fn bases(&mut self) -> &mut Bases {
        &mut self.bases
    }

    fn wants_text(&self) -> bool {
        self.scopes.last() == Some(&Scope::Title)
    }

    fn start(&mut self, element: Element, parser: &Parser) -> Result<(), Error> {
        let is = |name: &str| element.name_parts().local.eq_ignore_ascii_case(name);
        if is("opml") || is("outline") {
            self.doubt = None;
        } else if self.scopes.is_empty() {
            match Vocabulary::of_root(element) {
                Ok(_) => return Err(Error::OtherFile("a feed")),
                Err(cause) => self.doubt = Some(cause),
            }
        }
        let scope = match self.scopes.last() {
            Some(Scope::Comment) => Scope::Comment,
            _ if is("outline") => self.start_outline(element, parser),
            _ if is("title") && self.title.is_empty() && self.doubt.is_none() => Scope::Title,
            _ => Scope::Other,
        };
        self.scopes.push(scope);
        Ok(())
    }

    fn text(&mut self, text: &str) {
        if self.wants_text() {
            self.title.push_str(text);
        }
    }

    fn end(&mut self, _: Element, _: &Parser) {
        if self.scopes.pop() == Some(Scope::Folder) {
            self.folders.pop();
        }
    }

    fn doubt(&self) -> Option<&Error> {
        self.doubt.as_ref()
    }

    fn finish(&mut self, parser: &Parser) -> Result<Subscriptions, Error> {
        let Outlines {
            mut list,
            doubt,
            title,
            ..
        } = std::mem::take(self);
        list.title = line(title, Syntax::Text);
        Warning::merge(&mut list.warnings, parser.warnings());
        doubt.map_or(Ok(list), Err)
    }

    fn read_json(&mut self, _: PlainText) -> Result<Subscriptions, Error> {
        Err(Error::Json)
    }

    fn refusal(&self, cause: Error) -> Error {
        Error::NotOpml(Box::new(cause))
    }
}

impl Outlines {
    /// An outline with a feed's URL is no folder: those inside it only follow a missing slash.
    fn start_outline(&mut self, outline: Element, parser: &Parser) -> Scope {
        let has = |name, values: &[&str]| {
            let value = attribute(outline, name).unwrap_or_default();
            values.iter().any(|it| it.eq_ignore_ascii_case(value))
        };
        if has("isComment", &["true"]) {
            return Scope::Comment;
        }
        let text = |name| line(attribute(outline, name)?, Syntax::Text);
        let title = text("text").or_else(|| text("title"));
        let is_feed = has("type", &["rss", "atom"]);
        let url = attribute(outline, "xmlUrl").or(attribute(outline, "url").filter(|_| is_feed));
        if let Some(resolved) = url.and_then(|url| self.bases.resolve(url)) {
            self.list.feeds.push(Subscription {
                // OPML demands a text, so a feed with no title has its URL there.
                title: title.filter(|title| Some(title.as_str()) != url),
                url: resolved,
                link: attribute(outline, "htmlUrl").and_then(|url| self.bases.resolve(url)),
                description: text("description"),
                folders: self.folders.clone(),
            });
            return Scope::Other;
        }
        if outline.is_empty_tag() {
            if is_feed || has("type", &["link", "include"]) {
                self.warn("outline without an xmlUrl was left out", parser);
            }
            return Scope::Other;
        }
        let Some(name) = title else {
            return Scope::Other;
        };
        let path = self.folders.iter().chain([&name]);
        if path.map(|name| FOLDER + name.len()).sum::<usize>() > LONGEST_PATH {
            self.warn("folder whose path is too long was left out", parser);
            return Scope::Other;
        }
        self.folders.push(name);
        Scope::Folder
    }

    fn warn(&mut self, message: &str, parser: &Parser) {
        if self.list.warnings.len() < MOST_WARNINGS {
            self.list.warnings.push(Warning {
                message: message.to_owned(),
                position: parser.position(),
            });
        }
    }
}
