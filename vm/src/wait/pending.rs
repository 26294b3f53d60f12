//! A call that waits: its first poll, and the userdata that has its future from then on.

use std::sync::Arc;
use std::task::{Poll, Waker};

use super::bell::Signal;
use super::hosted::Script;
use super::source::{self, Part, may_yield};
use super::work::{AnyWork, Work, conclude, poll_in_runtime};
use super::{callback, private_userdata};
use crate::{Args, Call, Either, Flow, Lua, Native, Obj, Result, Return, Seq, Value};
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
    // Not in a userdata: Lua may free one without its finalizer, which a pinned value cannot bear.
    let mut future = Box::pin(future);
    let (polled, waiter) = match Script::running(lua) {
        Some(script) => (
            script.with_waker(|waker| poll_in_runtime(future.as_mut(), waker))?,
            Either::A(script),
        ),
        None => {
            let signal = Arc::<Signal>::default();
            (
                poll_in_runtime(future.as_mut(), &Arc::clone(&signal).into())?,
                Either::B(signal),
            )
        }
    };
    let (work, is_over): (Box<dyn AnyWork>, _) = match polled {
        // A report of progress that is still queued comes before the result.
        Poll::Ready(output) if !callback::are_queued() => return Ok(Flow::Return(output)),
        Poll::Ready(output) => (Box::new(Work::<F>::Over(Some(Ok(output)))), true),
        Poll::Pending => (Box::new(Work::Running(Some(future))), false),
    };
    Ok(Flow::Then(match waiter {
        Either::A(script) => Flow::Return(script.wait(lua, name, anchors, work, is_over)?),
        Either::B(signal) => {
            let may_yield = may_yield(lua);
            let pending = Pending {
                work,
                name,
                signal,
                is_over,
                may_yield,
            };
            Flow::Then(pending.wait(lua, anchors)?)
        }
    }))
}

/// Its user value keeps alive what its future borrows.
pub(super) struct Pending {
    work: Box<dyn AnyWork>,
    name: &'static str,
    signal: Arc<Signal>,
    /// The future has ended, and so have the calls that it queued, or they will in the next round.
    is_over: bool,
    may_yield: bool,
}
private_userdata!(Pending, 1, arm, close, refuse);

impl Pending {
    /// The call of the Lua function that waits for it.
    fn wait<'l>(
        self,
        lua: Lua<'l>,
        anchors: &[Value<'l>],
    ) -> Result<Call<Value<'l>, (Value<'l>, bool)>> {
        if self.is_over {
            self.signal.raise();
        }
        let (wait, may_yield) = (source::part(lua, Part::Wait)?.1, self.may_yield);
        let anchor = match anchors {
            [] | [_] => Either::A(anchors.first().copied()),
            _ => Either::B(Seq(anchors.iter().copied())),
        };
        Ok(Call(wait, (lua.make(WithValues(self, anchor))?, may_yield)))
    }

    fn poll(&mut self, refusal: Option<&str>) {
        self.signal.clear();
        self.is_over = self
            .work
            .poll(&Waker::from(Arc::clone(&self.signal)), refusal);
    }
}

impl Drop for Pending {
    /// The scheduler then forgets whoever waited.
    fn drop(&mut self) {
        self.signal.raise();
    }
}

/// Rings `id` when the future is woken or dropped, which it may be already.
#[function]
fn arm<'l>(pending: Obj<'l, Pending>, lua: Lua<'l>, id: u64) -> Result<()> {
    let bell = source::bell(lua)?;
    match pending.borrow() {
        Ok(pending) => pending.signal.arm(bell, id),
        Err(_) => bell.ring(id),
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
    pending.poll(Some(why));
}

/// Whether [`Finish`] is next.
#[function]
pub(super) fn poll(pending: Obj<'_, Pending>) -> Result<bool> {
    if pending.is_closed() {
        return Err("the wait was cancelled".into());
    }
    let mut pending = pending.borrow_mut()?;
    if !pending.is_over {
        pending.poll(None);
        if pending.is_over && callback::are_queued() {
            pending.signal.raise();
            return Ok(false);
        }
    }
    Ok(pending.is_over)
}

/// Returns the results, or raises.
pub(super) struct Finish;

impl Native for Finish {
    const NAME: &'static str = "finish";

    fn call<'l>(mut args: Args<'l>) -> Result<impl Return<'l>> {
        let mut pending = args.take::<Obj<Pending>>()?.take()?;
        let took_detour = relay::NEEDED && pending.may_yield;
        conclude(&mut *pending.work, args, pending.name, !took_detour)
    }
}
