//! Times async functions in a host, beside mlua's. `benches/run waiting` gives it that library.

use std::task::Poll;
use std::time::Instant;

use perilune::{Value, function, native};
use perilune_host::{Result, State};

const CALLS: i64 = 200_000;
const ROUNDS: usize = 15;

#[function]
async fn ready(n: i64) -> i64 {
    n + 1
}

#[function]
async fn pending(n: i64) -> i64 {
    let mut is_first = true;
    std::future::poll_fn(|context| {
        if !std::mem::take(&mut is_first) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
    n + 1
}

fn run(script: &str) -> Result<i64> {
    let mut state = State::new()?;
    state.enter(|lua| {
        lua.globals()?.set("ready", native::<ready>())?;
        lua.globals()?.set("pending", native::<pending>())
    })?;
    futures_executor::block_on(state.run_async("script", script))
}

/// The nanoseconds for each call.
fn time(contender: impl FnOnce() -> Result<i64>) -> Result<f64> {
    let start = Instant::now();
    assert_eq!(contender()?, CALLS);
    Ok(start.elapsed().as_nanos() as f64 / CALLS as f64)
}

fn main() -> Result<()> {
    let library = std::env::args_os()
        .nth(1)
        .ok_or("start this with benches/run")?;
    let mut peer = State::new()?;
    peer.load_module("mlua_async", library)?;
    println!(
        "\n| An async function in a host | Perilune, ns | mlua, ns | Times as fast |\n|---|---|---|---|"
    );
    for (title, name) in [("Ready at once", "ready"), ("Pending once", "pending")] {
        let script = format!("local f, n = {name}, 0 for _ = 1, {CALLS} do n = f(n) end return n");
        let (mut ours, mut theirs) = (f64::MAX, f64::MAX);
        for _ in 0..ROUNDS {
            ours = ours.min(time(|| run(&script))?);
            theirs = theirs.min(time(|| {
                peer.enter(|lua| lua.require::<Value>("mlua_async")?.call(&script))
            })?);
        }
        println!(
            "| {title} | {ours:.0} | {theirs:.0} | {:.2} |",
            theirs / ours
        );
    }
    Ok(())
}
