//! What `lxp.events` and `lxp.select` share: the userdata behind their iterators, and its life.

pub mod events;
mod matcher;
mod path;
pub mod select;

use perilune::{
    Error, IntoLua, NewTable, Nil, Obj, Result, Table, Value, Varargs, methods, userdata,
};
use perilune_xml::Warning;

use self::matcher::Matcher;
use crate::shared::failure::warnings;
use crate::shared::options::Options;
use crate::shared::reader::{Reader, Refill};

/// The document that an iterator of `lxp.events` or `lxp.select` is reading.
#[userdata(
    name = "lxp.Stream",
    user_values(source: Value<'l>, nested: Option<Table<'l>>)
)]
pub struct Stream {
    state: State,
    /// The repairs, once the reader that had them is gone.
    warnings: Vec<Warning>,
    /// Whether a call of the iterator is under way, perhaps in a suspended coroutine.
    is_running: bool,
}

enum State {
    Open(Box<Open>),
    /// The iterator gives nil from now on.
    Ended,
    /// The iterator raises this from now on, so that a part is never taken for the whole.
    Refusing(String),
}

struct Open {
    reader: Reader,
    /// `lxp.events` leaves this empty.
    matcher: Matcher,
    /// How much of the parser's buffer the collector has been made to feel.
    charged: usize,
}

impl Open {
    /// [`Reader::refill`]. Lua cannot see the parser's buffer, so it would let abandoned iterators
    /// pile up. Garbage of the buffer's size, made once, sets the collector's pace right.
    fn refill<'l>(&mut self, reply: Varargs<'l>, this: Obj<'l, Stream>) -> Result<Refill<'l>> {
        let mut size = 0;
        let step = self
            .reader
            .refill_seeing(reply, this.source()?, |bytes| size = bytes.len())?;
        if size > 2 * self.charged {
            self.charged = size;
            let slots = size / size_of::<u64>();
            this.value()
                .lua()
                .make::<Table>(NewTable::new().reserve(slots, 0))?;
        }
        Ok(step)
    }
}

impl Stream {
    fn new(options: &Options, matcher: Matcher) -> Stream {
        let mut reader = Reader::new(options);
        reader.want_text(matcher.is_empty());
        Stream {
            state: State::Open(Box::new(Open {
                reader,
                matcher,
                charged: 0,
            })),
            warnings: Vec::new(),
            is_running: false,
        }
    }

    /// What is being read, or `None` after the end.
    #[inline(always)]
    fn open(&mut self) -> Result<Option<&mut Open>> {
        match &mut self.state {
            State::Open(open) => Ok(Some(open)),
            State::Ended => Ok(None),
            State::Refusing(message) => Err(Error::new(message.as_str())),
        }
    }

    #[inline(always)]
    fn check_idle(&self) -> Result<()> {
        if self.is_running {
            return Err("the iterator was called again while it waits for its source".into());
        }
        Ok(())
    }

    /// Frees the parser and lets go of the source, unless that is done.
    fn stop(&mut self, this: Obj<'_, Self>, state: State) -> Result<()> {
        self.is_running = false;
        if let State::Open(open) = &self.state {
            self.warnings = open.reader.parser.warnings().to_vec();
            self.state = state;
            this.set_source(this.value().lua().make(Nil)?)?;
            this.set_nested(None)?;
        }
        Ok(())
    }

    /// Ends the stream, whose reader is over. Fails if the document was refused.
    #[cold]
    fn finish(&mut self, this: Obj<'_, Self>) -> Result<()> {
        let fault = self.open()?.and_then(|open| open.reader.fault());
        let state = fault.map_or(State::Ended, |fault| State::Refusing(fault.to_string()));
        self.stop(this, state)?;
        self.open().map(drop)
    }

    /// Ends the stream after an error in a task, which may have lost some of the document.
    fn abort(this: Obj<'_, Self>) {
        if let Ok(mut stream) = this.borrow_mut() {
            let state = State::Refusing("the iterator was stopped by an earlier error".into());
            // The error under way is the one to report.
            stream.stop(this, state).ok();
        }
    }
}

#[methods]
impl Stream {
    /// The repairs made so far, with `opts.recover`. It also works after the loop.
    ///
    /// @return lxp.Warning[]
    fn getwarnings<'l>(&self) -> impl IntoLua<'l> {
        warnings(match &self.state {
            State::Open(open) => open.reader.parser.warnings(),
            _ => &self.warnings,
        })
    }

    /// Frees the parser now. It may be repeated. A file that is the source stays open.
    fn close(this: Obj<'_, Self>) -> Result<()> {
        let state = State::Refusing("the iterator is closed".into());
        this.borrow_mut()?.stop(this, state)
    }

    fn __close(this: Obj<'_, Self>) -> Result<()> {
        Stream::close(this)
    }
}
