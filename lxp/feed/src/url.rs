//! Resolves links against `xml:base` and the feed's own URL, and tells their schemes.

use oxiri::IriRef;

use crate::names::{strip_prefix, trim};

/// Each relative link gets a copy of its base, so a longer one could make the result quadratic.
const LONGEST_BASE: usize = 2048;

/// What the relative URLs in an entry's HTML are resolved against, where there is no `xml:base`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum HtmlBase {
    /// The feed's URL, as the standards say.
    #[default]
    Feed,
    /// The entry's link, which suits HTML that was copied from the entry's page.
    Entry,
}

/// It is parsed unchecked, since real links hold spaces and the like.
pub(crate) struct Base(IriRef<String>);

impl Base {
    /// `None` if it is too long.
    pub fn new(url: String) -> Option<Base> {
        (url.len() <= LONGEST_BASE).then(|| Base(IriRef::parse_unchecked(url)))
    }
}

/// The bases in scope.
#[derive(Default)]
pub(crate) struct Bases {
    pub document: Option<Base>,
    pub html: HtmlBase,
    declared: Vec<Base>,
}

impl Bases {
    pub fn set_document(&mut self, url: &str) {
        self.document = Some(Base(IriRef::parse_unchecked(clean(url.into()))));
    }

    /// Enters the scope of an `xml:base`, unless it is too long.
    pub fn push(&mut self, base: &str) -> bool {
        let base = Base::new(join(self.current(), clean(base.into())));
        base.map(|base| self.declared.push(base)).is_some()
    }

    pub fn pop(&mut self) {
        self.declared.pop();
    }

    pub fn declared(&self) -> Option<&Base> {
        self.declared.last()
    }

    fn current(&self) -> Option<&Base> {
        self.declared().or(self.document.as_ref())
    }

    pub fn resolve(&self, link: impl Into<String>) -> Option<String> {
        resolve(self.current(), link)
    }
}

/// The link made absolute, as far as the base allows. A blank one is no link.
pub(crate) fn resolve(base: Option<&Base>, link: impl Into<String>) -> Option<String> {
    let mut link = clean(link.into());
    // A link that was escaped twice, or once inside CDATA.
    if memchr::memchr(b';', link.as_bytes()).is_some() {
        link = link
            .replace("&amp;", "&")
            .replace("&#038;", "&")
            .replace("&#38;", "&");
    }
    (!link.is_empty())
        .then(|| join(base, link))
        .filter(|link| !link.is_empty())
}

fn join(base: Option<&Base>, mut link: String) -> String {
    let Some(Base(base)) = base.filter(|_| scheme(&link).is_none()) else {
        return link;
    };
    // Parsed unchecked, `14:30.html` would have the scheme `14`.
    if link
        .split(['/', '?', '#'])
        .next()
        .is_some_and(|first| first.contains(':'))
    {
        link.insert_str(0, "./");
    }
    base.resolve_unchecked(&IriRef::parse_unchecked(link))
        .into_inner()
}

/// Drops what a browser drops: space around the URL, and line breaks and tabs in it.
pub(crate) fn clean(url: String) -> String {
    match memchr::memchr3(b'\n', b'\r', b'\t', url.as_bytes()) {
        Some(_) => url.split(['\n', '\r', '\t']).map(str::trim).collect(),
        None if trim(&url).len() < url.len() => url.trim().to_owned(),
        None => url,
    }
}

/// What stands before the colon, unless the URL is relative.
pub(crate) fn scheme(url: &str) -> Option<&str> {
    let in_scheme = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
    let (scheme, rest) = url.split_at(url.bytes().take_while(in_scheme).count());
    (scheme.starts_with(|c: char| c.is_ascii_alphabetic()) && rest.starts_with(':'))
        .then_some(scheme)
}

/// Whether an identifier is also the address of a page.
pub(crate) fn is_web_address(id: &str) -> bool {
    strip_prefix(id, "http://")
        .or_else(|| strip_prefix(id, "https://"))
        .is_some()
}

/// Whether a file is a picture, by its type or else by its name.
pub(crate) fn is_image(url: &str, media_type: Option<&str>) -> bool {
    if let Some(media_type) = media_type {
        return strip_prefix(media_type, "image").is_some();
    }
    let path = url.split(['?', '#']).next().unwrap_or_default();
    let ending = path.rsplit('.').next().unwrap_or_default();
    ["jpg", "jpeg", "png", "gif", "webp", "avif", "svg"]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(ending))
}
