//! `lxp.events`: an iterator of start tags, text and end tags.

use perilune::task::{Done, Run, Step, Task, Turn};
use perilune::{Args, Either, Flow, IntoLua, Lua, Native, Nil, Obj, Result, Return};
use perilune::{WithValues, function};

use super::{Matcher, State, Stream};
use crate::parser::attributes;
use crate::shared::options::Options;
use crate::shared::reader::Pull;
use crate::shared::source::Source;

/// Goes through a document: `for event, value, attributes in lxp.events(source) do`.
///
/// It gives `"start", name, attributes`, `"text", text` and `"end", name`, and raises on bad XML.
///
/// @return fun(): ("start"|"text"|"end")?, string, table<string|integer, string>? iterator
/// @return lxp.Stream stream
#[function]
pub fn events<'l>(
    lua: Lua<'l>,
    source: Source<'l>,
    #[default] opts: Options,
) -> Result<impl IntoLua<'l>> {
    let stream = WithValues(Stream::new(&opts, Matcher::default()), source);
    let stream: Obj<Stream> = lua.make(stream)?;
    Ok((stream.bind::<NextEvent>(), stream, Nil, stream))
}

/// The iterator's results.
#[derive(IntoLua)]
enum Event<S, E, T> {
    Start(S),
    End(E),
    Text(T),
    Over(Nil),
}

impl Stream {
    /// Moves to the next event. At the end, this frees the parser.
    #[inline(always)]
    fn advance(&mut self, this: Obj<'_, Self>) -> Result<Pull> {
        let pull = self
            .open()?
            .map_or(Pull::Over, |open| open.reader.advance());
        if pull == Pull::Over {
            self.finish(this)?;
        }
        Ok(pull)
    }

    /// The iterator's results for what [`advance`](Self::advance) found.
    #[inline(always)]
    fn event<'l>(&self, pull: Pull) -> impl IntoLua<'l> {
        let State::Open(open) = &self.state else {
            return Event::Over(Nil);
        };
        match pull {
            Pull::Start => {
                let element = open.reader.element();
                Event::Start((c"start", element.name(), attributes::<Self>(element)))
            }
            Pull::End => Event::End((c"end", open.reader.element().name())),
            _ => Event::Text((c"text", open.reader.text())),
        }
    }
}

/// The iterator. Most events are at hand, so it starts a task only when the source must be read.
struct NextEvent;

impl Native for NextEvent {
    const NAME: &'static str = "events";
    const YIELDS: bool = true;

    fn call<'l>(mut args: Args<'l>) -> Result<impl Return<'l>> {
        let this: Obj<Stream> = args.take_upvalue()?;
        let mut stream = this.borrow_mut()?;
        stream.check_idle()?;
        match stream.advance(this)? {
            Pull::Starved => Ok(Flow::Then(Run(Wait, this))),
            pull => args.finish(stream.event(pull)).map(Flow::Return),
        }
    }
}

/// Reads the source until there is an event.
struct Wait;

impl Task for Wait {
    type Locals<'l> = Obj<'l, Stream>;

    fn step<'l>(&'l mut self, turn: Turn<'l>, this: Obj<'l, Stream>) -> Result<impl Step<'l>> {
        let stream = turn.borrow_mut(this)?;
        let pull = stream.advance(this)?;
        stream.is_running = pull == Pull::Starved;
        if let (Pull::Starved, State::Open(open)) = (pull, &mut stream.state) {
            return Ok(Either::A(open.refill(turn.reply(), this)?));
        }
        Ok(Either::B(Done(stream.event(pull))))
    }

    fn abort<'l>(&mut self, this: Obj<'l, Stream>) {
        Stream::abort(this);
    }
}
