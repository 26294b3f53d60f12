//! `lxp.feed`: reads a source with `perilune-feed`, and gives the feed as tables.

pub use module::MODULE;
use perilune::task::{Done, Step, Task, Turn};
use perilune::{Either, FromLua, IntoLua, NewTable, Push, Result, Seq, Str, Table, Value, Varargs};
use perilune_feed::{Collector, Entry, Error, Feed, Person};
use perilune_xml::{Event, Kind};

use crate::shared::failure::warning;
use crate::shared::options::Options;
use crate::shared::reader::{Fault, Pull, Reader, Refill};

/// Reads RSS and Atom feeds, as publishers really serve them.
#[perilune::module(name = "lxp.feed", definitions = include_str!("feed.d.lua"))]
mod module {
    use perilune::Return;
    use perilune::task::Run;

    use super::{FeedOptions, Read};
    use crate::shared::source::Source;

    /// Reads a feed of any version of RSS or Atom, and repairs damaged XML unless `opts.recover` is
    /// false. Anything else gives nil and a message that names the cause.
    ///
    /// @param source lxp.Source
    /// @param opts? lxp.feed.Options
    /// @return lxp.feed.Feed? feed
    /// @return string? message
    /// @return integer? line of a fault in the XML
    /// @return integer? column
    /// @return integer? position
    #[function(yields)]
    fn parse<'l>(source: Source<'l>, #[default] opts: FeedOptions) -> impl Return<'l> {
        Run(Read::new(opts), source)
    }
}

#[derive(Default)]
struct FeedOptions {
    reading: Options,
    url: Option<String>,
}

impl<'l> FromLua<'l> for FeedOptions {
    fn from_lua(value: Value<'l>) -> Result<Self> {
        let table: Table = value.to()?;
        table.deny_unknown(&["url", "recover", "encoding", "limits", "threat"])?;
        let url: Option<Str> = table.field("url")?;
        Ok(FeedOptions {
            reading: Options::read(table, true)?,
            url: url.map(|url| String::from_utf8_lossy(url.as_bytes()).into_owned()),
        })
    }
}

struct Read {
    reader: Reader,
    collector: Collector,
    /// Whether a guard is watching, which must see every kind of event.
    is_guarded: bool,
    has_ended: bool,
    /// Kept here so that the last step can borrow it.
    outcome: Option<Result<Feed, Fault>>,
}

impl Read {
    fn new(FeedOptions { mut reading, url }: FeedOptions) -> Read {
        reading.recover.get_or_insert(true);
        let mut reader = Reader::new(&reading);
        let mut collector = Collector::new(&mut reader.parser);
        if let Some(url) = url {
            collector.set_url(&url);
        }
        let is_guarded = reader.parser.wanted().contains(Kind::Comment);
        Read {
            reader,
            collector,
            is_guarded,
            has_ended: false,
            outcome: None,
        }
    }

    /// Takes the events of the input so far. `None` asks for more input.
    fn collect(&mut self) -> Option<Result<Feed, Fault>> {
        while self.collector.is_ready() || self.has_ended {
            if !self.is_guarded {
                self.reader.parser.set_wanted(self.collector.wanted());
            }
            let event = match (self.reader.advance(), self.reader.parser.event()) {
                (Pull::Starved, _) => break,
                (Pull::Over, _) => return Some(self.conclude()),
                (Pull::Text, Some(event @ Event::SkippedEntity(_))) => event,
                (Pull::Text, _) => Event::Text(self.reader.text()),
                (Pull::Start, _) => Event::StartElement(self.reader.element()),
                (Pull::End, _) => Event::EndElement(self.reader.element()),
            };
            if let Err(error) = self.collector.add(event, &self.reader.parser) {
                return Some(Err(refusal(error)));
            }
        }
        None
    }

    fn conclude(&mut self) -> Result<Feed, Fault> {
        let Some(fault) = self.reader.fault().cloned() else {
            return self.collector.finish(&self.reader.parser).map_err(refusal);
        };
        // The engine repeats its error. Any other fault is the guard's or the file's.
        Err(match (self.reader.parser.advance(), fault) {
            (Err(error), Fault::Document(failure)) if failure == error.into() => {
                refusal(self.collector.explain(error))
            }
            (_, fault) => fault,
        })
    }

    fn refill<'l>(&mut self, reply: Varargs<'l>, source: Value<'l>) -> Result<Refill<'l>> {
        let step = self.reader.refill_seeing(reply, source, |bytes| {
            self.collector.inspect(bytes);
        })?;
        self.has_ended = self.reader.fault().is_some() || self.reader.parser.was_finished();
        Ok(step)
    }
}

impl Task for Read {
    type Locals<'l> = Value<'l>;

    fn step<'l>(&'l mut self, turn: Turn<'l>, source: Value<'l>) -> Result<impl Step<'l>> {
        let Some(outcome) = self.collect() else {
            return self.refill(turn.reply(), source).map(Either::A);
        };
        Ok(Either::B(Done(match &*self.outcome.insert(outcome) {
            Ok(feed) => Either::A(feed_table(feed)),
            Err(fault) => Either::B(fault),
        })))
    }
}

fn refusal(error: Error) -> Fault {
    match error {
        Error::Xml(error) => Fault::Document(error.into()),
        other => Fault::Source(other.to_string()),
    }
}

fn feed_table<'l>(feed: &'l Feed) -> impl IntoLua<'l> {
    let warnings = feed
        .warnings
        .iter()
        .map(|one| warning(&one.message, one.position));
    NewTable::new()
        .pairs([
            ("format", Some(feed.format.name())),
            ("title", feed.title.as_deref()),
            ("link", feed.link.as_deref()),
            ("description", feed.description.as_deref()),
            ("language", feed.language.as_deref()),
            ("image", feed.image.as_deref()),
        ])
        .field("updated", feed.updated)
        .field("authors", authors(&feed.authors))
        .field("entries", Seq(feed.entries.iter().map(EntryTable)))
        .field("warnings", Seq(warnings))
}

struct EntryTable<'l>(&'l Entry);

impl<'l> IntoLua<'l> for EntryTable<'l> {
    fn into_lua(self) -> impl Push<'l> {
        let EntryTable(entry) = self;
        let enclosures = entry.enclosures.iter().map(|enclosure| {
            NewTable::new()
                .field("url", enclosure.url.as_str())
                .field("type", enclosure.media_type.as_deref())
                .field("length", enclosure.length)
        });
        NewTable::new()
            .pairs([
                ("id", entry.id.as_deref()),
                ("title", entry.title.as_deref()),
                ("link", entry.link.as_deref()),
                ("summary", entry.summary.as_deref()),
                ("content", entry.content.as_deref()),
            ])
            .pairs([("published", entry.published), ("updated", entry.updated)])
            .field("authors", authors(&entry.authors))
            .field(
                "categories",
                Seq(entry.categories.iter().map(String::as_str)),
            )
            .field("enclosures", Seq(enclosures))
            .into_lua()
    }
}

fn authors<'l>(authors: &'l [Person]) -> impl IntoLua<'l> {
    Seq(authors.iter().map(|person| {
        NewTable::new()
            .field("name", person.name.as_deref())
            .field("email", person.email.as_deref())
    }))
}
