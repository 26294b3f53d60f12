//! Finds the feeds that a page names.

use std::collections::HashSet;

use crate::Link;
use crate::html::tags::{Kind, Tag, tags};
use crate::sanitize::safe_url;
use crate::syntax::{Syntax, line};
use crate::url::Bases;

const FEED_TYPES: [&str; 6] = [
    "application/rss+xml",
    "application/atom+xml",
    "application/rdf+xml",
    "application/feed+json",
    "application/x.atom+xml",
    "application/x-atom+xml",
];
/// Types that mean a feed only in a `link` to an alternate form of the page.
const VAGUE_TYPES: [&str; 3] = ["application/json", "application/xml", "text/xml"];

/// The feeds that a page names, each once, resolved against its `base` and its URL.
///
/// ```
/// let page = "<link rel=alternate type=application/atom+xml href=news.xml>";
/// let feeds = perilune_feed::discover(page, Some("https://example.org/"));
/// assert_eq!(feeds[0].url, "https://example.org/news.xml");
/// ```
pub fn discover(html: &str, url: Option<&str>) -> Vec<Link> {
    let starts = || tags(html).filter(|tag| tag.kind == Kind::Start);
    let mut bases = Bases::default();
    if let Some(url) = url {
        bases.set_document(url);
    }
    let mut declared = starts().filter(|tag| tag.is("base"));
    if let Some(base) = declared.find_map(|tag| tag.attribute("href")) {
        bases.push(&base);
    }
    let mut seen = HashSet::new();
    let mut feeds: Vec<Link> = starts()
        .filter_map(|tag| feed_link(&tag, &bases))
        .filter(|link| seen.insert(link.url.clone()))
        .collect();
    // JSON Feed says that plain JSON counts only if nothing has its own type.
    let has_type = |link: &Link, media_type| link.media_type.as_deref() == Some(media_type);
    if feeds.iter().any(|it| has_type(it, "application/feed+json")) {
        feeds.retain(|link| !has_type(link, "application/json"));
    }
    feeds
}

fn feed_link(tag: &Tag, bases: &Bases) -> Option<Link> {
    let href = (tag.is("link") || tag.is("a")).then(|| tag.attribute("href"))??;
    let relations = tag.attribute("rel").unwrap_or_default();
    let has = |rel| {
        let mut words = relations.split_ascii_whitespace();
        words.any(|word| word.eq_ignore_ascii_case(rel))
    };
    let media_type = tag.attribute("type").and_then(|text| {
        let essence = text.split(';').next().unwrap_or_default();
        line(essence.to_ascii_lowercase(), Syntax::Text)
    });
    let is_among = |types: &[&str]| media_type.as_deref().is_some_and(|it| types.contains(&it));
    // WordPress names its API as an alternate form of each page.
    let is_api = href.contains("/wp-json/") || href.contains("rest_route=");
    let is_feed = has("feed")
        || is_among(&FEED_TYPES) && (has("alternate") || relations.is_empty() || tag.is("a"))
        || is_among(&VAGUE_TYPES) && has("alternate") && !is_api;
    let url = safe_url(bases.resolve(is_feed.then_some(href)?)?)?;
    let title = tag.attribute("title");
    Some(Link {
        url,
        rel: "alternate".to_owned(),
        media_type,
        title: title.and_then(|title| line(title, Syntax::Text)),
    })
}
