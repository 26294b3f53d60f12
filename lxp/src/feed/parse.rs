//! `feed.parse`: reads a source, and then makes the table of one entry in each step.

use perilune::task::{Add, Close, Done, Open, Step, Task, Turn};
use perilune::{Result, Value};
use perilune_feed::{Collector, Entry, HtmlBase, LazyFeed};

use super::options::{Base, FeedOptions};
use super::read::Read;
use super::tables::{self, EntryTable};
use crate::shared::reader::{Fault, Refill};

#[derive(Step)]
enum Parsing<'l> {
    Starved(Refill<'l>),
    OpenEntries(Open<()>),
    Entry(Add<EntryTable<'l>>),
    CloseEntries(Close),
    Refused(Done<&'l Fault>),
    Finished(Done<Value<'l>>),
}

pub struct Parse {
    read: Read<LazyFeed>,
    sanitize: bool,
    outcome: Option<Result<LazyFeed, Fault>>,
    /// Kept here so that a step can borrow it.
    entry: Option<Entry>,
    /// Whether the list of entries has been closed, and so is the step's reply.
    is_closed: bool,
    /// Those of the entries, if they are kept.
    #[cfg(feature = "dom")]
    nodes: Vec<perilune_dom::Node>,
}

impl Parse {
    pub fn new(options: FeedOptions) -> Box<Parse> {
        let mut read = Read::new(options.common, Collector::lazy);
        if options.base == Some(Base::Entry) {
            read.collector.set_html_base(HtmlBase::Entry);
        }
        #[cfg(feature = "dom")]
        if options.nodes {
            read.collector.keep_nodes(&mut read.reader.parser);
        }
        Box::new(Parse {
            read,
            sanitize: options.sanitize,
            outcome: None,
            entry: None,
            is_closed: false,
            #[cfg(feature = "dom")]
            nodes: Vec::new(),
        })
    }
}

impl Task for Box<Parse> {
    type Locals<'l> = Value<'l>;
    const CACHES_NAMES: bool = true;

    fn step<'l>(&'l mut self, turn: Turn<'l>, source: Value<'l>) -> Result<impl Step<'l>> {
        let this = &mut **self;
        if this.outcome.is_none() {
            this.outcome = this.read.collect();
            match &this.outcome {
                None => return this.read.refill(turn, source).map(Parsing::Starved),
                Some(Ok(_)) => return Ok(Parsing::OpenEntries(Open(()))),
                Some(Err(_)) => {}
            }
        }
        let lazy = match this.outcome.as_mut().ok_or("the feed is not read yet")? {
            Ok(lazy) => lazy,
            Err(fault) => return Ok(Parsing::Refused(Done(fault))),
        };
        // The last entry goes first, so that the next can have its memory.
        this.entry = None;
        if let Some(entry) = lazy.next_entry() {
            let entry = this.entry.insert(entry);
            if this.sanitize {
                entry.sanitize();
            }
            #[cfg(feature = "dom")]
            this.nodes.extend(entry.node);
            return Ok(Parsing::Entry(Add(EntryTable(entry))));
        }
        if !std::mem::replace(&mut this.is_closed, true) {
            return Ok(Parsing::CloseEntries(Close));
        }
        if this.sanitize {
            lazy.feed.sanitize();
        }
        let entries = turn.reply().get(0).ok_or("the entries are lost")?;
        let feed: Value = source.lua().make(tables::feed(&lazy.feed, entries))?;
        #[cfg(feature = "dom")]
        if let Some(document) = (this.read.collector).take_document(&mut this.read.reader.parser) {
            add_nodes(feed, document, lazy.feed.node, &this.nodes)?;
        }
        Ok(Parsing::Finished(Done(feed)))
    }
}

#[cfg(feature = "dom")]
fn add_nodes(
    feed: Value<'_>,
    document: perilune_dom::Document,
    own: Option<perilune_dom::Node>,
    of_entries: &[perilune_dom::Node],
) -> Result<()> {
    use perilune::Table;

    use crate::dom::{adopt, value};

    let (lua, feed): (_, Table) = (feed.lua(), feed.to()?);
    let (document, entries): (_, Table) = (adopt(lua, document)?, feed.get("entries")?);
    feed.set("node", own.map(|node| value(document, node)).transpose()?)?;
    for (number, &node) in (1..).zip(of_entries) {
        lua.scope((document, entries), |_, (document, entries)| {
            entries
                .get::<Table>(number)?
                .set("node", value(document, node)?)
        })?;
    }
    Ok(())
}
