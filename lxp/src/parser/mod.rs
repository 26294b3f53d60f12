//! The parser that `lxp.new` makes: its state between calls.

mod arguments;
mod callbacks;
mod methods;
mod run;

use std::cell::RefCell;
use std::rc::Rc;

pub use arguments::attributes;
use callbacks::Interest;
use perilune::{Either, Obj, Result, Table, WithValues, function, userdata};
use perilune_xml::{Kind, Kinds, Position};

use crate::shared::failure::Failure;
use crate::shared::guard::Guard;
use crate::shared::separator::Separator;

const ABORTED: &str = "parsing aborted";

/// The parser, or `nil` and a message.
type Outcome<'l> = Either<Obj<'l, Parser>, Failure>;

/// A parser for one document.
///
/// @class lxp.Parser
#[userdata(
    name = "Expat",
    closed = "parser is closed",
    user_values(
        callbacks: Table<'l>,
        /// The subparser that `ExternalEntityRef` was given, until that returns.
        subparser: Option<Obj<'l, Parser>>,
        /// The line, column and position at which a callback closed the parser.
        closed_at: Option<Vec<u64>>,
    )
)]
pub struct Parser {
    engine: perilune_xml::Parser,
    interest: Interest,
    merges_text: bool,
    /// Shared with subparsers, so that an entity counts as part of its document.
    guard: Option<Rc<RefCell<Guard>>>,
    is_subparser: bool,
    /// A call of `parse` or `close` is under way, though it may be suspended.
    is_running: bool,
    /// The next step has more to do than to take an event.
    needs_care: bool,
    /// `parse` was called with no argument.
    is_ended: bool,
    was_stopped: bool,
    /// The callback for the start of an empty tag stopped the parser, and its end is still due.
    owes_end: bool,
    /// An error came out of `parse`. The caller has seen it, so `close` adds no other.
    has_raised: bool,
    /// What every further `parse` returns.
    failure: Option<Failure>,
}

/// Makes a parser that calls the functions in `callbacks`.
///
/// A `separator` turns namespaces on, and stands between the URI and the local name. Text is merged
/// within one call of `parse`, unless `merge_character_data` is false.
///
/// @param callbacks lxp.Callbacks
/// @param separator? string
#[function]
pub fn new<'l>(
    callbacks: Table<'l>,
    separator: Separator,
    merge_character_data: Option<bool>,
) -> Result<WithValues<Parser, Table<'l>>> {
    let parser = Parser::new(callbacks, separator, merge_character_data, None)?;
    Ok(WithValues(parser, callbacks))
}

impl Parser {
    #[inline]
    pub fn new(
        callbacks: Table<'_>,
        separator: Separator,
        merge: Option<bool>,
        guard: Option<Guard>,
    ) -> Result<Parser> {
        let interest = Interest::read(callbacks, guard.is_some().then_some("threat"))?;
        let guard = guard.map(|guard| Rc::new(RefCell::new(guard)));
        let mut parser = Parser::around(
            perilune_xml::Parser::new(),
            interest,
            merge != Some(false),
            guard,
        );
        parser.engine.set_separator(separator.0);
        parser
            .engine
            .set_expand_entities(interest.expands_entities());
        Ok(parser)
    }

    #[inline]
    fn around(
        engine: perilune_xml::Parser,
        interest: Interest,
        merges_text: bool,
        guard: Option<Rc<RefCell<Guard>>>,
    ) -> Parser {
        Parser {
            engine,
            interest,
            merges_text,
            guard,
            is_subparser: false,
            is_running: false,
            needs_care: false,
            is_ended: false,
            was_stopped: false,
            owes_end: false,
            has_raised: false,
            failure: None,
        }
    }

    /// A parser for the external entity of the current event.
    fn for_entity(&mut self) -> Option<Parser> {
        let engine = self.engine.subparser()?;
        Some(Parser {
            is_subparser: true,
            ..Parser::around(engine, self.interest, self.merges_text, self.guard.clone())
        })
    }

    /// The events that the callbacks and the guard need.
    #[inline]
    fn wanted(&self) -> Kinds {
        let asked = self.interest.kinds;
        if self.guard.is_none() {
            return asked;
        }
        // Wanting one of these would take events from another callback.
        let optional = [Kind::UnparsedEntityDecl, Kind::Default];
        optional
            .into_iter()
            .fold(Guard::WANTED, |kinds, kind| match asked.contains(kind) {
                true => kinds.with(kind),
                false => kinds.without(kind),
            })
    }

    /// Ends parsing. The first failure is the one that stays.
    #[cold]
    fn fail(&mut self, failure: Failure) {
        self.failure.get_or_insert(failure);
        self.needs_care = true;
    }

    #[cold]
    fn fail_here(&mut self, message: &'static str) {
        self.fail(Failure::at(message, self.engine.position()));
    }

    /// Where a stop takes effect: after the token at hand, or as in Expat at its start outside the root.
    fn stop_position(&self) -> Position {
        use perilune_xml::Event::{EndElement, EndNamespace};
        let closes = matches!(
            self.engine.event(),
            Some(EndElement(_) | EndNamespace { .. })
        );
        if self.engine.depth() > 0 || closes || self.is_subparser {
            self.engine.end_position()
        } else {
            self.engine.position()
        }
    }
}
