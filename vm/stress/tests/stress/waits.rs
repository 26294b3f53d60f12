//! A module that waits, with no thread, so that its allocations are the same in each run.

#[perilune::module(name = "waits")]
mod module {
    use std::task::Poll;

    use perilune::Result;
    use perilune::wait::{AsyncCallback, AsyncClosure};

    /// Pending `turns` times.
    #[function]
    async fn echo(mut turns: u32, text: String) -> String {
        std::future::poll_fn(|context| {
            let Some(left) = turns.checked_sub(1) else {
                return Poll::Ready(());
            };
            turns = left;
            context.waker().wake_by_ref();
            Poll::Pending
        })
        .await;
        text.repeat(300)
    }

    #[function]
    async fn never(_held: String) {
        std::future::pending().await
    }

    #[function]
    async fn ask(f: AsyncCallback, text: String) -> Result<String> {
        f.call(text).await
    }

    #[function]
    fn prefixer(prefix: String) -> AsyncClosure {
        AsyncClosure::new("prefix", async move |text: String| {
            echo(1, format!("{prefix}{text}")).await
        })
    }

    #[userdata]
    pub struct Log(String);

    #[methods]
    impl Log {
        #[constructor]
        fn new(text: String) -> Self {
            Log(text)
        }

        async fn join(&mut self, other: &Log) -> usize {
            self.0 += &echo(2, other.0.clone()).await;
            self.0.len()
        }

        fn close(this: perilune::Obj<Self>) {
            this.close();
        }
    }
}
