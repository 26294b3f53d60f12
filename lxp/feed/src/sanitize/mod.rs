//! Takes out of a feed whatever could run a script in a page.

mod policy;
mod prune;

use std::sync::Arc;

use crate::html::unescape;
use crate::syntax::filled;
use crate::url::{clean, scheme};
use crate::{Entry, Feed, Link, Person, Tag, key};

/// The schemes that run a script, or hold a page that does.
const ACTIVE: [&str; 3] = ["javascript", "vbscript", "data"];

impl Feed {
    /// Makes each `summary` and `content` safe to put in a page, and drops every URL whose scheme
    /// is not http, https, mailto or magnet. The other strings are plain text, to be escaped.
    ///
    /// ```
    /// let mut reader = perilune_feed::Reader::new();
    /// reader.feed(b"<rss><item><description>&lt;b onclick='x()'>Hi</description></item></rss>")?;
    /// let mut feed = reader.finish()?;
    /// feed.sanitize();
    /// assert_eq!(feed.entries[0].summary.as_deref(), Some("<b>Hi</b>"));
    /// # Ok::<(), perilune_feed::Error>(())
    /// ```
    pub fn sanitize(&mut self) {
        let Feed {
            link,
            image,
            self_url,
            next,
            hub,
            moved,
            ..
        } = self;
        [link, image, self_url, next, hub, moved]
            .into_iter()
            .for_each(url);
        name(&mut self.id);
        persons(&mut self.authors);
        persons(&mut self.contributors);
        lists(&mut self.links, &mut self.tags);
        if let Some(show) = &mut self.podcast {
            url(&mut show.image);
            name(&mut show.guid);
        }
        self.entries.iter_mut().for_each(Entry::sanitize);
    }
}

impl Entry {
    /// What [`Feed::sanitize`] does to each entry.
    pub fn sanitize(&mut self) {
        let is_twice = self.summary == self.content;
        self.summary = self.summary.take().and_then(html);
        self.content = match is_twice {
            true => self.summary.clone(),
            false => self.content.take().and_then(html),
        };
        [&mut self.link, &mut self.image, &mut self.comments]
            .into_iter()
            .for_each(url);
        if let Some(id) = self.id.take_if(|id| is_active(id)) {
            self.key = key::hash(&[&id]);
        }
        persons(&mut self.authors);
        persons(&mut self.contributors);
        lists(&mut self.links, &mut self.tags);
        self.enclosures.retain_mut(|file| keep(&mut file.url));
        if let Some(source) = &mut self.source {
            url(&mut source.url);
        }
        self.source
            .take_if(|source| source.url.is_none() && source.title.is_none());
        if let Some(episode) = &mut self.podcast {
            url(&mut episode.chapters_url);
            episode.transcripts.retain_mut(|file| keep(&mut file.url));
        }
    }
}

fn html(html: String) -> Option<String> {
    if !html.contains('<') {
        return Some(html);
    }
    let html = policy::SANITIZER.clean(&prune::prune(&html)).to_string();
    filled(without_forbidden(html))
}

/// The sanitizer writes what a reference such as `&#27;` means. To drop that character now would
/// make a scheme of `java&#1;script:`, so it is replaced.
fn without_forbidden(html: String) -> String {
    // The second kind starts U+FFFE and U+FFFF. With no early end, the loop is vectorized.
    let is_suspect = |byte| byte < b' ' && byte != b'\n' || byte == 0xEF;
    if !html.bytes().fold(false, |any, byte| any | is_suspect(byte)) {
        return html;
    }
    let allowed = |c| match c {
        '\u{C}' => ' ',
        _ if perilune_xml::is_char(c) => c,
        _ => char::REPLACEMENT_CHARACTER,
    };
    html.chars().map(allowed).collect()
}

fn persons(persons: &mut Vec<Person>) {
    persons.retain_mut(|person| {
        url(&mut person.url);
        name(&mut person.email);
        person.name.is_some() || person.email.is_some()
    });
}

fn lists(links: &mut Vec<Link>, tags: &mut Arc<[Tag]>) {
    links.retain_mut(|link| keep(&mut link.url));
    if tags.iter().any(|tag| tag.scheme.is_some()) {
        let tags = Arc::make_mut(tags);
        tags.iter_mut().for_each(|tag| name(&mut tag.scheme));
    }
}

/// An identifier may have any scheme, such as `urn`. But programs do link to one.
fn name(name: &mut Option<String>) {
    name.take_if(|name| is_active(name));
}

fn is_active(name: &str) -> bool {
    name.contains([':', '&']) && has_scheme(name, |scheme| is_among(scheme, &ACTIVE))
}

fn url(url: &mut Option<String>) {
    *url = url.take().and_then(safe_url);
}

fn keep(url: &mut String) -> bool {
    *url = safe_url(std::mem::take(url)).unwrap_or_default();
    !url.is_empty()
}

/// The URL, if it is relative or has an allowed scheme, with nothing in it that ends an attribute.
pub(crate) fn safe_url(url: String) -> Option<String> {
    if has_scheme(&url, |scheme| !is_among(scheme, &policy::SCHEMES)) {
        return None;
    }
    Some(match memchr::memchr3(b'"', b'<', b'>', url.as_bytes()) {
        Some(_) => url
            .replace('"', "%22")
            .replace('<', "%3C")
            .replace('>', "%3E"),
        None => url,
    })
}

/// Whether a browser could see such a scheme, even if the URL is put in a page unescaped.
fn has_scheme(url: &str, is_such: impl Fn(&str) -> bool) -> bool {
    if let Some(scheme) = scheme(url) {
        return is_such(scheme);
    }
    let seen = clean(unescape(url).into_owned());
    let seen = seen.trim_start_matches(|c| c <= ' ');
    // A number may lack its `;`, and so hide any scheme.
    let hides = || {
        seen.split(['/', '?'])
            .next()
            .is_some_and(|it| it.contains("&#"))
    };
    scheme(seen).map_or_else(hides, is_such)
}

fn is_among(scheme: &str, schemes: &[&str]) -> bool {
    schemes.iter().any(|it| it.eq_ignore_ascii_case(scheme))
}
