//! The future of a call that waits, and then its outcome.

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use crate::raise::{guard, wording};
use crate::{Args, Error, Finished, Result, Return, relay};

#[inline]
pub(super) fn poll_in_runtime<F: Future>(
    future: Pin<&mut F>,
    waker: &Waker,
) -> Result<Poll<F::Output>> {
    #[cfg(feature = "tokio")]
    let runtime = super::runtime::handle()?;
    #[cfg(feature = "tokio")]
    let _context = runtime.enter();
    Ok(future.poll(&mut Context::from_waker(waker)))
}

pub(super) enum Work<F: Future> {
    Running(Option<Pin<Box<F>>>),
    Over(Option<Result<F::Output>>),
}

/// [`Work`], whatever its future.
pub(super) trait AnyWork {
    /// Returns whether it is over. With a `refusal` it is, since that is the outcome unless it is ready.
    fn poll(&mut self, waker: &Waker, refusal: Option<&str>) -> bool;

    fn finish<'l>(&mut self, args: Args<'l>) -> Result<Finished<'l>>;
}

/// A future's `Drop` may spawn a task, to end a connection properly.
#[cfg(feature = "tokio")]
impl<F: Future> Drop for Work<F> {
    fn drop(&mut self) {
        if let Work::Running(future) = self
            && let Ok(runtime) = super::runtime::handle()
        {
            let _context = runtime.enter();
            future.take();
        }
    }
}

impl<F: Future<Output: for<'s> Return<'s>>> AnyWork for Work<F> {
    fn poll(&mut self, waker: &Waker, refusal: Option<&str>) -> bool {
        let Work::Running(Some(future)) = self else {
            return true;
        };
        let outcome = match (guard(|| poll_in_runtime(future.as_mut(), waker)), refusal) {
            (Ok(Poll::Pending), None) => return false,
            (Ok(Poll::Pending), Some(why)) => Err(Error::new(why)),
            (Ok(Poll::Ready(output)), _) => Ok(output),
            (Err(error), _) => Err(error),
        };
        *self = Work::Over(Some(outcome));
        true
    }

    fn finish<'l>(&mut self, args: Args<'l>) -> Result<Finished<'l>> {
        let outcome = match self {
            Work::Over(outcome) => outcome.take(),
            Work::Running(_) => None,
        };
        args.finish(outcome.ok_or("the call is still waiting")??)
    }
}

/// Returns the results, or raises as the function `name` would have. Between its caller and the running
/// function there is only our Lua code, and if `is_on_stack`, that function itself.
pub(super) fn conclude<'l>(
    work: &mut dyn AnyWork,
    args: Args<'l>,
    name: &'static str,
    is_on_stack: bool,
) -> Result<Finished<'l>> {
    let state = args.lua().state();
    guard(|| work.finish(args)).map_err(|mut error| {
        if !std::mem::replace(&mut error.0.verbatim, true) {
            // SAFETY: these only look at the frames of the running thread.
            unsafe {
                let mut caller = relay::skip_own_frames(state, 1);
                if is_on_stack {
                    caller = relay::skip_own_frames(state, caller + 1);
                }
                error.0.message = wording(state, &error, name, caller);
            }
        }
        error
    })
}
