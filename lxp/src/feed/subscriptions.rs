//! A list of feeds as Lua's tables, in both directions.

use perilune::task::{Done, Step, Task, Turn};
use perilune::{FromLua, IntoLua, NewTable, Result, Seq, Table, Value};
use perilune_feed::{Collector, Subscription, Subscriptions};

use super::options::ListOptions;
use super::read::Read;
use super::tables::warnings;
use crate::shared::reader::{Fault, Refill};

#[derive(Step)]
enum Listing<'l, T> {
    Starved(Refill<'l>),
    Refused(Done<&'l Fault>),
    Finished(Done<T>),
}

/// The task of `feed.subscriptions`.
pub struct ReadList {
    read: Read<Subscriptions>,
    /// Kept here so that the last step can borrow it.
    outcome: Option<Result<Subscriptions, Fault>>,
}

impl ReadList {
    pub fn new(options: ListOptions) -> ReadList {
        let read = Read::new(options, Collector::subscriptions);
        ReadList {
            read,
            outcome: None,
        }
    }
}

impl Task for ReadList {
    type Locals<'l> = Value<'l>;

    fn step<'l>(&'l mut self, turn: Turn<'l>, source: Value<'l>) -> Result<impl Step<'l>> {
        let Some(outcome) = self.read.collect() else {
            return self.read.refill(turn, source).map(Listing::Starved);
        };
        Ok(match &*self.outcome.insert(outcome) {
            Ok(list) => Listing::Finished(Done(table(list))),
            Err(fault) => Listing::Refused(Done(fault)),
        })
    }
}

fn table<'l>(list: &'l Subscriptions) -> impl IntoLua<'l> {
    let feeds = list.feeds.iter().map(|feed| {
        NewTable::new()
            .pairs([
                ("url", Some(feed.url.as_str())),
                ("title", feed.title.as_deref()),
                ("link", feed.link.as_deref()),
                ("description", feed.description.as_deref()),
            ])
            .field("folders", Seq(feed.folders.iter().map(String::as_str)))
    });
    NewTable::new()
        .items(feeds)
        .field("title", list.title.as_deref())
        .field("warnings", warnings(&list.warnings))
}

/// The argument of `feed.opml`.
pub struct List(pub Subscriptions);

/// Other keys are the program's own, such as when it last fetched the feed.
#[derive(FromLua)]
struct Item {
    url: String,
    title: Option<String>,
    link: Option<String>,
    description: Option<String>,
    folders: Option<Vec<String>>,
}

impl<'l> FromLua<'l> for List {
    fn from_lua(value: Value<'l>) -> Result<Self> {
        let mut list = Subscriptions::default();
        list.title = value.to::<Table>()?.field("title")?;
        for item in value.to::<Vec<Item>>()? {
            let mut feed = Subscription::new(item.url);
            (feed.title, feed.link, feed.description) = (item.title, item.link, item.description);
            feed.folders = item.folders.unwrap_or_default();
            list.feeds.push(feed);
        }
        Ok(List(list))
    }
}
