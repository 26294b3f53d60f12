//! Writes OPML 2.0.

use std::collections::HashMap;
use std::fmt;

use super::{Subscription, Subscriptions};
use crate::html::quote;

/// Why a list cannot be written. Its `Display` names the feed, counted from 1, and the field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OpmlError(String);

impl fmt::Display for OpmlError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for OpmlError {}

impl Subscriptions {
    /// The list as OPML 2.0. Each folder stands where its first feed did, with all its feeds.
    ///
    /// # Errors
    ///
    /// If a URL or a folder's name is blank, or a string has a character that XML forbids.
    pub fn to_opml(&self) -> Result<String, OpmlError> {
        self.check()?;
        let mut opml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned();
        opml += "<opml version=\"2.0\">\n  <head>\n";
        if let Some(title) = &self.title {
            opml += "    <title>";
            crate::html::escape(title, &mut opml);
            opml += "</title>\n";
        }
        opml += "  </head>\n  <body>\n";
        let mut open: &[String] = &[];
        for feed in grouped(&self.feeds) {
            let shared = open.iter().zip(&feed.folders);
            let shared = shared.take_while(|(old, new)| old == new).count();
            close(&mut opml, shared, open.len());
            open = &feed.folders;
            for (depth, name) in open.iter().enumerate().skip(shared) {
                start(
                    &mut opml,
                    depth,
                    &[("text", Some(name)), ("title", Some(name))],
                );
                opml += ">\n";
            }
            let attributes = [
                ("type", Some("rss")),
                ("text", feed.title.as_deref().or(Some(&feed.url))),
                ("title", feed.title.as_deref()),
                ("xmlUrl", Some(&feed.url)),
                ("htmlUrl", feed.link.as_deref()),
                ("description", feed.description.as_deref()),
            ];
            start(&mut opml, open.len(), &attributes);
            opml += "/>\n";
        }
        close(&mut opml, 0, open.len());
        Ok(opml + "  </body>\n</opml>\n")
    }

    fn check(&self) -> Result<(), OpmlError> {
        let fault =
            |field: &str, text: &str| match text.chars().find(|&c| !perilune_xml::is_char(c)) {
                Some(c) => Some(format!("has U+{:04X}, which XML forbids", u32::from(c))),
                None if matches!(field, "url" | "folders") && text.trim().is_empty() => {
                    Some("is blank".to_owned())
                }
                None => None,
            };
        if let Some(fault) = self.title.as_ref().and_then(|title| fault("title", title)) {
            return Err(OpmlError(format!("the list's title {fault}")));
        }
        for (number, feed) in (1..).zip(&self.feeds) {
            let fields = [
                ("url", Some(&feed.url)),
                ("title", feed.title.as_ref()),
                ("link", feed.link.as_ref()),
                ("description", feed.description.as_ref()),
            ];
            let folders = feed.folders.iter().map(|name| ("folders", Some(name)));
            for (field, text) in fields.into_iter().chain(folders) {
                if let Some(fault) = text.and_then(|text| fault(field, text)) {
                    return Err(OpmlError(format!("'{field}' of feed {number} {fault}")));
                }
            }
        }
        Ok(())
    }
}

/// The feeds in the order of a tree, in which each folder and feed has the place of its first mention.
fn grouped(feeds: &[Subscription]) -> impl Iterator<Item = &Subscription> {
    let mut places = HashMap::new();
    let mut paths = Vec::new();
    for (index, feed) in feeds.iter().enumerate() {
        let prefixes = (1..=feed.folders.len()).map(|depth| &feed.folders[..depth]);
        let path = prefixes.map(|prefix| *places.entry(prefix).or_insert(index));
        paths.push((path.chain([index]).collect::<Vec<_>>(), feed));
    }
    paths.sort_by(|(a, _), (b, _)| a.cmp(b));
    paths.into_iter().map(|(_, feed)| feed)
}

/// Writes an outline's tag up to its end.
fn start(opml: &mut String, depth: usize, attributes: &[(&str, Option<&str>)]) {
    opml.extend([&"  ".repeat(depth + 2), "<outline"]);
    for &(name, value) in attributes {
        if let Some(value) = value {
            opml.extend([" ", name, "="]);
            quote(value, opml);
        }
    }
}

/// Ends the folders at these depths.
fn close(opml: &mut String, from: usize, to: usize) {
    for depth in (from..to).rev() {
        opml.extend([&"  ".repeat(depth + 2), "</outline>\n"]);
    }
}
