//! `lxp.feed`: reads a source with `perilune-feed`, and gives the result as tables.

mod options;
mod parse;
mod read;
mod subscriptions;
mod tables;

pub use module::MODULE;

/// Reads RSS, Atom, JSON Feed and OPML, as publishers really serve them.
#[perilune::module(name = "lxp.feed", definitions = include_str!("feed.d.lua"))]
mod module {
    use perilune::task::Run;
    use perilune::{Error, IntoLua, Result, Return, Seq};

    use super::options::{FeedOptions, ListOptions};
    use super::parse::Parse;
    use super::read::decode;
    use super::subscriptions::{List, ReadList};
    use super::tables::discovered;
    use crate::shared::source::Source;

    /// Reads a feed of any version of RSS, Atom or JSON Feed, and repairs damaged XML unless
    /// `opts.recover` is false. Anything else gives nil and a message that names the cause.
    ///
    /// @param source lxp.Source
    /// @param opts? lxp.feed.Options
    /// @return lxp.feed.Feed? feed
    /// @return string? message
    /// @return integer? line of a fault in the XML or JSON
    /// @return integer? column
    /// @return integer? position
    #[function(yields)]
    fn parse<'l>(source: Source<'l>, #[default] opts: FeedOptions) -> impl Return<'l> {
        Run(Parse::new(opts), source)
    }

    /// Reads the feeds that an OPML file lists, as forgivingly as `parse` reads a feed.
    ///
    /// @param source lxp.Source
    /// @param opts? lxp.feed.ListOptions
    /// @return lxp.feed.Subscriptions? list
    /// @return string? message
    /// @return integer? line of a fault in the XML
    /// @return integer? column
    /// @return integer? position
    #[function(yields)]
    fn subscriptions<'l>(source: Source<'l>, #[default] opts: ListOptions) -> impl Return<'l> {
        Run(ReadList::new(opts), source)
    }

    /// Writes a list of feeds as OPML 2.0.
    ///
    /// @param list lxp.feed.Subscriptions
    /// @return string opml
    #[function]
    fn opml(list: List) -> Result<String> {
        let written = list.0.to_opml();
        written.map_err(|error| Error::argument(1, error.to_string()))
    }

    /// HTML as plain text for a terminal or a notification. Each paragraph and list item is a line.
    /// There are no scripts, and no control characters but the line feed.
    ///
    /// @param html string
    /// @return string text
    #[function]
    fn text(html: &[u8]) -> String {
        perilune_feed::plain_text(&decode(html))
    }

    /// The feeds that a page names.
    ///
    /// @param html string
    /// @param url? string where the page came from, to resolve its links against
    /// @return { url: string, type: string?, title: string? }[] feeds
    #[function]
    fn discover<'l>(html: &[u8], url: Option<&[u8]>) -> impl IntoLua<'l> + use<'l> {
        let url = url.map(String::from_utf8_lossy);
        let feeds = perilune_feed::discover(&decode(html), url.as_deref());
        Seq(feeds.into_iter().map(discovered))
    }
}
