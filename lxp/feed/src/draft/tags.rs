//! Gathers the tags of the feed or of an entry.

use std::sync::Arc;

use super::lists;
use crate::Tag;
use crate::names::trim;

#[derive(Default)]
pub(super) struct Tags {
    listed: Vec<Tag>,
    /// These come after the listed ones, and are not yet split.
    keywords: Option<String>,
}

/// The latest keywords that were all the tags of an entry, and those tags. Many podcasts repeat the
/// show's keywords in each episode.
pub(super) type LastKeywords = Option<(String, Arc<[Tag]>)>;

impl Tags {
    pub fn add(&mut self, tag: Tag) {
        self.split_keywords();
        self.listed.push(tag);
    }

    /// Adds terms that have commas between them.
    pub fn add_keywords(&mut self, keywords: String) {
        self.split_keywords();
        self.keywords = Some(keywords);
    }

    fn split_keywords(&mut self) {
        if let Some(keywords) = self.keywords.take() {
            self.listed.extend(split(&keywords));
        }
    }

    /// Each tag once.
    pub fn finish(mut self, last: &mut LastKeywords) -> Arc<[Tag]> {
        let Some(keywords) = self.keywords.take_if(|_| self.listed.is_empty()) else {
            self.split_keywords();
            return match self.listed.is_empty() {
                true => Arc::default(),
                false => lists::tags(self.listed).into(),
            };
        };
        last.take_if(|(known, _)| *known != keywords);
        let (_, tags) = last.get_or_insert_with(|| {
            let tags = lists::tags(split(&keywords).collect());
            (keywords, tags.into())
        });
        Arc::clone(tags)
    }
}

fn split(keywords: &str) -> impl Iterator<Item = Tag> {
    let terms = keywords.split(',').map(|term| trim(term.trim_ascii()));
    terms
        .filter(|term| !term.is_empty())
        .map(|term| Tag::new(term.to_owned()))
}
