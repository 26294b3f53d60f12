//! The task that reads a source into a feed or a list of feeds.

use std::borrow::Cow;

use perilune::task::{Done, Step, Task, Turn};
use perilune::{Either, IntoLua, Lua, OneOf3, Result, Value};
use perilune_feed::{Collector, Error, Feed, HtmlBase, Subscriptions};
use perilune_xml::Parser;

use super::options::{Base, FeedOptions, ListOptions};
use crate::shared::failure::Failure;
use crate::shared::guard::Guard;
use crate::shared::reader::{Fault, Pull, Reader};

/// What a document is read into.
pub trait Outcome: Sized + 'static {
    fn table<'l>(&'l self) -> impl IntoLua<'l>;

    /// The table with its nodes, if any were kept.
    fn with_nodes<'l>(
        &'l self,
        _: &mut Collector<Self>,
        _: &mut Parser,
        _: Lua<'l>,
    ) -> Result<Option<Value<'l>>> {
        Ok(None)
    }
}

pub struct Read<T> {
    reader: Reader,
    collector: Collector<T>,
    /// What is done to the result.
    finish: fn(&mut T),
    /// Kept here so that the last step can borrow it.
    outcome: Option<Result<T, Fault>>,
}

impl Read<Feed> {
    pub fn feed(options: FeedOptions) -> Read<Feed> {
        let mut read = Read::new(options.common, Collector::new);
        if options.base == Some(Base::Entry) {
            read.collector.set_html_base(HtmlBase::Entry);
        }
        #[cfg(feature = "dom")]
        if options.nodes {
            read.collector.keep_nodes(&mut read.reader.parser);
        }
        if options.sanitize {
            read.finish = Feed::sanitize;
        }
        read
    }
}

impl Read<Subscriptions> {
    pub fn subscriptions(options: ListOptions) -> Read<Subscriptions> {
        Read::new(options, Collector::subscriptions)
    }
}

impl<T> Read<T> {
    fn new(mut options: ListOptions, collector: fn(&mut Parser) -> Collector<T>) -> Read<T> {
        options.reading.recover.get_or_insert(true);
        let mut reader = Reader::new(&options.reading);
        let mut collector = collector(&mut reader.parser);
        if let Some(url) = &options.url {
            collector.set_url(url);
        }
        Read {
            reader,
            collector,
            finish: |_| {},
            outcome: None,
        }
    }

    /// Uses the input so far. `None` asks for more.
    fn collect(&mut self) -> Option<Result<T, Fault>> {
        if self.collector.is_json() {
            return match self.reader.fault() {
                Some(fault) => Some(Err(fault.clone())),
                None => (self.collector.read_json(&mut self.reader.parser))
                    .map_err(refusal)
                    .transpose(),
            };
        }
        let has_ended = self.reader.fault().is_some() || self.reader.parser.was_finished();
        if !self.collector.is_ready() && !has_ended {
            return None;
        }
        let (collector, mut verdict) = (&mut self.collector, Ok(()));
        let pull = self.reader.drain(|parser, mut guard| {
            while verdict.is_ok() {
                parser.set_wanted(match guard {
                    Some(_) => Guard::WANTED,
                    None => collector.wanted(),
                });
                parser.advance()?;
                let Some(event) = parser.event() else {
                    break;
                };
                if let Some(guard) = &mut guard {
                    guard.check(parser)?;
                }
                verdict = collector.add(event, parser);
            }
            Ok(())
        });
        match verdict {
            Err(error) => Some(Err(refusal(error))),
            Ok(()) => (pull == Pull::Over).then(|| self.conclude()),
        }
    }

    fn conclude(&mut self) -> Result<T, Fault> {
        let Some(fault) = self.reader.fault().cloned() else {
            return self.collector.finish(&self.reader.parser).map_err(refusal);
        };
        // Any fault but the engine's is the guard's or the source's.
        Err(match (self.reader.parser.error(), fault) {
            (Some(error), Fault::Document(failure)) if failure == error.into() => {
                refusal(self.collector.explain(error))
            }
            (_, fault) => fault,
        })
    }
}

impl<T: Outcome> Task for Read<T> {
    type Locals<'l> = Value<'l>;
    const CACHES_NAMES: bool = true;

    fn step<'l>(&'l mut self, turn: Turn<'l>, source: Value<'l>) -> Result<impl Step<'l>> {
        let Some(mut outcome) = self.collect() else {
            let inspect = |bytes: &[u8]| self.collector.inspect(bytes);
            let refill = self.reader.refill_seeing(turn.reply(), source, inspect);
            return refill.map(Either::A);
        };
        outcome.iter_mut().for_each(self.finish);
        Ok(Either::B(Done(match &*self.outcome.insert(outcome) {
            Ok(result) => {
                let parser = &mut self.reader.parser;
                match result.with_nodes(&mut self.collector, parser, source.lua())? {
                    Some(table) => OneOf3::A(table),
                    None => OneOf3::B(result.table()),
                }
            }
            Err(fault) => OneOf3::C(fault),
        })))
    }
}

fn refusal(error: Error) -> Fault {
    match error {
        Error::Xml(error) => Fault::Document(error.into()),
        Error::InvalidJson(message, position) => Fault::Document(Failure::at(message, position)),
        other => Fault::Source(other.to_string()),
    }
}

/// A page's text, in the encoding that it seems to have.
pub fn decode(page: &[u8]) -> Cow<'_, str> {
    // UTF-16 without a byte-order mark may be valid UTF-8.
    let is_wide = matches!(page, [0, _, ..] | [_, 0, _, 0, ..]);
    if !is_wide && let Ok(text) = str::from_utf8(page) {
        return text.trim_start_matches('\u{FEFF}').into();
    }
    let mut parser = Parser::new();
    parser.set_recover(true);
    parser.feed(page);
    parser.finish();
    match parser.plain_text() {
        Ok(Some(text)) => text.as_str().to_owned().into(),
        _ => String::from_utf8_lossy(page),
    }
}
