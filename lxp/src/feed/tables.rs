//! A feed as Lua's tables.

use perilune::{Either, IntoLua, Name, NewTable, Push, Seq, Value};
use perilune_feed::{Decimal, Entry, Episode, Feed, Link, Person, Show, Tag, Warning};

use crate::shared::failure::warning;

pub fn feed<'l>(feed: &'l Feed, entries: Value<'l>) -> impl IntoLua<'l> {
    NewTable::new()
        .pairs(present([
            ("format", Some(feed.format.name())),
            ("id", feed.id.as_deref()),
            ("title", feed.title.as_deref()),
            ("link", feed.link.as_deref()),
            ("description", feed.description.as_deref()),
            ("language", feed.language.as_deref()),
            ("image", feed.image.as_deref()),
            ("rights", feed.rights.as_deref()),
            ("generator", feed.generator.as_deref()),
            ("self", feed.self_url.as_deref()),
            ("next", feed.next.as_deref()),
            ("hub", feed.hub.as_deref()),
            ("moved", feed.moved.as_deref()),
        ]))
        .field("updated", feed.updated)
        .field("ttl", feed.ttl)
        .field("podcast", feed.podcast.as_ref().map(show))
        .field("authors", persons(&feed.authors))
        .field("contributors", persons(&feed.contributors))
        .field("links", links(&feed.links))
        .field("tags", tags(&feed.tags))
        .field("entries", entries)
        .field("warnings", warnings(&feed.warnings))
}

pub struct EntryTable<'l>(pub &'l Entry);

impl<'l> IntoLua<'l> for EntryTable<'l> {
    fn into_lua(self) -> impl Push<'l> {
        let EntryTable(entry) = self;
        let enclosures = entry.enclosures.iter().map(|file| {
            NewTable::new()
                .field(Name("url"), file.url.as_str())
                .field(Name("type"), file.media_type.as_deref().map(Name))
                .field(Name("length"), file.length)
        });
        let source = entry.source.as_ref().map(|source| {
            NewTable::new()
                .field(Name("title"), source.title.as_deref())
                .field(Name("url"), source.url.as_deref())
        });
        let categories = entry.categories.iter().map(|text| Name(text.as_str()));
        let table = NewTable::new()
            .pairs(present([
                ("id", entry.id.as_deref()),
                ("key", Some(&entry.key)),
                ("title", entry.title.as_deref()),
                ("link", entry.link.as_deref()),
                ("summary", entry.summary.as_deref()),
                ("content", entry.content.as_deref()),
                ("image", entry.image.as_deref()),
                ("comments", entry.comments.as_deref()),
                ("rights", entry.rights.as_deref()),
                ("raw_published", entry.raw_published.as_deref()),
                ("raw_updated", entry.raw_updated.as_deref()),
            ]))
            .pairs(present([
                ("published", entry.published),
                ("updated", entry.updated),
            ]))
            .pairs(present([("source", source)]))
            .pairs(present([(
                "podcast",
                entry.podcast.as_deref().map(episode),
            )]))
            .field(Name("authors"), persons(&entry.authors))
            .field(Name("contributors"), persons(&entry.contributors))
            .field(Name("links"), links(&entry.links))
            .field(Name("tags"), tags(&entry.tags))
            .field(Name("categories"), Seq(categories))
            .field(Name("enclosures"), Seq(enclosures));
        owning_nothing(table.into_lua())
    }
}

fn show<'l>(show: &'l Show) -> impl IntoLua<'l> {
    NewTable::new()
        .pairs(present([
            ("image", show.image.as_deref()),
            ("type", show.kind.as_deref()),
            ("guid", show.guid.as_deref()),
        ]))
        .field("explicit", show.explicit)
}

fn episode<'l>(episode: &'l Episode) -> impl IntoLua<'l> {
    let chapters = episode.chapters.iter().map(|chapter| {
        NewTable::new()
            .field(Name("start"), number(chapter.start))
            .field(Name("title"), chapter.title.as_deref())
    });
    let transcripts = episode.transcripts.iter().map(|file| {
        NewTable::new().pairs(present([
            ("url", Some(file.url.as_str())),
            ("type", file.media_type.as_deref()),
            ("language", file.language.as_deref()),
        ]))
    });
    NewTable::new()
        .pairs(present([
            ("duration", episode.duration.map(Either::A)),
            ("season", episode.season.map(Either::A)),
            ("episode", episode.episode.map(number)),
        ]))
        .pairs(present([
            ("type", episode.kind.as_deref()),
            ("chapters_url", episode.chapters_url.as_deref()),
        ]))
        .pairs(present([("explicit", episode.explicit)]))
        .field(Name("chapters"), Seq(chapters))
        .field(Name("transcripts"), Seq(transcripts))
}

fn number(number: Decimal) -> Either<u64, f64> {
    number.whole().map_or(Either::B(number.to_f64()), Either::A)
}

fn persons<'l>(persons: &'l [Person]) -> impl IntoLua<'l> {
    Seq(persons.iter().map(|person| {
        NewTable::new().pairs(present([
            ("name", person.name.as_deref().map(Name)),
            ("email", person.email.as_deref().map(Name)),
            ("url", person.url.as_deref().map(Name)),
        ]))
    }))
}

fn links<'l>(links: &'l [Link]) -> impl IntoLua<'l> {
    Seq(links.iter().map(|link| {
        NewTable::new()
            .field(Name("url"), link.url.as_str())
            .field(Name("rel"), Name(link.rel.as_str()))
            .pairs(present([
                ("type", link.media_type.as_deref()),
                ("title", link.title.as_deref()),
            ]))
    }))
}

fn tags<'l>(tags: &'l [Tag]) -> impl IntoLua<'l> {
    Seq(tags.iter().map(|tag| {
        NewTable::new()
            .field(Name("term"), Name(tag.term.as_str()))
            .pairs(present([
                ("label", tag.label.as_deref().map(Name)),
                ("scheme", tag.scheme.as_deref().map(Name)),
            ]))
    }))
}

pub fn warnings<'l>(warnings: &'l [Warning]) -> impl IntoLua<'l> {
    let each = warnings.iter();
    Seq(each.map(|one| warning(&one.message, one.position)))
}

pub fn discovered<'l>(link: Link) -> impl IntoLua<'l> {
    NewTable::new()
        .field("url", link.url)
        .field("type", link.media_type)
        .field("title", link.title)
}

/// The fields that have a value. It knows their number, so that a table is no larger than they need.
/// Unlike an array's own iterator it has nothing to drop, which lets names come from their cache.
fn present<V, const N: usize>(
    mut fields: [(&'static str, Option<V>); N],
) -> impl Iterator<Item = (Name<'static>, V)> {
    let count = fields.iter().filter(|(_, value)| value.is_some()).count();
    let mut next = 0;
    (0..count).map(move |_| {
        loop {
            let (name, value) = &mut fields[next];
            next += 1;
            if let Some(value) = value.take() {
                break (Name(*name), value);
            }
        }
    })
}

/// Does not compile for values that would be pushed without the cache of names.
fn owning_nothing<P>(values: P) -> P {
    const { assert!(!std::mem::needs_drop::<P>()) };
    values
}
