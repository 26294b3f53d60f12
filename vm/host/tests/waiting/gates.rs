//! The module under test. Most of its futures wait until a script opens their gate, so no clock is involved.

use std::cell::RefCell;
use std::collections::HashMap;
use std::task::{Poll, Waker};

pub use module::MODULE;

#[derive(Default)]
pub struct Gate {
    pub value: Option<String>,
    pub wakers: Vec<Waker>,
    pub polls: usize,
}

thread_local!(pub static GATES: RefCell<HashMap<String, Gate>> = RefCell::default());

pub fn with_gate<R>(name: &str, body: impl FnOnce(&mut Gate) -> R) -> R {
    GATES.with_borrow_mut(|gates| body(gates.entry(name.into()).or_default()))
}

pub fn open(name: &str, value: &str) {
    let wakers = with_gate(name, |gate| {
        gate.value = Some(value.into());
        std::mem::take(&mut gate.wakers)
    });
    wakers.into_iter().for_each(Waker::wake);
}

async fn pass(name: &str) -> String {
    let _held = crate::support::Token::new();
    std::future::poll_fn(|context| {
        with_gate(name, |gate| {
            gate.polls += 1;
            gate.wakers.push(context.waker().clone());
            gate.value.clone().map_or(Poll::Pending, Poll::Ready)
        })
    })
    .await
}

/// Pending once.
async fn turn() {
    let mut is_first = true;
    std::future::poll_fn(|context| match std::mem::take(&mut is_first) {
        true => {
            context.waker().wake_by_ref();
            Poll::Pending
        }
        false => Poll::Ready(()),
    })
    .await;
}

#[perilune::module(name = "gates")]
mod module {
    use std::pin::Pin;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
    use std::task::{Context, Poll};
    use std::time::Duration;

    use perilune::wait::{AsyncCallback, AsyncClosure, AsyncIter, SendError};
    use perilune::*;

    use crate::support::Token;

    #[function]
    async fn pass(name: String) -> String {
        super::pass(&name).await
    }

    #[function]
    fn open(name: &str, #[default("open")] value: &str) {
        super::open(name, value);
    }

    #[function]
    fn polls(name: &str) -> usize {
        super::with_gate(name, |gate| gate.polls)
    }

    /// Returns its arguments after `turns` turns of the scheduler.
    #[function]
    async fn after(turns: u32, values: Rest<Option<String>>) -> Spread<Vec<Option<String>>> {
        for _ in 0..turns {
            super::turn().await;
        }
        Spread(values.0)
    }

    #[function]
    async fn fail(turns: u32, how: String) -> Result<OrNil<(), &'static str>> {
        let _held = Token::new();
        after(turns, Rest::default()).await;
        match how.as_str() {
            "panic" => std::panic::resume_unwind(Box::new("on purpose")),
            "nil" => Ok(OrNil(Err("softly"))),
            "argument" => Err(Error::argument(2, "not that")),
            _ => Err(how.into()),
        }
    }

    #[function(blocking)]
    fn on_thread(milliseconds: u64, how: Option<String>) -> Result<Option<String>> {
        std::thread::sleep(Duration::from_millis(milliseconds));
        match how.as_deref() {
            Some("panic") => std::panic::resume_unwind(Box::new("on a worker")),
            Some(message) => Err(message.into()),
            None => Ok(std::thread::current().name().map(String::from)),
        }
    }

    /// How many calls of it are running.
    #[function(blocking)]
    fn crowd() -> usize {
        static RUNNING: AtomicUsize = AtomicUsize::new(0);
        RUNNING.fetch_add(1, SeqCst);
        std::thread::sleep(Duration::from_millis(30));
        RUNNING.fetch_sub(1, SeqCst)
    }

    #[userdata]
    pub struct Log(String, #[allow(dead_code)] Token);

    #[methods]
    impl Log {
        #[constructor]
        async fn new() -> Self {
            super::turn().await;
            Log(String::new(), Token::new())
        }

        async fn add(&mut self, gate: String) -> usize {
            self.0 += &super::pass(&gate).await;
            self.0.len()
        }

        async fn read(&self, gate: String) -> String {
            super::pass(&gate).await;
            self.0.clone()
        }

        async fn join(&mut self, other: &Log, gate: String) {
            super::pass(&gate).await;
            self.0 += &other.0;
        }

        async fn into_text(self) -> String {
            super::turn().await;
            self.0
        }

        fn text(&self) -> &str {
            &self.0
        }

        fn close(this: Obj<Self>) {
            this.close();
        }
    }

    #[function]
    fn prefixer(prefix: String) -> AsyncClosure {
        let held = Token::new();
        AsyncClosure::new("prefix", async move |gate: String| {
            let _held = &held;
            format!("{prefix}{}", super::pass(&gate).await)
        })
    }

    /// Pending before each item. An item that is "bad" is an error.
    struct Words(std::vec::IntoIter<String>, bool, #[allow(dead_code)] Token);

    impl futures_core::Stream for Words {
        type Item = Result<(String, usize)>;

        fn poll_next(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<Self::Item>> {
            self.1 = !self.1;
            if self.1 {
                context.waker().wake_by_ref();
                return Poll::Pending;
            }
            Poll::Ready(self.0.next().map(|word| match word.len() {
                _ if word == "bad" => Err("a bad word".into()),
                length => Ok((word, length)),
            }))
        }
    }

    #[function]
    fn words(words: Vec<String>) -> AsyncIter {
        AsyncIter::new(Words(words.into_iter(), false, Token::new()))
    }

    #[function]
    async fn twice(f: AsyncCallback, x: i64) -> Result<i64> {
        let _held = Token::new();
        f.call(f.call::<i64>(x).await?).await
    }

    /// Has each of the threads send its number and a count.
    #[function(blocking)]
    fn flood(f: AsyncCallback, threads: u32, each: u32) -> Result<(), SendError> {
        std::thread::scope(|scope| {
            let send =
                |thread: u32, f: AsyncCallback| (1..=each).try_for_each(|n| f.send((thread, n)));
            let sending = Vec::from_iter((1..=threads).map(|thread| {
                let f = f.clone();
                scope.spawn(move || send(thread, f))
            }));
            sending
                .into_iter()
                .try_for_each(|thread| thread.join().unwrap())
        })
    }

    /// Sends from Lua's thread until that fails, and keeps the callback for the test.
    #[function]
    fn fill(f: AsyncCallback) -> (usize, Error) {
        let refused = (0..).find_map(|count| Some((count, f.send(count).err()?.into())));
        crate::callbacks::KEPT.set(Some(f));
        refused.unwrap()
    }

    /// Finds the queue full, and waits for room.
    #[function]
    async fn call_kept() -> Result<String> {
        crate::callbacks::KEPT.take().unwrap().call("last").await
    }
}

#[perilune::module]
pub mod plain {
    #[function]
    fn nothing() {}
}

#[perilune::module(async)]
pub mod asking {}
