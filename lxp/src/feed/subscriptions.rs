//! A list of feeds as Lua's tables, in both directions.

use perilune::{FromLua, IntoLua, NewTable, Result, Seq, Table, Value};
use perilune_feed::{Subscription, Subscriptions};

use super::read::Outcome;
use super::tables::warnings;

impl Outcome for Subscriptions {
    fn table<'l>(&'l self) -> impl IntoLua<'l> {
        let feeds = self.feeds.iter().map(|feed| {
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
            .field("title", self.title.as_deref())
            .field("warnings", warnings(&self.warnings))
    }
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
