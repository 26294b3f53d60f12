//! One call of `parse` or `close`, as a task: each step takes an event and names the call for it.
//!
//! No step owns anything, so none needs a protected call of its own. The parser is free while a
//! callback runs, which may therefore use any method, or yield.

use perilune::task::{Again, Done, Emit, Run, Step, Task, Turn};
use perilune::{
    Call, Either, Error, Name, Obj, OneOf3, OneOf7, Result, Return, Str, Table, Value, Varargs,
    WithValues,
};
use perilune_xml::{Event, Kind, Position, TextMode};

use super::{ABORTED, Parser, ParserValues, arguments, callbacks};
use crate::failure::{ENTITY_REFUSED, Failure, NOT_STANDALONE};

/// The engine copies what it is fed. This much at a time stays in the processor's cache.
const WINDOW: usize = 64 << 10;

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
    Run(
        task,
        (
            this,
            callbacks,
            chunk,
            (c"StartElement", c"EndElement", c"CharacterData"),
        ),
    )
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

type Locals<'l> = (
    Obj<'l, Parser>,
    Table<'l>,
    Option<Str<'l>>,
    (Value<'l>, Value<'l>, Value<'l>),
);

/// The steps that are not worth a shape of their own: their arguments are already Lua values.
type Rare<'l> = OneOf3<
    Emit<Value<'l>, (Obj<'l, Parser>, Varargs<'l>)>,
    Call<Value<'l>, (Obj<'l, Parser>, Either<Obj<'l, Parser>, ()>, Varargs<'l>)>,
    Again,
>;

impl Task for Parsing {
    type Locals<'l> = Locals<'l>;

    const CACHES_NAMES: bool = true;

    #[inline(always)]
    fn step<'l>(&'l mut self, turn: Turn<'l>, locals: Locals<'l>) -> Result<impl Step<'l>> {
        let (this, table, chunk, (start_key, end_key, text_key)) = locals;
        if this.is_closed() && self.has_started {
            return Ok(match self.after_close(this)? {
                Some(failure) => OneOf7::E(Done(failure)),
                None => OneOf7::D(Done(this)),
            });
        }
        let parser = turn.borrow_mut(this)?;
        let next = if parser.needs_care || turn.is_first() {
            self.next_with_care(turn, parser, locals)?
        } else {
            self.next(parser, chunk)
        };
        let key = match next {
            Ok(Some(Kind::StartElement)) => start_key,
            Ok(Some(Kind::EndElement)) => end_key,
            Ok(Some(Kind::Text)) => text_key,
            Ok(Some(kind)) => return self.rare(parser, this, table, kind).map(OneOf7::G),
            Ok(None) | Err(_) => {
                return Ok(match self.end(parser, this, next.err())? {
                    Some(failure) => OneOf7::E(Done(failure)),
                    None => OneOf7::D(Done(this)),
                });
            }
        };
        let Some(callback) = callbacks::find(table, key)? else {
            return Ok(OneOf7::F(Again));
        };
        Ok(match parser.engine.event() {
            Some(Event::StartElement(element)) => OneOf7::A(Emit(
                callback,
                (this, Name(element.name()), arguments::attributes(element)),
            )),
            Some(Event::EndElement(element)) => {
                OneOf7::B(Emit(callback, (this, Name(element.name()))))
            }
            Some(Event::Text(text)) => OneOf7::C(Emit(callback, (this, text))),
            _ => OneOf7::F(Again),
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

/// The kind of the next event, or none when the chunk is used up.
type Next = Result<Option<Kind>, Failure>;

impl Parsing {
    #[inline(always)]
    fn next(&mut self, parser: &mut Parser, chunk: Option<Str<'_>>) -> Next {
        loop {
            let found = parser.engine.advance()?;
            if found.is_some() || !self.feed(parser, chunk) {
                return Ok(found);
            }
        }
    }

    /// Gives the engine the next window of the chunk, if there is one.
    #[inline(never)]
    fn feed(&mut self, parser: &mut Parser, chunk: Option<Str<'_>>) -> bool {
        let rest = chunk.map_or(&[][..], |chunk| &chunk.as_bytes()[self.fed..]);
        let window = &rest[..rest.len().min(WINDOW)];
        self.fed += window.len();
        parser.engine.set_text_mode(match parser.merges_text {
            false => TextMode::Pieces,
            true if window.len() < rest.len() => TextMode::Whole,
            true => TextMode::Merged,
        });
        parser.engine.feed(window);
        !window.is_empty()
    }

    /// [`Parsing::next`], at the start, after a callback with a result or a stop, and under a guard.
    #[inline(never)]
    fn next_with_care<'l>(
        &mut self,
        turn: Turn<'l>,
        parser: &mut Parser,
        locals: Locals<'l>,
    ) -> Result<Next> {
        let (this, _, chunk, _) = locals;
        if turn.is_first() {
            if parser.is_ended && chunk.is_some() && !parser.is_running {
                return Ok(Err(Failure::new("cannot parse - document is finished")));
            }
            self.begin(parser, locals)?;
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
            if !turn.reply().get(0).is_some_and(Value::is_truthy) {
                parser.fail_here(message);
            }
        }
        if let Some(failure) = parser.failure {
            let owed = std::mem::take(&mut parser.owes_end) && parser.engine.advance().is_ok();
            return Ok(if owed {
                Ok(Some(Kind::EndElement))
            } else {
                Err(failure)
            });
        }
        parser.needs_care = parser.guard.is_some();
        let next = self.next(parser, chunk);
        Ok(match (&parser.guard, next) {
            (Some(guard), Ok(Some(_))) => guard.borrow_mut().check_limits(&parser.engine).and(next),
            (Some(guard), Ok(None)) => guard.borrow_mut().after_chunk(&parser.engine).and(next),
            _ => next,
        })
    }

    fn begin<'l>(
        &mut self,
        parser: &mut Parser,
        (_, table, chunk, keys): Locals<'l>,
    ) -> Result<()> {
        if parser.is_running {
            return Err(Error::new(
                "parser is busy: parse cannot be called until its callback returns",
            ));
        }
        parser.interest.refresh(table, keys.into())?;
        parser.engine.set_wanted(parser.wanted());
        (self.has_started, parser.is_running) = (true, true);
        parser.is_ended = chunk.is_none();
        let length = chunk.map_or(0, |chunk| chunk.as_bytes().len());
        if let Some(Err(breach)) = parser
            .guard
            .as_ref()
            .map(|guard| guard.borrow_mut().before_chunk(length))
        {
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

    /// Leaves the parser at rest, and gives what `parse` is to report.
    #[inline(never)]
    fn end(
        &mut self,
        parser: &mut Parser,
        this: Obj<'_, Parser>,
        failure: Option<Failure>,
    ) -> Result<Option<Failure>> {
        if std::mem::take(&mut self.has_started) {
            (parser.is_running, parser.failure) = (false, failure);
        }
        if self.goal == Goal::Parse {
            return Ok(failure);
        }
        this.close();
        failure.map_or(Ok(None), |failure| {
            Err(Error::new(format!(
                "error closing parser: {}",
                failure.message
            )))
        })
    }

    /// What `parse` is to report when a callback has closed the parser.
    #[cold]
    fn after_close(&self, this: Obj<'_, Parser>) -> Result<Option<Failure>> {
        close_subparser(this)?;
        let failure = match this.closed_at()?.as_deref() {
            Some(&[line, column, byte]) => Failure::at(ABORTED, Position { line, column, byte }),
            _ => Failure::new(ABORTED),
        };
        Ok((self.goal == Goal::Parse).then_some(failure))
    }

    /// The step for any event but a tag or text.
    #[inline(never)]
    fn rare<'l>(
        &mut self,
        parser: &mut Parser,
        this: Obj<'l, Parser>,
        table: Table<'l>,
        kind: Kind,
    ) -> Result<Rare<'l>> {
        let lua = this.value().lua();
        let refusal = match kind {
            Kind::NotStandalone => Some(NOT_STANDALONE),
            Kind::ExternalEntityRef => Some(ENTITY_REFUSED),
            _ => None,
        };
        let callback = callbacks::find(table, lua.make(parser.interest.key(kind))?)?;
        let Some((callback, event)) = callback.zip(parser.engine.event()) else {
            // A guard lets nothing external pass that no callback has agreed to.
            if let Some(message) = refusal.filter(|_| parser.guard.is_some()) {
                parser.fail_here(message);
            }
            return Ok(OneOf3::C(Again));
        };
        let values = arguments::of(lua, event)?;
        if refusal.is_none() {
            return Ok(OneOf3::A(Emit(callback, (this, values))));
        }
        let mut subparser = Either::B(());
        if let Some(inner) = parser.for_entity() {
            let inner = lua.make(WithValues(inner, table))?;
            this.set_subparser(Some(inner))?;
            subparser = Either::A(inner);
        }
        (self.refusal, parser.needs_care) = (refusal, true);
        Ok(OneOf3::B(Call(callback, (this, subparser, values))))
    }
}

fn close_subparser(this: Obj<'_, Parser>) -> Result<()> {
    if let Some(subparser) = this.subparser()? {
        subparser.close();
        this.set_subparser(None)?;
    }
    Ok(())
}
