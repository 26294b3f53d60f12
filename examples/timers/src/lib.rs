//! Functions that wait for time to pass: a sleep, a ticker and an alarm.

#![forbid(unsafe_code)]

pub use timers::MODULE;

/// Timers that work on any loop.
#[perilune::module]
mod timers {
    use std::pin::Pin;
    use std::task::{Context, Poll, ready};
    use std::time::Duration;

    use futures_core::Stream;
    use futures_timer::Delay;
    use perilune::wait::{AsyncCallback, AsyncIter};
    use perilune::{Error, FromLua, Result, Value};

    struct Seconds(Duration);

    impl<'l> FromLua<'l> for Seconds {
        const LUA_TYPE: &'static str = "number";

        fn from_lua(value: Value<'l>) -> Result<Self> {
            match value.to()? {
                seconds @ 0.0..=1e9 => Ok(Seconds(Duration::from_secs_f64(seconds))),
                _ => Err(Error::conversion("0 to 1e9 seconds expected")),
            }
        }
    }

    /// Waits.
    #[function]
    async fn sleep(time: Seconds) {
        Delay::new(time.0).await;
    }

    /// Counts from 1, with a pause before each number: `for n in timers.ticks(0.5) do`.
    #[function]
    fn ticks(pause: Seconds) -> AsyncIter {
        AsyncIter::new(Ticks {
            delay: Delay::new(pause.0),
            pause: pause.0,
            count: 0,
        })
    }

    struct Ticks {
        delay: Delay,
        pause: Duration,
        count: u64,
    }

    impl Stream for Ticks {
        type Item = u64;

        fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<u64>> {
            let ticks = &mut *self;
            ready!(Pin::new(&mut ticks.delay).poll(context));
            ticks.delay.reset(ticks.pause);
            ticks.count += 1;
            Poll::Ready(Some(ticks.count))
        }
    }

    /// Returns at once. A thread has `ring` called with 1, 2 and so on, as a watcher of files would.
    #[function]
    fn alarm(pause: Seconds, times: u32, ring: AsyncCallback) {
        std::thread::spawn(move || {
            (1..=times).try_for_each(|count| {
                std::thread::sleep(pause.0);
                ring.send(count)
            })
        });
    }
}
