//! `lxp.select`: an iterator of the subtrees that a path matches.

use perilune::task::{Add, Close, Done, Run, Step, Task, Turn};
use perilune::{Error, Flow, IntoLua, Lua, Name, Nil, Obj, Result, Return, Table, Value};
use perilune::{NewTable, WithValues, function};

use super::matcher::{Mark, Matcher, Outcome};
use super::{Open, State, Stream, StreamValues, path};
use crate::lom;
use crate::shared::options::Options;
use crate::shared::reader::Pull;
use crate::shared::source::Source;
use crate::shared::tree::{self, Building};

/// Goes through the elements that a path such as `/rss/channel/item` or `//entry` matches, each as a
/// tree of `lxp.lom`. Nothing else is kept in memory. It raises on bad XML.
///
/// @return fun(): lxp.Element? iterator
/// @return lxp.Stream stream
#[function]
pub fn select<'l>(
    lua: Lua<'l>,
    source: Source<'l>,
    path: &str,
    #[default] opts: Options,
) -> Result<impl IntoLua<'l> + use<'l>> {
    let steps = path::parse(path, opts.separator).map_err(|why| Error::argument(2, why))?;
    let stream = WithValues(Stream::new(&opts, Matcher::new(steps)), source);
    let stream: Obj<Stream> = lua.make(stream)?;
    Ok((stream.bind::<next_match>(), stream, Nil, stream))
}

#[function(name = "select", yields)]
fn next_match<'l>(#[upvalue] this: Obj<'l, Stream>) -> Result<impl Return<'l>> {
    this.borrow()?.check_idle()?;
    if let Some(nested) = this.nested()? {
        let last = nested.raw_len();
        let found: Value = nested.raw_get(last)?;
        match last {
            1 => this.set_nested(None)?,
            _ => nested.raw_set(last, Nil)?,
        }
        return Ok(Flow::Return(found));
    }
    Ok(Flow::Then(Run(Find { is_closed: false }, this)))
}

/// Reads up to the end of the next match that is inside no other.
struct Find {
    /// Whether that match has been closed, and so is the step's reply.
    is_closed: bool,
}

impl Task for Find {
    type Locals<'l> = Obj<'l, Stream>;
    const CACHES_NAMES: bool = true;

    #[inline(always)]
    fn step<'l>(&'l mut self, turn: Turn<'l>, this: Obj<'l, Stream>) -> Result<impl Step<'l>> {
        let stream = turn.borrow_mut(this)?;
        stream.is_running = !self.is_closed;
        let pull = match stream.open()? {
            Some(open) if self.is_closed => {
                let found: Table = turn.reply().to()?;
                keep_nested(this, found, open.matcher.take_marks())?;
                return Ok(Building::Over(Done(Some(found))));
            }
            Some(open) => self.advance(open),
            None => Pull::Over,
        };
        if pull == Pull::Over {
            stream.finish(this)?;
        }
        let State::Open(open) = &mut stream.state else {
            return Ok(Building::Over(Done(None)));
        };
        Ok(match pull {
            Pull::Start => {
                Building::Start(lom::open(open.reader.element(), Name("tag"), Name("attr")))
            }
            Pull::Text => Building::Text(Add(tree::text(open.reader.text_bytes()))),
            Pull::End => Building::End(Close),
            _ => Building::Starved(open.refill(turn.reply(), this)?),
        })
    }

    fn abort<'l>(&mut self, this: Obj<'l, Stream>) {
        Stream::abort(this);
    }
}

impl Find {
    /// Passes over all that is outside a match.
    #[inline(always)]
    fn advance(
        &mut self,
        Open {
            reader, matcher, ..
        }: &mut Open,
    ) -> Pull {
        loop {
            let pull = reader.advance();
            let outcome = match pull {
                Pull::Start => matcher.start(reader.element()),
                Pull::End => matcher.end(),
                Pull::Text => matcher.text(),
                Pull::Starved | Pull::Over => return pull,
            };
            match outcome {
                Outcome::Outside => continue,
                Outcome::Inside => {}
                Outcome::Edge => {
                    reader.want_text(pull == Pull::Start);
                    self.is_closed = pull == Pull::End;
                }
            }
            return pull;
        }
    }
}

/// Finds the matches inside `outer` before the script can change it, and lists them, last first.
fn keep_nested<'l>(this: Obj<'l, Stream>, outer: Table<'l>, marks: Vec<Mark>) -> Result<()> {
    let mut place = marks.iter().filter(|mark| mark.is_match).count();
    if place == 0 {
        return Ok(());
    }
    let lua = outer.value().lua();
    let list = NewTable::new().reserve(place, 0);
    let (nested, ancestors): (Table, Table) = (lua.make(list)?, lua.make([outer])?);
    for mark in marks {
        lua.scope((nested, ancestors), |_, (nested, ancestors)| {
            let node: Value = ancestors
                .raw_get::<Table>(mark.depth)?
                .raw_get(mark.index)?;
            if mark.is_match {
                nested.raw_set(place, node)?;
                place -= 1;
            }
            ancestors.raw_set(mark.depth + 1, node)
        })?;
    }
    this.set_nested(Some(nested))
}
