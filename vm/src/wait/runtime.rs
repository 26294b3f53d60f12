//! The tokio runtime in whose context futures are polled. One thread drives its timers, sockets and tasks.

use std::sync::Mutex;

use tokio::runtime::{Builder, Handle};

use super::lock;
use crate::{Error, Result};

/// Starts the runtime at its first use in this process: a forked child has lost the thread.
pub(super) fn handle() -> Result<Handle> {
    static RUNTIME: Mutex<Option<(u32, Handle)>> = Mutex::new(None);
    let (mut known, process) = (lock(&RUNTIME), std::process::id());
    std::mem::forget(known.take_if(|(owner, _)| *owner != process));
    if let Some((_, handle)) = &*known {
        return Ok(handle.clone());
    }
    let handle = start().map_err(|error| Error::wrap(error).context("cannot start tokio"))?;
    *known = Some((process, handle.clone()));
    Ok(handle)
}

fn start() -> std::io::Result<Handle> {
    let runtime = Builder::new_current_thread().enable_all().build()?;
    let handle = runtime.handle().clone();
    let thread = std::thread::Builder::new().name("perilune-tokio".into());
    thread.spawn(move || runtime.block_on(std::future::pending::<()>()))?;
    Ok(handle)
}
