//! Reads a whole document into tables. `lxp.lom` and `lxp.totable` differ only in a node's shape.

use perilune::task::{Add, Close, Done, Run, Step, Task, Turn};
use perilune::{Either, FromArgs, Handle, IntoLua, Name, Result, Return, Value};
use perilune_xml::Element;

use crate::shared::failure::warnings;
use crate::shared::options::Options;
use crate::shared::reader::{Fault, Pull, Reader, Refill};
use crate::shared::source::Source;

/// What a node looks like, apart from its list of children.
pub trait Shape: 'static {
    /// The keys that every node has, as ready Lua values.
    type Keys<'l>: Handle<'l> + FromArgs<'l>;

    /// The step that opens an element's node.
    fn open<'l>(element: Element<'l>, keys: Self::Keys<'l>) -> impl Step<'l>;
}

/// A step in building tables from a document.
#[derive(Step)]
pub enum Building<'l, S, T, R> {
    Start(S),
    Text(Add<T>),
    End(Close),
    Starved(Refill<'l>),
    Over(Done<R>),
}

/// What a function that reads a whole document returns.
#[derive(IntoLua)]
pub enum Parsed<'l, R, W> {
    Failed(&'l Fault),
    /// The root, and the list of warnings.
    Recovered(R, W),
    Whole(R),
}

/// Returns the root, and in recovery the warnings; or nil, a message and a position.
pub fn parse<'l, S: Shape>(
    source: Value<'l>,
    options: Options,
    keys: impl IntoLua<'l>,
) -> Result<impl Return<'l>> {
    let source: Source = source.to().map_err(|_| {
        // In LuaExpat's words.
        let expected = "expected a string, a table, a function or a file";
        format!(
            "Bad argument #1 to parse: {expected}, but got {}",
            source.kind()
        )
    })?;
    let task = Build::<S> {
        reader: Reader::new(&options),
        lists_warnings: options.recover == Some(true),
        is_closed: false,
        shape: std::marker::PhantomData,
    };
    Ok(Run(task, (source, keys)))
}

/// Whether this looks like the white space between two tags, which recurs as names do.
#[inline(always)]
fn is_indentation(bytes: &[u8]) -> bool {
    (1..=32).contains(&bytes.len()) && bytes[0] == b'\n' && bytes[bytes.len() - 1] <= b' '
}

/// A piece of text, from the cache of names if it is indentation.
#[inline(always)]
pub fn text<'l>(text: &[u8]) -> impl IntoLua<'l> {
    match is_indentation(text) {
        true => Either::A(Name(text)),
        false => Either::B(text),
    }
}

struct Build<S> {
    reader: Reader,
    lists_warnings: bool,
    /// Whether the root has been closed, and so is the step's reply.
    is_closed: bool,
    shape: std::marker::PhantomData<S>,
}

impl<S: Shape> Task for Build<S> {
    type Locals<'l> = (Value<'l>, S::Keys<'l>);
    const CACHES_NAMES: bool = true;

    #[inline(always)]
    fn step<'l>(
        &'l mut self,
        turn: Turn<'l>,
        (source, keys): Self::Locals<'l>,
    ) -> Result<impl Step<'l>> {
        loop {
            return Ok(match self.reader.advance() {
                Pull::Start => Building::Start(S::open(self.reader.element(), keys)),
                Pull::Text => Building::Text(Add(text(self.reader.text_bytes()))),
                // A reply lasts for one step, so the root stays open until all after it is checked.
                Pull::End if self.reader.parser.depth() == 0 => continue,
                Pull::End => Building::End(Close),
                Pull::Starved => Building::Starved(self.reader.refill(turn.reply(), source)?),
                Pull::Over if !self.is_closed && self.reader.fault().is_none() => {
                    self.is_closed = true;
                    Building::End(Close)
                }
                Pull::Over => Building::Over(Done(self.results(turn.reply().get(0)))),
            });
        }
    }
}

impl<S> Build<S> {
    fn results<'l>(&'l self, root: Option<Value<'l>>) -> impl IntoLua<'l> {
        match self.reader.fault() {
            Some(fault) => Parsed::Failed(fault),
            None if self.lists_warnings => {
                Parsed::Recovered(root, warnings(self.reader.parser.warnings()))
            }
            None => Parsed::Whole(root),
        }
    }
}
