//! What each element of RSS, Atom and their extensions means.

use perilune_xml::{Element, Name};

use crate::capture::Syntax;
use crate::error::excerpt;
use crate::html::elements;
use crate::namespace::Namespace;
use crate::{Error, Format};

/// Where several elements give one field, the lowest rank wins, and then the first.
pub(crate) type Rank = u8;

/// The rank of the feed's own elements.
pub(crate) const OWN: Rank = 0;
/// The rank of Atom's elements in RSS, and the reverse.
const BORROWED: Rank = 2 * STEP;
/// The rank of Dublin Core.
const GENERAL: Rank = 4 * STEP;
/// The rank of iTunes and Media RSS.
pub(crate) const MEDIA: Rank = 6 * STEP;
/// The rank of an element that was meant for something else.
pub(crate) const LAST_RESORT: Rank = 10 * STEP;
/// What a second choice adds to a rank.
pub(crate) const STEP: Rank = 2;
/// What lying inside another element adds. It is less than a step, so it only settles a tie.
pub(crate) const NESTED: Rank = 1;

/// A value that is given as an element's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Title,
    Link,
    /// An entry's summary, or the feed's description.
    Summary,
    Content,
    Language,
    Image,
    Id,
    /// An identifier that is also a link, if it looks like one.
    Permalink,
    Published,
    Updated,
    /// Dublin Core's date, which does not say what happened then.
    Date,
    Category,
    Name,
    Email,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Channel,
    Entry,
    Text(Field, Syntax),
    Author,
    /// Somebody who had a part in a media file, perhaps as its author.
    Credit,
    /// Atom's form has an `href`, and RSS's has text.
    Link,
    /// Atom's form has a `term`, and RSS's has text.
    Category,
    /// RSS's form has a `url` element, and the others an attribute.
    Image,
    Enclosure,
    /// The feed from which an entry was copied.
    Source,
    /// It says nothing itself, and what it holds belongs to its parent.
    Wrapper,
}

/// How the names in one document are read.
pub(crate) struct Vocabulary {
    pub format: Format,
    /// An unknown namespace into which the publisher put the format's own elements.
    own: Option<String>,
}

impl Vocabulary {
    /// The vocabulary of a document with this root element.
    pub fn of_root(root: Element) -> Result<Vocabulary, Error> {
        let name = root.name_parts();
        let namespace = Namespace::of(name);
        let is_atom = || {
            matches!(namespace, Namespace::Atom | Namespace::Bare)
                || name
                    .namespace
                    .is_some_and(|uri| uri.to_ascii_lowercase().contains("atom"))
        };
        let is_early = || attribute(root, "version").is_some_and(|text| text.starts_with("0."));
        let format = match lowercase(name.local, &mut [0; LONGEST_NAME]) {
            b"rss" if is_early() => Format::Rss0,
            b"rss" => Format::Rss2,
            b"channel" if namespace == Namespace::Bare => Format::Rss2,
            b"channel" if namespace == Namespace::Rss => Format::Rss1,
            b"rdf" => Format::Rss1,
            b"feed" if is_atom() => Format::Atom,
            b"entry" if namespace == Namespace::Atom => Format::Atom,
            b"svg" => return Err(Error::OtherFile("an SVG image")),
            b"opml" => return Err(Error::OtherFile("OPML, which is a list of feeds")),
            _ if matches!(namespace, Namespace::Bare | Namespace::Xhtml)
                && elements::is_known(name.local) =>
            {
                return Err(Error::Html);
            }
            _ => return Err(Error::OtherXml(excerpt(name.qualified).to_owned())),
        };
        let mut vocabulary = Vocabulary { format, own: None };
        vocabulary.adopt(name);
        Ok(vocabulary)
    }

    /// Learns from the root or the channel what the format's own namespace is.
    pub fn adopt(&mut self, name: Name) {
        match Namespace::of(name) {
            Namespace::Rss090 => self.format = Format::Rss0,
            Namespace::Other if self.own.is_none() => self.own = name.namespace.map(str::to_owned),
            _ => {}
        }
    }

    /// The role of an element in a channel or an entry.
    pub fn role(&self, name: Name) -> Option<(Role, Rank)> {
        let buffer = &mut [0; LONGEST_NAME];
        let local = lowercase(name.local, buffer);
        let in_atom = self.format == Format::Atom;
        let (is_atom, rank) = match Namespace::of(name) {
            Namespace::Bare => (in_atom, OWN),
            Namespace::Other if self.own.is_some() && name.namespace == self.own.as_deref() => {
                (in_atom, OWN)
            }
            Namespace::Other if local == b"channel" && name.prefix.is_none() => (false, OWN),
            Namespace::Atom => (true, if in_atom { OWN } else { BORROWED }),
            Namespace::Rss | Namespace::Rss090 => (false, if in_atom { BORROWED } else { OWN }),
            extension => return extension_role(extension, local),
        };
        // Atom says how its text is written. RSS leaves that to be guessed, or to custom.
        let (short, long) = match is_atom {
            true => (Syntax::Text, Syntax::Text),
            false => (Syntax::Unknown, Syntax::Html),
        };
        let step_if = |is_second_choice| STEP * Rank::from(is_second_choice);
        let (role, demotion) = match local {
            b"channel" => (Role::Channel, 0),
            b"item" | b"entry" => (Role::Entry, 0),
            b"title" => (Role::Text(Field::Title, short), 0),
            b"link" => (Role::Link, 0),
            b"description" => (Role::Text(Field::Summary, Syntax::Html), step_if(is_atom)),
            b"summary" => (Role::Text(Field::Summary, long), step_if(!is_atom)),
            b"subtitle" | b"tagline" if is_atom => (Role::Text(Field::Summary, short), STEP),
            b"subtitle" => (Role::Text(Field::Summary, short), LAST_RESORT),
            b"content" => (Role::Text(Field::Content, long), step_if(!is_atom)),
            b"guid" | b"id" => (
                plain(Field::Permalink),
                step_if(is_atom != (local == b"id")),
            ),
            b"pubdate" | b"published" | b"issued" => (plain(Field::Published), 0),
            b"created" => (plain(Field::Published), STEP),
            b"updated" | b"modified" | b"lastbuilddate" => (plain(Field::Updated), 0),
            b"date" => (plain(Field::Date), LAST_RESORT),
            b"language" => (plain(Field::Language), 0),
            b"author" | b"managingeditor" => (Role::Author, 0),
            b"category" => (Role::Category, 0),
            b"enclosure" => (Role::Enclosure, 0),
            b"image" => (Role::Image, 0),
            b"logo" => (plain(Field::Image), 0),
            b"icon" => (plain(Field::Image), LAST_RESORT),
            b"source" => (Role::Source, 0),
            // These have no children. If they seem to, they were not closed.
            b"comments" | b"copyright" | b"docs" | b"generator" | b"ttl" | b"webmaster" => {
                (Role::Wrapper, 0)
            }
            b"cloud" | b"br" | b"hr" | b"img" | b"meta" => (Role::Wrapper, 0),
            _ => return None,
        };
        Some((role, rank + demotion))
    }
}

fn extension_role(namespace: Namespace, local: &[u8]) -> Option<(Role, Rank)> {
    use Namespace::{Content, DublinCore, Itunes, Media, Xhtml};
    let prose = |field| Role::Text(field, Syntax::Unknown);
    Some(match (namespace, local) {
        (Content, b"encoded") => (Role::Text(Field::Content, Syntax::Html), OWN),
        (Xhtml, b"body") => (Role::Text(Field::Content, Syntax::Xhtml), GENERAL),
        (Namespace::Enclosure, b"enclosure") => (Role::Enclosure, GENERAL),

        (DublinCore, b"title") => (prose(Field::Title), GENERAL),
        (DublinCore, b"description" | b"abstract") => (prose(Field::Summary), GENERAL),
        (DublinCore, b"creator" | b"author") => (Role::Author, GENERAL),
        (DublinCore, b"subject") => (prose(Field::Category), GENERAL),
        (DublinCore, b"identifier") => (plain(Field::Id), GENERAL),
        (DublinCore, b"language") => (plain(Field::Language), GENERAL),
        (DublinCore, b"issued") => (plain(Field::Published), GENERAL),
        (DublinCore, b"modified") => (plain(Field::Updated), GENERAL),
        (DublinCore, b"date") => (plain(Field::Date), GENERAL + STEP),
        (DublinCore, b"created") => (plain(Field::Published), GENERAL + 2 * STEP),

        (Itunes | Media, b"title") => (prose(Field::Title), MEDIA),
        (Itunes, b"summary") | (Media, b"description") => (prose(Field::Summary), MEDIA),
        (Itunes, b"subtitle") => (prose(Field::Summary), MEDIA + STEP),
        (Itunes, b"author") => (Role::Author, MEDIA),
        (Itunes, b"owner") => (Role::Author, MEDIA + STEP),
        (Media, b"credit") => (Role::Credit, MEDIA + STEP),
        (Itunes | Media, b"category") => (Role::Category, MEDIA),
        (Itunes, b"image") => (Role::Image, MEDIA),
        (Media, b"thumbnail") => (Role::Image, MEDIA + STEP),
        (Media, b"content") => (Role::Enclosure, MEDIA),
        (Media, b"group") | (Itunes, _) => (Role::Wrapper, MEDIA),
        _ => return None,
    })
}

/// The role of an element whose text is just what it seems.
pub(crate) fn plain(field: Field) -> Role {
    Role::Text(field, Syntax::Text)
}

/// No name that we know is longer.
pub(crate) const LONGEST_NAME: usize = 16;

/// The name in lower case, or nothing if it is too long to be known.
pub(crate) fn lowercase<'a>(name: &str, buffer: &'a mut [u8; LONGEST_NAME]) -> &'a [u8] {
    let Some(lower) = buffer.get_mut(..name.len()) else {
        return &[];
    };
    lower.copy_from_slice(name.as_bytes());
    lower.make_ascii_lowercase();
    lower
}

/// The trimmed value, unless it is blank, of the attribute with this name in any case.
pub(crate) fn attribute<'a>(element: Element<'a>, name: &str) -> Option<&'a str> {
    let found = element
        .attributes()
        .find(|attribute| attribute.name.eq_ignore_ascii_case(name));
    Some(found?.value.trim()).filter(|value| !value.is_empty())
}

/// The same for an attribute in any namespace.
pub(crate) fn any_attribute<'a>(element: Element<'a>, local: &str) -> Option<&'a str> {
    attribute(element, local).or_else(|| {
        let is_it = |name: &str| name.split_once(':').is_some_and(|(_, own)| own == local);
        attribute(
            element,
            element
                .attributes()
                .find(|attribute| is_it(attribute.name))?
                .name,
        )
    })
}
