//! Calls into Lua from a future or from another thread, through a bounded queue.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::task::{Poll, Waker};
use std::thread::{self, ThreadId};
use std::{fmt, mem};

use super::bell::Signal;
use super::source::{self, Part};
use super::{lock, oneshot, private_userdata};
use crate::{Args, Callable, Error, Finished, FromArgs, FromLua, IntoLua, Lua, Native, Obj};
use crate::{Result, Return, Slot, Value, Varargs, function};

thread_local! {
    /// How many calls are queued for this thread's states.
    static QUEUED: OnceCell<Arc<AtomicUsize>> = const { OnceCell::new() };
}

#[inline]
pub(super) fn are_queued() -> bool {
    QUEUED.try_with(|count| count.get().is_some_and(|count| count.load(Relaxed) > 0)) == Ok(true)
}

/// A Lua function that a future or any thread can call. Take it as a parameter.
///
/// The calls begin in order, on Lua's thread, when the scheduler next runs; those that a waiting
/// function has queued begin before it returns. Each has a coroutine of its own, and so may wait too.
/// While a clone lives, the function does, and a loop has something to wait for.
///
/// ```
/// # use perilune::function;
/// use perilune::wait::{AsyncCallback, SendError};
///
/// #[function(blocking)]
/// fn count(to: u32, progress: AsyncCallback) -> Result<(), SendError> {
///     (1..=to).try_for_each(|done| progress.send(done))
/// }
/// ```
#[derive(Clone)]
pub struct AsyncCallback(Arc<Senders>);

/// What the clones share. Its drop tells Lua that no more calls will come.
struct Senders(Arc<Channel>);

struct Channel {
    queue: Mutex<Queue>,
    has_room: Condvar,
    signal: Signal,
    lua_thread: ThreadId,
    /// That thread's [`QUEUED`].
    queued: Arc<AtomicUsize>,
}

#[derive(Default)]
struct Queue {
    calls: VecDeque<Queued>,
    /// The futures that wait for room.
    wakers: Vec<Waker>,
    has_no_senders: bool,
    is_closed: bool,
}

/// Why a call was not queued.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SendError {
    /// The queue holds [`AsyncCallback::CAPACITY`] calls.
    Full,
    /// The Lua state is closed.
    Closed,
}

impl fmt::Display for SendError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            SendError::Full => "too many calls of the callback are waiting for Lua",
            SendError::Closed => "the callback's Lua state is closed",
        })
    }
}

impl std::error::Error for SendError {}

impl From<SendError> for Error {
    fn from(error: SendError) -> Self {
        Error::wrap(error)
    }
}

impl AsyncCallback {
    /// How many calls of one callback can wait for Lua.
    pub const CAPACITY: usize = 256;

    /// Calls the function, and gives its results or what it raised.
    pub async fn call<R>(&self, args: impl for<'l> IntoLua<'l> + Send + 'static) -> Result<R>
    where
        R: for<'l> FromArgs<'l> + Send + 'static,
    {
        let (sender, receiver) = oneshot::channel();
        let mut call = Some(Queued::new(args));
        let reply: Reply = Box::new(move |outcome| {
            let is_wanted = sender.is_wanted();
            sender.send(outcome.and_then(Varargs::to));
            is_wanted
        });
        let (mut reply, channel) = (Some(reply), &self.0.0);
        std::future::poll_fn(|context| {
            let waker = context.waker().clone();
            let mut queue = lock(&channel.queue);
            if queue.is_full() {
                if !queue.wakers.iter().any(|known| known.will_wake(&waker)) {
                    queue.wakers.push(waker);
                }
                return Poll::Pending;
            }
            let call = call.take().expect("a future is not polled after its end");
            Poll::Ready(channel.push(
                queue,
                Queued {
                    reply: reply.take(),
                    ..call
                },
            ))
        })
        .await?;
        receiver
            .await
            .unwrap_or_else(|| Err("the callback never returned".into()))
    }

    /// Queues a call, and blocks while the queue is full. On Lua's own thread that would never end, so
    /// there it is [`Self::try_send`]. What the function raises goes to whatever runs the scheduler.
    pub fn send(&self, args: impl for<'l> IntoLua<'l> + Send + 'static) -> Result<(), SendError> {
        let (channel, call) = (&self.0.0, Queued::new(args));
        let may_block = thread::current().id() != channel.lua_thread;
        let waited = channel
            .has_room
            .wait_while(lock(&channel.queue), |queue| may_block && queue.is_full());
        channel.push(waited.unwrap_or_else(PoisonError::into_inner), call)
    }

    /// Queues a call, unless the queue is full.
    pub fn try_send(
        &self,
        args: impl for<'l> IntoLua<'l> + Send + 'static,
    ) -> Result<(), SendError> {
        let (channel, call) = (&self.0.0, Queued::new(args));
        channel.push(lock(&channel.queue), call)
    }
}

impl fmt::Debug for AsyncCallback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("AsyncCallback(..)")
    }
}

impl<'l> FromLua<'l> for AsyncCallback {
    const SLOT: Slot<Self> = Slot::RELEASED;
    const LUA_TYPE: &'static str = "function";

    fn from_lua(value: Value<'l>) -> Result<Self> {
        let function: Callable = value.to()?;
        let queued = QUEUED.try_with(|count| Arc::clone(count.get_or_init(Arc::default)));
        let channel = Arc::new(Channel {
            queue: Mutex::default(),
            has_room: Condvar::new(),
            signal: Signal::default(),
            lua_thread: thread::current().id(),
            queued: queued.unwrap_or_default(),
        });
        let callback = AsyncCallback(Arc::new(Senders(Arc::clone(&channel))));
        let listen = source::part(value.lua(), Part::Listen)?.1;
        listen.call::<()>((Inbox(channel), function))?;
        Ok(callback)
    }
}

impl Drop for Senders {
    fn drop(&mut self) {
        lock(&self.0.queue).has_no_senders = true;
        self.0.signal.raise();
    }
}

impl Queue {
    fn is_full(&self) -> bool {
        self.calls.len() >= AsyncCallback::CAPACITY
    }
}

impl Channel {
    fn push(&self, mut queue: MutexGuard<'_, Queue>, call: Queued) -> Result<(), SendError> {
        let refusal = match queue.is_closed {
            true => Some(SendError::Closed),
            false => queue.is_full().then_some(SendError::Full),
        };
        if let Some(refusal) = refusal {
            // The call's drop is user code.
            drop(queue);
            return Err(refusal);
        }
        queue.calls.push_back(call);
        self.queued.fetch_add(1, Relaxed);
        drop(queue);
        self.signal.raise();
        Ok(())
    }

    /// Takes up to `most` calls, and tells those who wait for room.
    fn take(&self, most: usize) -> Vec<Queued> {
        let mut queue = lock(&self.queue);
        let count = most.min(queue.calls.len());
        let (calls, wakers) = (
            queue.calls.drain(..count).collect(),
            mem::take(&mut queue.wakers),
        );
        self.queued.fetch_sub(count, Relaxed);
        drop(queue);
        self.has_room.notify_all();
        wakers.into_iter().for_each(Waker::wake);
        calls
    }
}

/// Lua's end of the queue.
struct Inbox(Arc<Channel>);
private_userdata!(Inbox, 0, check, arm, take);

impl Drop for Inbox {
    fn drop(&mut self) {
        lock(&self.0.queue).is_closed = true;
        self.0.take(usize::MAX);
    }
}

/// How many calls there are, and whether more can come.
#[function]
fn check(inbox: &Inbox) -> (usize, bool) {
    inbox.0.signal.clear();
    let queue = lock(&inbox.0.queue);
    (queue.calls.len(), !queue.has_no_senders)
}

#[function]
fn arm(inbox: &Inbox, lua: Lua<'_>, id: u64) -> Result<()> {
    inbox.0.signal.arm(source::bell(lua)?, id);
    Ok(())
}

#[function]
fn take(inbox: &Inbox) -> Option<Queued> {
    inbox.0.take(1).pop()
}

type Values = Box<dyn for<'l> FnOnce(Args<'l>) -> Result<Finished<'l>> + Send>;

/// Takes the outcome of a call, and returns whether anyone still wanted it.
type Reply = Box<dyn for<'l> FnOnce(Result<Varargs<'l>>) -> bool + Send>;

struct Queued {
    arguments: Option<Values>,
    reply: Option<Reply>,
}
private_userdata!(Queued, 0, Arguments, reply);

impl Queued {
    fn new(values: impl for<'l> IntoLua<'l> + Send + 'static) -> Self {
        let arguments: Values = Box::new(move |args| args.finish(values));
        Queued {
            arguments: Some(arguments),
            reply: None,
        }
    }
}

struct Arguments;

impl Native for Arguments {
    const NAME: &'static str = "arguments";

    fn call<'l>(mut args: Args<'l>) -> Result<impl Return<'l>> {
        let values = args.take::<Obj<Queued>>()?.borrow_mut()?.arguments.take();
        values.ok_or("the arguments were taken")?(args)
    }
}

#[function]
fn reply<'l>(call: Obj<'l, Queued>, ok: bool, values: Varargs<'l>) -> Result<bool> {
    let Some(reply) = call.take()?.reply else {
        return Ok(false);
    };
    Ok(reply(if ok {
        Ok(values)
    } else {
        Err(Error::from_value(values.to()?))
    }))
}
