//! A script as a future.

use std::marker::PhantomData;
use std::pin::Pin;
use std::rc::{Rc, Weak};
use std::task::{Context, Poll, Waker};

use perilune::wait::Hosted;
use perilune::{Error, FromArgs, Result};

use crate::interpreter::Interpreter;

/// The future of [`State::run_async`](crate::State::run_async) and
/// [`State::call_async`](crate::State::call_async), for any executor on the state's thread.
///
/// It does not borrow the state, so many can run at once, and the state can be entered between their
/// polls. Dropping it cancels the script, and drops what that waits for. It fails if the state is gone.
#[derive(Debug)]
#[must_use = "a future does nothing unless it is polled"]
pub struct Running<R> {
    interpreter: Weak<Interpreter>,
    /// None once it is over.
    coroutine: Option<Result<Hosted>>,
    /// The instructions that it may still run.
    left: u64,
    results: PhantomData<fn() -> R>,
}

impl<R: for<'l> FromArgs<'l>> Running<R> {
    pub(crate) fn new(interpreter: &Rc<Interpreter>, coroutine: Result<Hosted>) -> Self {
        Running {
            interpreter: Rc::downgrade(interpreter),
            coroutine: Some(coroutine),
            left: interpreter.limits.meter.allowance(),
            results: PhantomData,
        }
    }

    fn advance(&mut self, waker: &Waker) -> Result<Poll<R>> {
        let Some(Ok(coroutine)) = &self.coroutine else {
            let failure = self.coroutine.take().and_then(Result::err);
            return Err(failure.unwrap_or_else(|| Error::new("the script has ended already")));
        };
        let interpreter = self
            .interpreter
            .upgrade()
            .ok_or("the Lua state is closed")?;
        interpreter.cancel_abandoned();
        // SAFETY: the interpreter keeps its state open.
        let is_due = unsafe { coroutine.is_due(waker) }?;
        // After that poll, so that the calls which its future has queued come before its result.
        // With a count of its own: this script's may end, and the round is for all.
        if coroutine.listen(waker) {
            interpreter.enter(|lua| {
                interpreter.limits.meter.spared.set(interpreter.main);
                Hosted::round(lua)
            })?;
        }
        if !is_due {
            return Ok(Poll::Pending);
        }
        // LuaJIT has one counter for all coroutines, which short polls could keep from ever running out.
        self.left = self
            .left
            .checked_sub(1)
            .ok_or("instruction limit exceeded")?;
        // SAFETY: that is the main thread of the coroutine's state, which the interpreter has to itself.
        let resumed = interpreter.run(Some(self.left), |main| unsafe { coroutine.resume(main) });
        self.left = interpreter.limits.meter.left();
        if resumed?.is_pending() {
            return Ok(Poll::Pending);
        }
        interpreter.enter(|lua| coroutine.results(lua)?.to().map(Poll::Ready))
    }
}

impl<R> Running<R> {
    fn cancel(&mut self) {
        if let (Some(Ok(coroutine)), Some(interpreter)) =
            (self.coroutine.take(), self.interpreter.upgrade())
        {
            interpreter.abandon(coroutine);
        }
    }
}

impl<R: for<'l> FromArgs<'l>> Future for Running<R> {
    type Output = Result<R>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Result<R>> {
        match self.advance(context.waker()) {
            Ok(Poll::Pending) => Poll::Pending,
            Ok(Poll::Ready(results)) => {
                self.coroutine = None;
                Poll::Ready(Ok(results))
            }
            Err(error) => {
                self.cancel();
                Poll::Ready(Err(error))
            }
        }
    }
}

impl<R> Drop for Running<R> {
    fn drop(&mut self) {
        self.cancel();
    }
}
