//! Reads a source into a feed or a list of feeds.

use std::borrow::Cow;

use perilune::task::Turn;
use perilune::{Result, Value};
use perilune_feed::{Collector, Error};
use perilune_xml::Parser;

use super::options::ListOptions;
use crate::shared::failure::Failure;
use crate::shared::guard::Guard;
use crate::shared::reader::{Fault, Pull, Reader, Refill};

/// One document being read. It belongs in a task, which has the source as a local.
pub struct Read<T> {
    pub reader: Reader,
    pub collector: Collector<T>,
}

impl<T> Read<T> {
    pub fn new(mut options: ListOptions, collector: fn(&mut Parser) -> Collector<T>) -> Read<T> {
        options.reading.recover.get_or_insert(true);
        let mut reader = Reader::new(&options.reading);
        let mut collector = collector(&mut reader.parser);
        if let Some(url) = &options.url {
            collector.set_url(url);
        }
        Read { reader, collector }
    }

    /// The step that gets more from the source.
    pub fn refill<'l>(&mut self, turn: Turn<'l>, source: Value<'l>) -> Result<Refill<'l>> {
        let inspect = |bytes: &[u8]| self.collector.inspect(bytes);
        self.reader.refill_seeing(turn.reply(), source, inspect)
    }

    /// Uses the input so far. `None` asks for a [`refill`](Self::refill).
    pub fn collect(&mut self) -> Option<Result<T, Fault>> {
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
            loop {
                let wanted = match guard {
                    Some(_) => Guard::WANTED,
                    None => collector.wanted(),
                };
                if wanted != parser.wanted() {
                    parser.set_wanted(wanted);
                }
                parser.advance()?;
                let Some(event) = parser.event() else {
                    break;
                };
                if let Some(guard) = &mut guard {
                    guard.check(parser)?;
                }
                if let Err(error) = collector.add(event, parser) {
                    verdict = Err(error);
                    break;
                }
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
