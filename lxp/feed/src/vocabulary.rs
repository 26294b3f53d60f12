//! What each element of RSS, Atom and their extensions means.

use perilune_xml::{Element, Name};

use crate::draft::{Field, Moment, Part};
use crate::error::excerpt;
use crate::html::elements;
use crate::names::{LONGEST_NAME, attribute, lowercase};
use crate::namespace::Namespace;
use crate::rank::{BORROWED, GENERAL, LAST_RESORT, MEDIA, OWN, Rank, STAND_IN, STEP};
use crate::syntax::Syntax;
use crate::{Error, Format};

/// What an element's text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Field(Field),
    /// An identifier that is also a link, if it looks like one.
    Permalink,
    Date(Moment),
    Category,
    /// The URL of a link or an enclosure.
    Reference,
    /// This and the next two describe the element's parent.
    Name,
    Email,
    Url,
}

impl Value {
    /// Whether no feed's element belongs in it, even as a word in a sentence.
    pub fn is_childless(self) -> bool {
        use Field::{Content, Id, Image, Language, Summary, Title};
        matches!(self, Value::Field(field)
            if !matches!(field, Title | Summary | Content | Language | Image | Id))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Channel,
    Entry,
    Text(Value, Syntax),
    Person(Part),
    /// Somebody who had a part in a media file, perhaps as its author.
    Credit,
    /// Atom's form has an `href`, and RSS's has text.
    Link,
    /// Atom's form has a `term`, and RSS's has text.
    Category,
    /// RSS's form has a `url` element, and the others an attribute.
    Image(Field),
    /// Its URL attribute gives this field.
    Resource(Field),
    Enclosure,
    Chapter,
    Transcript,
    /// The feed from which an entry was copied.
    Source,
    SourceLink,
    /// It says nothing itself, and what it holds belongs to its parent.
    Wrapper,
}

/// How the names in one document are read.
pub(crate) struct Vocabulary {
    pub format: Format,
    /// Another namespace into which the publisher put the format's own elements.
    own: Option<String>,
}

impl Vocabulary {
    /// The vocabulary of a document with this root element.
    pub fn of_root(root: Element) -> Result<Vocabulary, Error> {
        let name = root.name_parts();
        let namespace = Namespace::of(name);
        let is_atom = || {
            matches!(
                namespace,
                Namespace::Atom | Namespace::Bare | Namespace::Xhtml
            ) || name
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

    /// The same for an element in another document, where a lone channel or entry means nothing.
    pub fn of_inner_root(root: Element) -> Option<Vocabulary> {
        match lowercase(root.name_parts().local, &mut [0; LONGEST_NAME]) {
            b"rss" | b"rdf" | b"feed" => Vocabulary::of_root(root).ok(),
            _ => None,
        }
    }

    /// Learns from the root or the channel what the format's own namespace is.
    pub fn adopt(&mut self, name: Name) {
        match Namespace::of(name) {
            Namespace::Rss090 => self.format = Format::Rss0,
            Namespace::Other | Namespace::Xhtml if self.own.is_none() => {
                self.own = name.namespace.map(str::to_owned)
            }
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
            Namespace::Other | Namespace::Xhtml
                if self.own.is_some() && name.namespace == self.own.as_deref() =>
            {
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
            b"title" => (text(Field::Title, short), 0),
            b"link" => (Role::Link, 0),
            b"description" => (text(Field::Summary, Syntax::Html), step_if(is_atom)),
            b"summary" => (text(Field::Summary, long), step_if(!is_atom)),
            b"subtitle" | b"tagline" if is_atom => (text(Field::Summary, short), STEP),
            b"subtitle" => (text(Field::Summary, short), LAST_RESORT),
            b"content" => (text(Field::Content, long), step_if(!is_atom)),
            b"guid" | b"id" => (
                plain(Value::Permalink),
                step_if(is_atom != (local == b"id")),
            ),
            b"pubdate" | b"published" | b"issued" => (date(Moment::Published), 0),
            b"created" => (date(Moment::Published), STEP),
            b"updated" | b"modified" | b"lastbuilddate" => (date(Moment::Updated), 0),
            b"date" => (date(Moment::Either), LAST_RESORT),
            b"language" => (token(Field::Language), 0),
            b"author" | b"managingeditor" => (Role::Person(Part::Author), 0),
            b"category" => (Role::Category, 0),
            b"enclosure" => (Role::Enclosure, 0),
            b"image" => (Role::Image(Field::Image), 0),
            b"logo" => (token(Field::Image), 0),
            b"icon" => (token(Field::Image), LAST_RESORT),
            b"source" => (Role::Source, 0),
            b"contributor" => (Role::Person(Part::Contributor), 0),
            b"webmaster" => (Role::Person(Part::Author), STAND_IN),
            b"rights" | b"copyright" => (text(Field::Rights, short), 0),
            b"generator" => (text(Field::Generator, Syntax::Text), 0),
            b"comments" => (token(Field::Comments), 0),
            b"ttl" => (token(Field::Ttl), 0),
            // These have no children. If they seem to, they were not closed.
            b"docs" | b"cloud" | b"br" | b"hr" | b"img" | b"meta" => (Role::Wrapper, 0),
            _ => return None,
        };
        Some((role, rank + demotion))
    }
}

fn extension_role(namespace: Namespace, local: &[u8]) -> Option<(Role, Rank)> {
    use Namespace::{
        Admin, Chapters, Content, DublinCore, Itunes, Media, Podcast, Syndication, Xhtml,
    };
    let prose = |field| text(field, Syntax::Unknown);
    Some(match (namespace, local) {
        (Content, b"encoded") => (text(Field::Content, Syntax::Html), OWN),
        (Xhtml, b"body") => (text(Field::Content, Syntax::Xhtml), GENERAL),
        (Namespace::Enclosure, b"enclosure") => (Role::Enclosure, GENERAL),
        (Syndication, b"updateperiod") => (token(Field::UpdatePeriod), GENERAL),
        (Syndication, b"updatefrequency") => (token(Field::UpdateFrequency), GENERAL),
        (Admin, b"generatoragent") => (Role::Resource(Field::Generator), GENERAL),

        (DublinCore, b"title") => (prose(Field::Title), GENERAL),
        (DublinCore, b"description" | b"abstract") => (prose(Field::Summary), GENERAL),
        (DublinCore, b"creator" | b"author") => (Role::Person(Part::Author), GENERAL),
        (DublinCore, b"contributor") => (Role::Person(Part::Contributor), GENERAL),
        (DublinCore, b"rights") => (prose(Field::Rights), GENERAL),
        (DublinCore, b"subject") => (Role::Text(Value::Category, Syntax::Unknown), GENERAL),
        (DublinCore, b"identifier") => (token(Field::Id), GENERAL),
        (DublinCore, b"language") => (token(Field::Language), GENERAL),
        (DublinCore, b"issued") => (date(Moment::Published), GENERAL),
        (DublinCore, b"modified") => (date(Moment::Updated), GENERAL),
        (DublinCore, b"date") => (date(Moment::Either), GENERAL + STEP),
        (DublinCore, b"created") => (date(Moment::Published), GENERAL + 2 * STEP),

        (Itunes | Media, b"title") => (prose(Field::Title), MEDIA),
        (Itunes, b"summary") | (Media, b"description") => (prose(Field::Summary), MEDIA),
        (Itunes, b"subtitle") => (prose(Field::Summary), MEDIA + STEP),
        (Itunes, b"author") => (Role::Person(Part::Author), MEDIA),
        (Itunes, b"owner") => (Role::Person(Part::Author), MEDIA + STEP),
        (Media, b"credit") => (Role::Credit, MEDIA + STEP),
        (Itunes | Media, b"category") => (Role::Category, MEDIA),
        (Itunes, b"image") => (Role::Image(Field::Cover), MEDIA),
        (Media, b"thumbnail") => (Role::Image(Field::Thumbnail), MEDIA + STEP),
        (Media, b"content") => (Role::Enclosure, MEDIA),
        (Itunes | Media, b"keywords") => (prose(Field::Keywords), MEDIA),
        (Media, b"copyright") => (prose(Field::Rights), MEDIA),

        (Itunes, b"new-feed-url") => (token(Field::Moved), MEDIA),
        (Itunes, b"duration") => (token(Field::Duration), MEDIA),
        (Itunes, b"explicit") => (token(Field::Explicit), MEDIA),
        (Itunes, b"type" | b"episodetype") => (token(Field::Type), MEDIA),
        (Itunes, b"season") => (token(Field::Season), MEDIA),
        (Itunes, b"episode") => (token(Field::Episode), MEDIA),
        (Podcast, b"season") => (token(Field::Season), MEDIA + STEP),
        (Podcast, b"episode") => (token(Field::Episode), MEDIA + STEP),
        (Podcast, b"guid") => (token(Field::Guid), MEDIA),
        (Podcast, b"person") => (Role::Person(Part::Contributor), MEDIA),
        (Podcast, b"chapters") => (Role::Resource(Field::ChaptersUrl), MEDIA),
        (Podcast, b"transcript") => (Role::Transcript, MEDIA),
        (Chapters, b"chapter") => (Role::Chapter, MEDIA),

        (Media, b"group") | (Chapters, b"chapters") | (Itunes, _) => (Role::Wrapper, MEDIA),
        _ => return None,
    })
}

/// The role of an element whose text is just what it seems.
pub(crate) fn plain(value: Value) -> Role {
    Role::Text(value, Syntax::Text)
}

fn token(field: Field) -> Role {
    plain(Value::Field(field))
}

fn text(field: Field, syntax: Syntax) -> Role {
    Role::Text(Value::Field(field), syntax)
}

fn date(moment: Moment) -> Role {
    plain(Value::Date(moment))
}
