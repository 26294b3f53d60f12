//! One call of `parse` or `close`, as a task: each step takes an event and names the call for it.
//!
//! No step owns anything, so none needs a protected call of its own. The parser is free while a
//! callback runs, which may therefore use any method, or yield.

use std::hint::cold_path;

use perilune::task::{Again, Done, Emit, Notify, Run, Step, Task, Turn};
use perilune::{
    Call, Either, Error, Name, Obj, Result, Return, Str, Table, Value, Varargs, WithValues,
};
use perilune_xml::{Event, Kind, Position, TextMode, WINDOW};

use super::callbacks::handler;
use super::{ABORTED, Outcome, Parser, ParserValues, arguments};
use crate::shared::failure::{ENTITY_REFUSED, Failure, NOT_STANDALONE};
use crate::shared::tree;

/// Which method is running.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Parse,
    Close,
}

/// Parses a chunk, or with none ends the document.
#[inline(always)]
pub fn start<'l>(
    goal: Goal,
    this: Obj<'l, Parser>,
    callbacks: Table<'l>,
    chunk: Option<Str<'l>>,
) -> impl Return<'l> {
    let task = Parsing {
        goal,
        has_started: false,
        fed: 0,
        refusal: None,
    };
    let keys = (c"StartElement", c"EndElement", c"CharacterData");
    Run(task, (this, callbacks, chunk, keys))
}

struct Parsing {
    goal: Goal,
    /// Whether this task has set the parser running, and so must see to its state.
    has_started: bool,
    /// How much of the chunk the engine has.
    fed: usize,
    /// The last callback's result decides whether to go on. This is the message if it says no.
    refusal: Option<&'static str>,
}

/// The names of the three main callbacks.
type Keys<'l> = (Value<'l>, Value<'l>, Value<'l>);
type Locals<'l> = (Obj<'l, Parser>, Table<'l>, Option<Str<'l>>, Keys<'l>);

/// The locals, for the paths out of line. Passing them as they come would keep them out of registers.
#[derive(Clone, Copy)]
struct Scene<'l> {
    this: Obj<'l, Parser>,
    table: Table<'l>,
    chunk: Option<Str<'l>>,
    keys: [Value<'l>; 3],
    reply: Varargs<'l>,
}

/// The steps that are not worth a shape of their own: their values are already in Lua.
#[derive(Step)]
enum Rare<'l> {
    Tell(Emit<Value<'l>, Varargs<'l>>),
    /// The callback's result decides whether to go on.
    Ask(Call<Value<'l>, Varargs<'l>>),
    Skip(Again),
}

/// The step for an event. Each of the three main callbacks has code of its own.
#[derive(Step)]
enum Next<'l, S, E, T> {
    Start(S),
    End(E),
    Text(T),
    Over(Done<Outcome<'l>>),
    Rare(Rare<'l>),
}

impl Task for Parsing {
    type Locals<'l> = Locals<'l>;

    const CACHES_NAMES: bool = true;

    #[inline(always)]
    fn step<'l>(&'l mut self, turn: Turn<'l>, locals: Locals<'l>) -> Result<impl Step<'l>> {
        let (this, table, chunk, (start_key, end_key, text_key)) = locals;
        let scene = || Scene {
            this,
            table,
            chunk,
            keys: [start_key, end_key, text_key],
            reply: turn.reply(),
        };
        let parser = match turn.borrow_mut(this) {
            Ok(parser) => parser,
            Err(refusal) => return Ok(Next::Over(Done(self.after_close(scene(), refusal)?))),
        };
        let has_event = if parser.needs_care || turn.is_first() {
            cold_path();
            self.next_with_care(parser, scene())?
        } else {
            self.next(parser, chunk)
        };
        if !has_event {
            cold_path();
            return Ok(Next::Over(Done(self.end(parser, this)?)));
        }
        if !matches!(
            parser.engine.kind(),
            Some(Kind::StartElement | Kind::EndElement | Kind::Text)
        ) {
            cold_path();
            return Ok(Next::Rare(self.rare(parser, scene())?));
        }
        let me = this.value();
        if let Some(text) = parser.engine.text_bytes() {
            let values = (me, tree::text(text));
            return Ok(Next::Text(Notify(handler(table, text_key), values)));
        }
        Ok(match parser.engine.event() {
            Some(Event::StartElement(element)) => {
                let attributes = arguments::attributes::<Self>(element);
                let values = (me, Name(element.name_bytes()), attributes);
                Next::Start(Notify(handler(table, start_key), values))
            }
            Some(Event::EndElement(element)) => Next::End(Notify(
                handler(table, end_key),
                (me, Name(element.name_bytes())),
            )),
            _ => Next::Rare(Rare::Skip(Again)),
        })
    }

    fn abort<'l>(&mut self, (this, ..): Locals<'l>) {
        if !self.has_started {
            return;
        }
        // This only reads and clears a slot that the userdata has, which cannot fail.
        let _ = close_subparser(this);
        if let Ok(mut parser) = this.borrow_mut() {
            parser.fail_here("cannot parse - an earlier call raised an error");
            (parser.is_running, parser.has_raised) = (false, true);
        }
        if self.goal == Goal::Close {
            this.close();
        }
    }
}

impl Parsing {
    /// Finds the next event. There is none when the chunk is used up or the parser has failed.
    #[inline(always)]
    fn next(&mut self, parser: &mut Parser, chunk: Option<Str<'_>>) -> bool {
        matches!(parser.engine.advance(), Ok(Some(_)))
            || self.next_from_rest(parser, chunk.map_or(&[], Str::as_bytes))
    }

    /// [`Parsing::next`], once the engine has given no event.
    #[cold]
    #[inline(never)]
    fn next_from_rest(&mut self, parser: &mut Parser, chunk: &[u8]) -> bool {
        loop {
            if let Some(error) = parser.engine.error() {
                parser.fail(error.into());
                return false;
            }
            if self.fed >= chunk.len() {
                return false;
            }
            self.feed(parser, chunk);
            if let Ok(Some(_)) = parser.engine.advance() {
                return true;
            }
        }
    }

    /// Gives the engine the next window of the chunk.
    #[inline(never)]
    fn feed(&mut self, parser: &mut Parser, chunk: &[u8]) {
        let rest = &chunk[self.fed..];
        let window = &rest[..rest.len().min(WINDOW)];
        self.fed += window.len();
        parser.engine.set_text_mode(match parser.merges_text {
            false => TextMode::Pieces,
            true if window.len() < rest.len() => TextMode::Whole,
            true => TextMode::Merged,
        });
        parser.engine.feed(window);
    }

    /// [`Parsing::next`], at the start, after a callback with a result or a stop, and under a guard.
    #[inline(never)]
    fn next_with_care<'l>(&mut self, parser: &mut Parser, scene: Scene<'l>) -> Result<bool> {
        let Scene {
            this, chunk, reply, ..
        } = scene;
        if !self.has_started {
            if parser.is_running {
                return Err(Error::new(
                    "parser is busy: parse cannot be called until its callback returns",
                ));
            }
            if parser.is_ended && chunk.is_some() {
                return Ok(false);
            }
            self.begin(parser, scene)?;
        }
        if let Some(message) = self.refusal.take() {
            close_subparser(this)?;
            if let Some(breach) = parser
                .guard
                .as_ref()
                .and_then(|guard| guard.borrow().breach())
            {
                parser.fail_here(breach.message);
            }
            if !reply.get(0).is_some_and(Value::is_truthy) {
                parser.fail_here(message);
            }
        }
        if parser.failure.is_some() {
            return Ok(std::mem::take(&mut parser.owes_end) && parser.engine.advance().is_ok());
        }
        parser.needs_care = parser.guard.is_some();
        let has_event = self.next(parser, chunk);
        let verdict = match &parser.guard {
            Some(guard) if has_event => guard.borrow_mut().check_limits(&parser.engine),
            Some(guard) if parser.failure.is_none() => {
                guard.borrow_mut().after_chunk(&parser.engine)
            }
            _ => return Ok(has_event),
        };
        Ok(verdict.map_err(|breach| parser.fail(breach)).is_ok() && has_event)
    }

    #[inline(always)]
    fn begin<'l>(
        &mut self,
        parser: &mut Parser,
        Scene {
            table, chunk, keys, ..
        }: Scene<'l>,
    ) -> Result<()> {
        parser.interest.refresh(table, keys)?;
        parser.engine.set_wanted(parser.wanted());
        (self.has_started, parser.is_running) = (true, true);
        parser.is_ended = chunk.is_none();
        let chunk = chunk.map_or(&[][..], Str::as_bytes);
        let guard = parser.guard.as_ref();
        if let Some(Err(breach)) = guard.map(|guard| guard.borrow_mut().before_chunk(chunk.len())) {
            parser.fail(breach);
        }
        if parser.failure.is_none() {
            self.feed(parser, chunk);
            if parser.is_ended {
                parser.engine.finish();
            }
        }
        Ok(())
    }

    /// The step for any event but a tag or text.
    #[inline(never)]
    fn rare<'l>(
        &mut self,
        parser: &mut Parser,
        Scene { this, table, .. }: Scene<'l>,
    ) -> Result<Rare<'l>> {
        let lua = this.value().lua();
        let Some(kind) = parser.engine.kind() else {
            return Ok(Rare::Skip(Again));
        };
        let refusal = match kind {
            Kind::NotStandalone => Some(NOT_STANDALONE),
            Kind::ExternalEntityRef => Some(ENTITY_REFUSED),
            _ => None,
        };
        let Some(callback) = handler(table, lua.make(parser.interest.key(kind))?).find()? else {
            // A guard lets nothing external pass that no callback has agreed to.
            if let Some(message) = refusal.filter(|_| parser.guard.is_some()) {
                parser.fail_here(message);
            }
            return Ok(Rare::Skip(Again));
        };
        let mut subparser = Either::B(());
        if let Some(inner) = parser.for_entity() {
            let inner = lua.make(WithValues(inner, table))?;
            this.set_subparser(Some(inner))?;
            subparser = Either::A(inner);
        }
        let values = arguments::of(lua, (this, subparser), parser.engine.event())?;
        if refusal.is_none() {
            return Ok(Rare::Tell(Emit(callback, values)));
        }
        (self.refusal, parser.needs_care) = (refusal, true);
        Ok(Rare::Ask(Call(callback, values)))
    }

    /// Leaves the parser at rest, and gives the method's results.
    #[inline(always)]
    fn end<'l>(&mut self, parser: &mut Parser, this: Obj<'l, Parser>) -> Result<Outcome<'l>> {
        if !std::mem::take(&mut self.has_started) {
            return Ok(Either::B(Failure::new(
                "cannot parse - document is finished",
            )));
        }
        parser.is_running = false;
        if self.goal == Goal::Close {
            this.close();
            if let Some(Failure { message, .. }) = parser.failure {
                return Err(Error::new(["error closing parser: ", message].concat()));
            }
        }
        Ok(parser.failure.map_or(Either::A(this), Either::B))
    }

    /// The results when a callback has closed the parser. If none did, `refusal` says what is wrong.
    #[cold]
    fn after_close<'l>(
        &self,
        Scene { this, .. }: Scene<'l>,
        refusal: Error,
    ) -> Result<Outcome<'l>> {
        if !self.has_started || !this.is_closed() {
            return Err(refusal);
        }
        close_subparser(this)?;
        Ok(match (self.goal, this.closed_at()?.as_deref()) {
            (Goal::Close, _) => Either::A(this),
            (_, Some(&[line, column, byte])) => {
                Either::B(Failure::at(ABORTED, Position { line, column, byte }))
            }
            _ => Either::B(Failure::new(ABORTED)),
        })
    }
}

fn close_subparser(this: Obj<'_, Parser>) -> Result<()> {
    if let Some(subparser) = this.subparser()? {
        subparser.close();
        this.set_subparser(None)?;
    }
    Ok(())
}
