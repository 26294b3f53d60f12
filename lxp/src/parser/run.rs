//! One call of `parse` or `close`, as a task: each step takes an event and names the call for it.
//!
//! No step owns anything, so none needs a protected call of its own. The parser is free while a
//! callback runs, which may therefore use any method, or yield.

use perilune::task::{Again, Done, Emit, Run, Step, Task, Turn};
use perilune::{
    Call, Either, Error, Name, Obj, OneOf4, OneOf6, Result, Return, Str, Table, Value, Varargs,
    WithValues,
};
use perilune_xml::{Event, Kind, Position, TextMode};

use super::{ABORTED, Parser, ParserValues, arguments, callbacks};
use crate::failure::{ENTITY_REFUSED, Failure, NOT_STANDALONE};
use crate::source::WINDOW;
use crate::tree::is_indentation;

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
type Rare<'l> =
    OneOf4<Emit<Value<'l>, Varargs<'l>>, Call<Value<'l>, Varargs<'l>>, Done<Varargs<'l>>, Again>;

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
            Err(refusal) => return Ok(OneOf6::F(self.after_close(scene(), refusal)?)),
        };
        let kind = if parser.needs_care || turn.is_first() {
            self.next_with_care(parser, scene())?
        } else {
            self.next(parser, chunk)
        };
        // The usual end of a chunk, which `rare` would reach too, but slowly.
        if kind.is_none()
            && self.goal == Goal::Parse
            && self.has_started
            && parser.failure.is_none()
        {
            (self.has_started, parser.is_running) = (false, false);
            return Ok(OneOf6::E(Done(this.value())));
        }
        if !matches!(
            kind,
            Some(Kind::StartElement | Kind::EndElement | Kind::Text)
        ) {
            return Ok(OneOf6::F(self.rare(parser, scene(), kind)?));
        }
        let step = match parser.engine.event() {
            Some(Event::StartElement(element)) => {
                callbacks::find(table, start_key)?.map(|callback| {
                    let attributes = arguments::attributes::<Self>(element);
                    OneOf6::A(Emit(
                        callback,
                        (this.value(), Name(element.name()), attributes),
                    ))
                })
            }
            Some(Event::EndElement(element)) => callbacks::find(table, end_key)?
                .map(|callback| OneOf6::B(Emit(callback, (this.value(), Name(element.name()))))),
            Some(Event::Text(text)) => {
                callbacks::find(table, text_key)?.map(|callback| match is_indentation(text) {
                    true => OneOf6::B(Emit(callback, (this.value(), Name(text)))),
                    false => OneOf6::C(Emit(callback, (this.value(), text))),
                })
            }
            _ => None,
        };
        Ok(step.unwrap_or(OneOf6::D(Again)))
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
    /// The kind of the next event. There is none when the chunk is used up or the parser has failed.
    #[inline(always)]
    fn next(&mut self, parser: &mut Parser, chunk: Option<Str<'_>>) -> Option<Kind> {
        loop {
            let chunk = chunk.map_or(&[][..], Str::as_bytes);
            match parser.engine.advance() {
                Ok(None) if self.fed < chunk.len() => self.feed(parser, chunk),
                Ok(found) => return found,
                Err(error) => {
                    parser.fail(error.into());
                    return None;
                }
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
    fn next_with_care<'l>(
        &mut self,
        parser: &mut Parser,
        scene: Scene<'l>,
    ) -> Result<Option<Kind>> {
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
                return Ok(None);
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
            let is_owed = std::mem::take(&mut parser.owes_end) && parser.engine.advance().is_ok();
            return Ok(is_owed.then_some(Kind::EndElement));
        }
        parser.needs_care = parser.guard.is_some();
        let next = self.next(parser, chunk);
        let verdict = match (&parser.guard, next) {
            (Some(guard), Some(_)) => guard.borrow_mut().check_limits(&parser.engine),
            (Some(guard), None) if parser.failure.is_none() => {
                guard.borrow_mut().after_chunk(&parser.engine)
            }
            _ => return Ok(next),
        };
        Ok(verdict.map_err(|breach| parser.fail(breach)).ok().and(next))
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

    /// The step for any event but a tag or text, or for none.
    #[inline(never)]
    fn rare<'l>(
        &mut self,
        parser: &mut Parser,
        Scene { this, table, .. }: Scene<'l>,
        kind: Option<Kind>,
    ) -> Result<Rare<'l>> {
        let lua = this.value().lua();
        let Some(kind) = kind else {
            return self.end(parser, this);
        };
        let refusal = match kind {
            Kind::NotStandalone => Some(NOT_STANDALONE),
            Kind::ExternalEntityRef => Some(ENTITY_REFUSED),
            _ => None,
        };
        let Some(callback) = callbacks::find(table, lua.make(parser.interest.key(kind))?)? else {
            // A guard lets nothing external pass that no callback has agreed to.
            if let Some(message) = refusal.filter(|_| parser.guard.is_some()) {
                parser.fail_here(message);
            }
            return Ok(OneOf4::D(Again));
        };
        let mut subparser = Either::B(());
        if let Some(inner) = parser.for_entity() {
            let inner = lua.make(WithValues(inner, table))?;
            this.set_subparser(Some(inner))?;
            subparser = Either::A(inner);
        }
        let values = arguments::of(lua, (this, subparser), parser.engine.event())?;
        if refusal.is_none() {
            return Ok(OneOf4::A(Emit(callback, values)));
        }
        (self.refusal, parser.needs_care) = (refusal, true);
        Ok(OneOf4::B(Call(callback, values)))
    }

    /// Leaves the parser at rest, and gives the method's results.
    fn end<'l>(&mut self, parser: &mut Parser, this: Obj<'l, Parser>) -> Result<Rare<'l>> {
        if !std::mem::take(&mut self.has_started) {
            return done(
                this,
                Some(Failure::new("cannot parse - document is finished")),
            );
        }
        parser.is_running = false;
        if self.goal == Goal::Close {
            this.close();
            if let Some(Failure { message, .. }) = parser.failure {
                return Err(Error::new(format!("error closing parser: {message}")));
            }
        }
        done(this, parser.failure)
    }

    /// The results when a callback has closed the parser. If none did, `refusal` says what is wrong.
    #[cold]
    fn after_close<'l>(&self, Scene { this, .. }: Scene<'l>, refusal: Error) -> Result<Rare<'l>> {
        if !self.has_started || !this.is_closed() {
            return Err(refusal);
        }
        close_subparser(this)?;
        let failure = match this.closed_at()?.as_deref() {
            Some(&[line, column, byte]) => Failure::at(ABORTED, Position { line, column, byte }),
            _ => Failure::new(ABORTED),
        };
        done(this, (self.goal == Goal::Parse).then_some(failure))
    }
}

#[inline]
fn done(this: Obj<'_, Parser>, failure: Option<Failure>) -> Result<Rare<'_>> {
    let lua = this.value().lua();
    let results = match failure {
        Some(failure) => lua.pack(failure),
        None => lua.pack(this),
    };
    Ok(OneOf4::C(Done(results?)))
}

fn close_subparser(this: Obj<'_, Parser>) -> Result<()> {
    if let Some(subparser) = this.subparser()? {
        subparser.close();
        this.set_subparser(None)?;
    }
    Ok(())
}
