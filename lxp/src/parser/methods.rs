//! The parser's methods.

use perilune::{Either, Error, Flow, IntoLua, Obj, Result, Return, Str, Table, methods};
use perilune_xml::Event;

use super::run::{self, Goal};
use super::{ABORTED, Outcome, Parser, ParserValues};
use crate::shared::failure::{Failure, warnings};
use crate::shared::limits::LimitChanges;

#[methods]
impl Parser {
    /// Parses the next piece of the document, or with no argument ends it. Returns the parser, or
    /// `nil, message, line, column, position`.
    ///
    /// @return lxp.Parser? self
    /// @return string? message
    /// @return integer? line
    /// @return integer? column
    /// @return integer? position
    #[inline(always)] // or its result is copied several times, which a chat stream notices
    fn parse<'l>(this: Obj<'l, Self>, chunk: Option<Str<'l>>) -> Result<impl Return<'l>> {
        let callbacks = this.callbacks()?;
        if change(this, |parser| parser.guard.is_some())? {
            reread_rules(this, callbacks)?;
        }
        Ok(run::start(Goal::Parse, this, callbacks, chunk))
    }

    /// Frees the parser, and returns it. An unfinished document is ended first, and an error is
    /// raised if that fails. It may be repeated.
    ///
    /// @return lxp.Parser self
    fn close<'l>(this: Obj<'l, Self>) -> Result<impl Return<'l>> {
        // A finalizer may find the parser in use. It is then freed as soon as that is over.
        if let Ok(parser) = this.borrow() {
            if parser.is_running {
                let at = parser.stop_position();
                this.set_closed_at(Some(vec![at.line, at.column, at.byte]))?;
            } else if !parser.is_ended && !parser.has_raised {
                return Ok(Flow::Then(run::start(
                    Goal::Close,
                    this,
                    this.callbacks()?,
                    None,
                )));
            }
        }
        this.close();
        Ok(Flow::Return(this))
    }

    /// The line, the column in characters, and the byte position in the input. All count from 1.
    ///
    /// @return integer line
    /// @return integer column
    /// @return integer position
    fn pos(&self) -> (u64, u64, u64) {
        let at = match self.failure {
            Some(Failure {
                position: Some(at), ..
            }) if !self.is_running => at,
            _ => self.engine.position(),
        };
        // Before any input there is no byte to point at.
        let byte = if self.engine.was_fed() { at.byte } else { 0 };
        (at.line, at.column, byte)
    }

    /// How many bytes of the input the current event stands for.
    fn getcurrentbytecount(&self) -> u64 {
        self.engine.byte_count()
    }

    /// Makes `parse` fail with `parsing aborted`. Returns false if parsing was already over.
    fn stop(&mut self) -> bool {
        if self.was_stopped || (self.engine.is_done() && !self.is_running) {
            return false;
        }
        self.was_stopped = true;
        self.owes_end = self.is_running
            && self.failure.is_none()
            && matches!(self.engine.event(), Some(Event::StartElement(element)) if element.is_empty_tag());
        self.fail(Failure::at(ABORTED, self.stop_position()));
        true
    }

    /// The table of callbacks.
    ///
    /// @return lxp.Callbacks
    fn getcallbacks<'l>(this: Obj<'l, Self>) -> Result<Table<'l>> {
        change(this, |_| ())?;
        this.callbacks()
    }

    /// What `setbase` last set.
    fn getbase(&self) -> Option<&[u8]> {
        self.engine.base()
    }

    /// Sets the base that later declarations report, for resolving their system identifiers.
    fn setbase<'l>(this: Obj<'l, Self>, base: &[u8]) -> Result<Obj<'l, Self>> {
        change(this, |parser| parser.engine.set_base(Some(base)))?;
        Ok(this)
    }

    /// Reads the document in this encoding, whatever it declares. Call it before `parse`.
    fn setencoding<'l>(this: Obj<'l, Self>, encoding: &[u8]) -> Result<Obj<'l, Self>> {
        let label = String::from_utf8_lossy(encoding);
        match change(this, |parser| parser.engine.set_encoding(&label))? {
            true => Ok(this),
            false => Err(Error::argument(1, "invalid parser state")),
        }
    }

    /// Adds the separator and the prefix to each name that has one. Call it before `parse`.
    fn returnnstriplet<'l>(this: Obj<'l, Self>, on: bool) -> Result<Obj<'l, Self>> {
        change(this, |parser| parser.engine.set_triplet(on))?;
        Ok(this)
    }

    /// Sets how many times its own size entities may make the document: 1 or more.
    ///
    /// @return lxp.Parser? self
    /// @return string? message
    fn setblamaxamplification<'l>(this: Obj<'l, Self>, factor: f64) -> Result<Outcome<'l>> {
        change(this, |parser| {
            if parser.is_subparser || !(1.0..).contains(&factor) {
                return Either::B(Failure::new("failed to set BLA maximum amplification"));
            }
            parser.engine.limits_mut().amplification = factor;
            Either::A(this)
        })
    }

    /// Sets the size in bytes below which amplification is not limited.
    ///
    /// @return lxp.Parser? self
    /// @return string? message
    fn setblathreshold<'l>(this: Obj<'l, Self>, size: i64) -> Result<Outcome<'l>> {
        change(this, |parser| {
            if parser.is_subparser {
                return Either::B(Failure::new("failed to set BLA activation threshold"));
            }
            parser.engine.limits_mut().amplification_threshold = size.cast_unsigned();
            Either::A(this)
        })
    }

    /// Changes the limits that the table names: `depth`, `attributes`, `token`, `nesting`,
    /// `amplification` and `amplification_threshold`. `false` turns one off.
    fn setlimits<'l>(this: Obj<'l, Self>, limits: LimitChanges) -> Result<Obj<'l, Self>> {
        change(this, |parser| limits.apply(parser.engine.limits_mut()))?;
        Ok(this)
    }

    /// With true, repairs faults in the document instead of failing.
    fn setrecover<'l>(this: Obj<'l, Self>, on: bool) -> Result<Obj<'l, Self>> {
        change(this, |parser| parser.engine.set_recover(on))?;
        Ok(this)
    }

    /// The repairs so far, a capped list of `{message=, line=, column=}`.
    ///
    /// @return lxp.Warning[]
    fn getwarnings<'l>(&self) -> impl IntoLua<'l> {
        warnings(self.engine.warnings())
    }
}

/// Runs `edit` on the parser of a method that also needs its handle.
#[inline]
fn change<R>(this: Obj<'_, Parser>, edit: impl FnOnce(&mut Parser) -> R) -> Result<R> {
    let mut parser = this.borrow_mut().map_err(|error| error.at(1))?;
    Ok(edit(&mut parser))
}

/// Scripts may change `callbacks.threat` after they made the parser.
#[cold]
fn reread_rules<'l>(this: Obj<'l, Parser>, callbacks: Table<'l>) -> Result<()> {
    let Some(guard) = change(this, |parser| parser.guard.clone())? else {
        return Ok(());
    };
    if let Some(table) = callbacks.field::<Option<Table>>("threat")? {
        // Reading can run Lua code, so the guard is not borrowed meanwhile.
        let old = guard.borrow().rules;
        let rules = old.reread(table)?;
        guard.borrow_mut().rules = rules;
    }
    Ok(())
}
