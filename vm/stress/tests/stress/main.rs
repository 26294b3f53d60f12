//! Runs each script of `scenarios/` under every kind of stress, in a host that knows only the C API.
//!
//! | Test | What happens |
//! |---|---|
//! | `exhausted::…` | Every allocation from the nth on fails, for each n. |
//! | `refused_once::…` | Only the nth fails, and the scenario then runs again in the same state. |
//! | `collecting::…` | The collector runs a whole cycle at every chance. |
//! | `raising::…` | After the nth allocation, a finalizer raises. |
//! | `reentering::…` | After the nth, a finalizer runs the whole scenario. |
//! | `closing::…` | After the nth, a finalizer closes every object in use. |
//! | `edges::…` | A script of `edges/` runs once, and itself takes Lua to the end of its stack or memory. |
//! | `soak::…`, ignored | A million objects are made and dropped in every way. |
//!
//! After each run the state is closed, and the heap and the descriptors must be as they were before.
//! `PERILUNE_STRIDE=k` tries only every kth n, which suits valgrind. So does a scenario with the line
//! `-- stride: k`; what follows `-- before:` runs ahead of it, with no fault.
//! `PERILUNE_SYSTEM_LUA=liblua5.1.so.0` links a distribution's Lua, whose `lua_checkstack` can raise.
//! Debian's `libluajit-5.1.so.2` is for `edges::`, since it takes stack room away where ours does not.

mod accounts;
mod host;
mod hosting;
mod kit;
mod soak;
mod sweeps;
mod types;
mod waits;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};

#[cfg(not(system_lua))]
use perilune_lua as _;
use {bitarray as _, deferred as _, dir as _, json as _, lxp as _};

fn scripts(folder: &str) -> Vec<PathBuf> {
    let entries = Path::new(folder).read_dir().unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn main() -> ExitCode {
    std::env::set_current_dir(env!("CARGO_MANIFEST_DIR")).unwrap();
    let mut trials = Vec::new();
    for path in scripts("scenarios") {
        for (kind, stress) in sweeps::ALL {
            let name = format!("{kind}::{}", path.file_stem().unwrap().display());
            let scenario = sweeps::Scenario::read(&path);
            trials.push(Trial::test(name, move || Ok(stress(&scenario)?)));
        }
    }
    for path in scripts("edges") {
        let name = format!("edges::{}", path.file_stem().unwrap().display());
        let script = sweeps::Scenario::read(&path);
        trials.push(Trial::test(name, move || Ok(sweeps::once(&script)?)));
    }
    for subject in soak::SUBJECTS {
        let trial = Trial::test(format!("soak::{subject}"), move || Ok(soak::run(subject)?));
        trials.push(trial.with_ignored_flag(true));
    }
    // The accounts are those of the whole process.
    let arguments = Arguments {
        test_threads: Some(1),
        ..Arguments::from_args()
    };
    libtest_mimic::run(&arguments, trials).exit_code()
}
