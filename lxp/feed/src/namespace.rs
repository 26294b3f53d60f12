//! Tells which vocabulary an element belongs to.

use perilune_xml::Name;

use crate::names::strip_prefix;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Namespace {
    /// No namespace, which stands for the feed's own format.
    Bare,
    Rss090,
    Rss,
    Atom,
    Rdf,
    DublinCore,
    Content,
    Itunes,
    Media,
    Enclosure,
    /// Podcasting 2.0.
    Podcast,
    /// Podlove Simple Chapters.
    Chapters,
    Syndication,
    Admin,
    Xhtml,
    Other,
}

/// How each URI starts, after its scheme and `www.`. The case and the rest are left open, since
/// publishers vary the version and the last `/` or `#`. The first match counts.
const URIS: [(&str, Namespace); 26] = [
    ("itunes.com/dtd", Namespace::Itunes),
    ("w3.org/2005/atom", Namespace::Atom),
    ("search.yahoo.com/mrss", Namespace::Media),
    ("purl.org/dc/", Namespace::DublinCore),
    ("dublincore.org/", Namespace::DublinCore),
    ("purl.org/rss/1.0/modules/content", Namespace::Content),
    ("purl.org/rss/2.0/modules/content", Namespace::Content),
    (
        "purl.org/rss/1.0/modules/syndication",
        Namespace::Syndication,
    ),
    ("purl.org/rss/1.0/modules/", Namespace::Other),
    ("purl.org/rss/", Namespace::Rss),
    ("purl.org/atom/ns", Namespace::Atom),
    ("w3.org/1999/xhtml", Namespace::Xhtml),
    ("w3.org/1999/02/22-rdf-syntax", Namespace::Rdf),
    ("podcastindex.org/namespace", Namespace::Podcast),
    (
        "github.com/podcastindex-org/podcast-namespace",
        Namespace::Podcast,
    ),
    ("podlove.org/simple-chapters", Namespace::Chapters),
    ("webns.net/mvcb", Namespace::Admin),
    ("my.netscape.com/rdf/simple", Namespace::Rss090),
    ("channel.netscape.com/rdf/simple", Namespace::Rss090),
    ("backend.userland.com/rss", Namespace::Rss),
    ("blogs.law.harvard.edu/tech/rss", Namespace::Rss),
    ("purl.org/net/rss1.1", Namespace::Rss),
    ("video.search.yahoo.com/mrss", Namespace::Media),
    ("rssboard.org/media-rss", Namespace::Media),
    ("itunes.apple.com/dtd", Namespace::Itunes),
    ("purl.oclc.org/net/rss_2.0/enc", Namespace::Enclosure),
];

/// What a prefix is taken to mean when it was never declared.
const PREFIXES: [(&str, Namespace); 13] = [
    ("atom", Namespace::Atom),
    ("atom10", Namespace::Atom),
    ("content", Namespace::Content),
    ("dc", Namespace::DublinCore),
    ("dcterms", Namespace::DublinCore),
    ("enc", Namespace::Enclosure),
    ("itunes", Namespace::Itunes),
    ("media", Namespace::Media),
    ("podcast", Namespace::Podcast),
    ("psc", Namespace::Chapters),
    ("rdf", Namespace::Rdf),
    ("sy", Namespace::Syndication),
    ("xhtml", Namespace::Xhtml),
];

impl Namespace {
    pub fn of(name: Name) -> Namespace {
        let known = match (name.namespace, name.prefix) {
            (None, None) => return Namespace::Bare,
            (None, Some(prefix)) => PREFIXES
                .iter()
                .find(|(usual, _)| usual.eq_ignore_ascii_case(prefix)),
            // Most elements that have a namespace have one of these.
            (Some("http://www.w3.org/2005/Atom"), _) => return Namespace::Atom,
            (Some("http://www.itunes.com/dtds/podcast-1.0.dtd"), _) => return Namespace::Itunes,
            (Some("http://search.yahoo.com/mrss/"), _) => return Namespace::Media,
            (Some(uri), _) => {
                let rest = ["https:", "http:", "//", "www."]
                    .iter()
                    .fold(uri.trim_ascii(), |uri, part| {
                        strip_prefix(uri, part).unwrap_or(uri)
                    });
                URIS.iter()
                    .find(|(start, _)| strip_prefix(rest, start).is_some())
            }
        };
        known.map_or(Namespace::Other, |&(_, namespace)| namespace)
    }
}
