//! Judges whether something could run a script, by reading it as a browser would. The fuzz target
//! shares this file.

use html5ever::tendril::StrTendril;
use html5ever::tokenizer::{BufferQueue, Token, TokenSink, TokenSinkResult, Tokenizer};
use perilune_feed::Feed;

/// Elements that run or load something active, or after which a browser reads by other rules.
const ACTIVE: &str = "script style iframe frame frameset object embed applet form input button \
    select textarea link meta base svg math template noscript noembed noframes xmp plaintext title";
const URLS: &str = "href src cite poster action formaction data background ping xlink:href";

/// The scheme, by the rules of the URL standard.
fn scheme(url: &str) -> Option<String> {
    let url = url
        .trim_start_matches(|c| c <= ' ')
        .replace(['\t', '\n', '\r'], "");
    let (scheme, _) = url.split_once(':')?;
    let is_legal = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
    (scheme.starts_with(|c: char| c.is_ascii_alphabetic()) && scheme.chars().all(is_legal))
        .then(|| scheme.to_ascii_lowercase())
}

#[track_caller]
pub fn check_url(url: &str) {
    let is_safe = |scheme: String| ["http", "https", "mailto", "magnet"].contains(&&*scheme);
    assert!(scheme(url).is_none_or(is_safe), "unsafe URL {url:?}");
}

struct Judge;

impl TokenSink for Judge {
    type Handle = ();

    fn process_token(&self, token: Token, _: u64) -> TokenSinkResult<()> {
        let is_among = |names: &str, name: &str| names.split(' ').any(|it| it == name);
        if let Token::TagToken(tag) = token {
            assert!(!is_among(ACTIVE, &tag.name), "unsafe element {tag:?}");
            for attribute in &tag.attrs {
                let name = &*attribute.name.local;
                let is_active = name.starts_with("on") || is_among("style srcdoc id name", name);
                assert!(!is_active, "unsafe attribute {tag:?}");
                if is_among(URLS, name) {
                    check_url(&attribute.value);
                } else if name == "srcset" {
                    let mut words = attribute.value.split_ascii_whitespace();
                    check_url(words.next().unwrap_or_default());
                }
            }
        }
        TokenSinkResult::Continue
    }
}

pub fn check_html(html: &str) {
    let (input, tokenizer) = (
        BufferQueue::default(),
        Tokenizer::new(Judge, Default::default()),
    );
    // What follows it in a page must not complete a tag that it left open.
    input.push_back(StrTendril::from(format!("{html} onclick=x>")));
    let _ = tokenizer.feed(&input);
    tokenizer.end();
}

pub fn check_feed(feed: &Feed) {
    let mut urls = vec![
        &feed.link,
        &feed.image,
        &feed.self_url,
        &feed.next,
        &feed.hub,
        &feed.moved,
    ];
    let mut names = vec![&feed.id];
    if let Some(show) = &feed.podcast {
        urls.push(&show.image);
        names.push(&show.guid);
    }
    let mut persons: Vec<_> = feed.authors.iter().chain(&feed.contributors).collect();
    let (mut links, mut tags) = (vec![&feed.links], vec![&feed.tags]);
    for entry in &feed.entries {
        entry
            .summary
            .iter()
            .chain(&entry.content)
            .for_each(|html| check_html(html));
        urls.extend([&entry.link, &entry.image, &entry.comments]);
        urls.extend(entry.source.iter().map(|source| &source.url));
        entry
            .enclosures
            .iter()
            .for_each(|file| check_url(&file.url));
        if let Some(episode) = &entry.podcast {
            urls.push(&episode.chapters_url);
            episode
                .transcripts
                .iter()
                .for_each(|file| check_url(&file.url));
        }
        names.push(&entry.id);
        persons.extend(entry.authors.iter().chain(&entry.contributors));
        links.push(&entry.links);
        tags.push(&entry.tags);
    }
    urls.extend(persons.iter().map(|person| &person.url));
    names.extend(persons.iter().map(|person| &person.email));
    names.extend(
        tags.into_iter()
            .flat_map(|tags| tags.iter())
            .map(|tag| &tag.scheme),
    );
    urls.into_iter().flatten().for_each(|url| check_url(url));
    links
        .into_iter()
        .flatten()
        .for_each(|link| check_url(&link.url));
    let keys = feed.entries.iter().map(|entry| &entry.key);
    for name in names.into_iter().flatten().chain(keys) {
        let scheme = scheme(name).unwrap_or_default();
        assert!(
            !["javascript", "vbscript", "data"].contains(&&*scheme),
            "unsafe name {name:?}"
        );
    }
}
