//! The kinds of stress, and what a scenario must do under each.

use std::path::Path;

use crate::accounts::Balance;
use crate::host::{Fault, Host};

type Outcome = Result<(), String>;
type Stress = fn(&Scenario) -> Outcome;

pub const ALL: [(&str, Stress); 6] = [
    ("exhausted", exhausted),
    ("refused_once", refused_once),
    ("collecting", collecting),
    ("raising", |scenario| {
        interfered(scenario, "raising", |message| {
            message.contains("from a finalizer")
        })
    }),
    ("reentering", |scenario| {
        interfered(scenario, "reentering", |_| false)
    }),
    ("closing", |scenario| {
        interfered(scenario, "closing", |message| !message.contains("panic"))
    }),
];

const RUN: &str = "stress.run()";

/// The statements that load a scenario's file, and how many allocations lie between two faults.
pub struct Scenario(String, usize);

impl Scenario {
    pub fn read(path: &Path) -> Self {
        let text = std::fs::read_to_string(path).unwrap();
        let setting = |name: &str| text.lines().find_map(|line| line.strip_prefix(name));
        let before = setting("-- before:").unwrap_or_default();
        let stride = setting("-- stride: ").map_or(1, |stride| stride.parse().unwrap());
        Scenario(
            format!("{before} stress.load [[{}]]", path.display()),
            stride,
        )
    }

    /// Runs `body` in a new state, with the scenario loaded and the collector stopped.
    fn in_state<R>(&self, body: impl FnOnce(&Host) -> Result<R, String>) -> Result<R, String> {
        let host = Host::new();
        host.run(&self.0)?;
        let result = body(&host)?;
        host.run("stress.closing = true").map(|()| result)
    }

    /// How many allocations a run makes. This also fills whatever the modules keep for the process.
    fn allocations(&self) -> Result<usize, String> {
        self.in_state(|host| host.run(RUN).map(|()| host.allocations()))
    }

    /// [`Self::in_state`], and then nothing may be left.
    fn balanced(&self, body: impl FnOnce(&Host) -> Outcome) -> Outcome {
        let before = Balance::now();
        self.in_state(body)?;
        let after = Balance::now();
        ensure(before == after, || format!("{before:?} became {after:?}"))
    }

    /// Runs `body` for each allocation of the scenario, and returns how many times that was.
    fn sweep(&self, mut body: impl FnMut(&Host, usize) -> Outcome) -> Result<usize, String> {
        let stride = std::env::var("PERILUNE_STRIDE").map_or(1, |stride| stride.parse().unwrap());
        let mut runs = 0;
        for number in (1..=self.allocations()?).step_by(stride * self.1) {
            self.balanced(|host| body(host, number))
                .map_err(|why| format!("at allocation {number}: {why}"))?;
            runs += 1;
        }
        Ok(runs)
    }
}

pub fn ensure(holds: bool, otherwise: impl FnOnce() -> String) -> Outcome {
    if holds { Ok(()) } else { Err(otherwise()) }
}

/// One run with no fault but those that the script asks for.
pub fn once(scenario: &Scenario) -> Outcome {
    scenario.balanced(|host| host.run("collectgarbage 'restart' stress.run()"))
}

/// Lua words a stack that cannot grow as an overflow, and loses the cause if a handler fails too.
fn is_about_memory(message: &str) -> bool {
    let signs = [
        "not enough memory",
        "stack overflow",
        "too many",
        "error in error handling",
    ];
    signs.iter().any(|sign| message.contains(sign)) && !message.contains("panic")
}

fn exhausted(scenario: &Scenario) -> Outcome {
    let runs =
        scenario.sweep(
            |host, number| match host.run_with(Some((Fault::Exhaust, number)), RUN) {
                // The count varies a little with the addresses that tables are hashed by.
                Ok(()) => ensure(host.allocations() < number, || "the run succeeded".into()),
                Err(message) => ensure(is_about_memory(&message), || message),
            },
        );
    runs.map(drop)
}

fn refused_once(scenario: &Scenario) -> Outcome {
    let mut errors = 0;
    let runs = scenario.sweep(|host, number| {
        if let Err(message) = host.run_with(Some((Fault::RefuseOnce, number)), RUN) {
            errors += 1;
            ensure(is_about_memory(&message), || message)?;
        }
        host.run(RUN)
            .map_err(|message| format!("afterwards: {message}"))
    })?;
    // Lua does without a few allocations, such as that of a larger table of strings.
    ensure(2 * errors > runs, || {
        format!("only {errors} of {runs} runs failed")
    })
}

fn collecting(scenario: &Scenario) -> Outcome {
    // Lua only gets a chance after some kinds of allocation.
    let least = scenario.allocations()? / 10;
    scenario.balanced(|host| {
        host.run("stress.collect_always() stress.run()")?;
        host.run(&format!(
            "assert(stress.cycles > {least}, 'only ' .. stress.cycles .. ' cycles')"
        ))
    })
}

/// The run may only end in an error that `is_allowed`.
fn interfered(scenario: &Scenario, kind: &str, is_allowed: fn(&str) -> bool) -> Outcome {
    let mut hits = 0;
    let runs = scenario.sweep(|host, number| {
        host.run(&format!("stress.interfere '{kind}'"))?;
        if let Err(message) = host.run_with(Some((Fault::StartCollector, number)), RUN) {
            ensure(is_allowed(&message), || message)?;
        }
        host.run("stress.closing = true")
            .or_else(|_| host.run("stress.closing = true"))?;
        hits += usize::from(host.run("assert(stress.interfered)").is_ok());
        host.run("assert(not stress.failure, stress.failure)")
    })?;
    ensure(2 * hits > runs, || {
        format!("the finalizer ran in only {hits} of {runs} runs")
    })
}
