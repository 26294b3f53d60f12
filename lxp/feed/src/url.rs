//! Resolves links against `xml:base` and the feed's own URL.

use oxiri::IriRef;

/// Each relative link gets a copy of its base, so a longer one could make the result quadratic.
const LONGEST_BASE: usize = 2048;

/// The bases in scope. They are parsed unchecked, since real links hold spaces and the like.
#[derive(Default)]
pub(crate) struct Bases {
    document: Option<IriRef<String>>,
    declared: Vec<IriRef<String>>,
}

impl Bases {
    pub fn set_document(&mut self, url: &str) {
        self.document = Some(IriRef::parse_unchecked(clean(url)));
    }

    /// Enters the scope of an `xml:base`, unless it is too long.
    pub fn push(&mut self, base: &str) -> bool {
        let base = self.join(clean(base));
        let fits = base.len() <= LONGEST_BASE;
        if fits {
            self.declared.push(IriRef::parse_unchecked(base));
        }
        fits
    }

    pub fn pop(&mut self) {
        self.declared.pop();
    }

    fn current(&self) -> Option<&IriRef<String>> {
        self.declared.last().or(self.document.as_ref())
    }

    pub fn is_empty(&self) -> bool {
        self.current().is_none()
    }

    /// The link made absolute, as far as the bases allow. A blank one is no link.
    pub fn resolve(&self, link: &str) -> Option<String> {
        let mut link = clean(link);
        // A link that was escaped twice, or once inside CDATA.
        if link.contains(';') {
            link = link
                .replace("&amp;", "&")
                .replace("&#038;", "&")
                .replace("&#38;", "&");
        }
        (!link.is_empty())
            .then(|| self.join(link))
            .filter(|link| !link.is_empty())
    }

    fn join(&self, mut link: String) -> String {
        let Some(base) = self.current().filter(|_| !has_scheme(&link)) else {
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
}

/// Drops what a browser drops: space around the URL, and line breaks and tabs in it.
fn clean(url: &str) -> String {
    let url = url.trim();
    match memchr::memchr3(b'\n', b'\r', b'\t', url.as_bytes()) {
        Some(_) => url.split(['\n', '\r', '\t']).map(str::trim).collect(),
        None => url.to_owned(),
    }
}

pub(crate) fn has_scheme(url: &str) -> bool {
    let in_scheme = |c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.');
    url.starts_with(|c: char| c.is_ascii_alphabetic())
        && url.trim_start_matches(in_scheme).starts_with(':')
}

/// Whether an identifier is also the address of a page.
pub(crate) fn is_web_address(id: &str) -> bool {
    strip_prefix(id, "http://")
        .or_else(|| strip_prefix(id, "https://"))
        .is_some()
}

/// `str::strip_prefix` in any case.
pub(crate) fn strip_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}
