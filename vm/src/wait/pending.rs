//! A call that waits: its first poll, and the userdata that has its future from then on.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use super::bell::Signal;
use super::source::{self, Part, Source, may_yield};
use super::{callback, hosted, private_userdata};
use crate::raise::{guard, wording};
use crate::{
    Args, Call, Either, Error, Finished, Flow, Lua, Native, Obj, Result, Return, Seq, Value,
};
use crate::{WithValues, function, relay};

/// Polls `future` once, and then either returns its output or has Lua wait for it. `anchors` stay
/// alive until the future is dropped. The calling function must have [`Native::YIELDS`].
#[inline]
pub fn begin<'l, F>(
    lua: Lua<'l>,
    name: &'static str,
    anchors: &[Value<'l>],
    future: F,
) -> Result<impl Return<'l> + use<'l, F>>
where
    F: Future<Output: for<'s> Return<'s>> + 'static,
{
    // Not in the userdata: Lua may free one without its finalizer, which a pinned value cannot bear.
    let mut future = Box::pin(future);
    let (waker, signal) = match hosted::waker(lua) {
        Some(waker) => (waker, None),
        None => {
            let signal = Arc::<Signal>::default();
            (Arc::clone(&signal).into(), Some(signal))
        }
    };
    let (work, is_over) = match poll_in_runtime(future.as_mut(), &waker)? {
        Poll::Ready(output) if !callback::are_queued() => return Ok(Flow::Return(output)),
        Poll::Ready(output) => {
            waker.wake_by_ref();
            (Work::Over(Some(Ok(output))), true)
        }
        Poll::Pending => (Work::Running(Some(future)), false),
    };
    let pending = Pending {
        work: Box::new(work),
        name,
        waker,
        signal,
        is_over,
        may_yield: may_yield(lua),
    };
    pending.hand_over(lua, anchors).map(Flow::Then)
}

#[inline]
fn poll_in_runtime<F: Future>(future: Pin<&mut F>, waker: &Waker) -> Result<Poll<F::Output>> {
    #[cfg(feature = "tokio")]
    let runtime = super::runtime::handle()?;
    #[cfg(feature = "tokio")]
    let _context = runtime.enter();
    Ok(future.poll(&mut Context::from_waker(waker)))
}

enum Work<F: Future> {
    Running(Option<Pin<Box<F>>>),
    Over(Option<Result<F::Output>>),
}

/// [`Work`], whatever its future.
trait AnyWork {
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

/// Its user value keeps alive what its future borrows.
pub(super) struct Pending {
    work: Box<dyn AnyWork>,
    name: &'static str,
    waker: Waker,
    /// None for a coroutine of a Rust host, whose executor's waker it has.
    signal: Option<Arc<Signal>>,
    /// The future has ended, and so have the calls that it queued, or they will in the next round.
    is_over: bool,
    may_yield: bool,
}
private_userdata!(Pending, 1, arm, close, refuse);

impl Pending {
    /// The call of the Lua function that waits for it.
    fn hand_over<'l>(
        self,
        lua: Lua<'l>,
        anchors: &[Value<'l>],
    ) -> Result<Call<Value<'l>, (Value<'l>, bool)>> {
        let part = if self.signal.is_some() {
            Part::Wait
        } else {
            Part::HostedWait
        };
        let (wait, may_yield) = (source::part(lua, part)?.1, self.may_yield);
        let anchor = match anchors {
            [] | [_] => Either::A(anchors.first().copied()),
            _ => Either::B(Seq(anchors.iter().copied())),
        };
        let pending = lua.make(WithValues(self, anchor))?;
        if part == Part::HostedWait {
            hosted::park(true);
        }
        Ok(Call(wait, (pending, may_yield)))
    }
}

impl Drop for Pending {
    /// The scheduler then forgets whoever waited.
    fn drop(&mut self) {
        if let Some(signal) = &self.signal {
            signal.raise();
        }
    }
}

/// Rings `id` when the future is woken or dropped, which it may be already.
#[function]
fn arm<'l>(pending: Obj<'l, Pending>, lua: Lua<'l>, id: u64) -> Result<()> {
    let bell = Arc::clone(&lua.shared::<Source>()?.borrow()?.0);
    match pending
        .borrow()
        .ok()
        .and_then(|pending| pending.signal.clone())
    {
        Some(signal) => signal.arm(bell, id),
        None => bell.ring(id),
    }
    Ok(())
}

#[function]
fn close(pending: Obj<'_, Pending>) {
    pending.close();
}

/// Ends the wait now: with its results if it has them, and else with this error.
#[function]
fn refuse(pending: &mut Pending, why: &str) {
    pending.is_over = pending.work.poll(&pending.waker, Some(why));
    if pending.signal.is_none() {
        hosted::park(false);
    }
}

/// Whether [`finish`] is next.
#[function]
pub(super) fn poll<'l>(lua: Lua<'l>, pending: Obj<'l, Pending>) -> Result<bool> {
    if pending.is_closed() {
        return Err("the wait was cancelled".into());
    }
    let pending = &mut *pending.borrow_mut()?;
    match &pending.signal {
        _ if pending.is_over => return Ok(true),
        Some(signal) => signal.clear(),
        // Someone other than the host has resumed the coroutine, if it has no waker.
        None if !hosted::update(lua, &mut pending.waker) => return Ok(false),
        None => {}
    }
    pending.is_over = pending.work.poll(&pending.waker, None);
    // The last report of progress comes before the result.
    let needs_round = pending.is_over && callback::are_queued();
    if needs_round {
        pending.waker.wake_by_ref();
    }
    let is_next = pending.is_over && !needs_round;
    if !is_next && pending.signal.is_none() {
        hosted::park(true);
    }
    Ok(is_next)
}

/// Returns the results, or raises as the function that began the wait would have.
#[allow(non_camel_case_types, reason = "named as `#[function]` would")]
pub(super) struct finish;

impl Native for finish {
    const NAME: &'static str = "finish";

    fn call<'l>(mut args: Args<'l>) -> Result<impl Return<'l>> {
        let mut pending = args.take::<Obj<Pending>>()?.take()?;
        let state = args.lua().state();
        guard(|| pending.work.finish(args)).map_err(|mut error| {
            if !std::mem::replace(&mut error.0.verbatim, true) {
                // SAFETY: these only look at the frames of the running thread.
                unsafe {
                    let mut caller = relay::skip_own_frames(state, 1);
                    // That function is still on the stack, unless it took a detour.
                    if !(relay::NEEDED && pending.may_yield) {
                        caller = relay::skip_own_frames(state, caller + 1);
                    }
                    error.0.message = wording(state, &error, pending.name, caller);
                }
            }
            error
        })
    }
}
