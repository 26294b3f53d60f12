//! Sequences of parser methods, called from inside callbacks, coroutines and finalizers. The input is
//! the document, and its hash seeds the calls. The script makes them and checks what must hold; the
//! sanitizer sees a value that is used after its drop.

#![no_main]

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hasher};

use perilune::Callable;
use perilune_host::State;

fn new_state() -> perilune::Result<State> {
    let builder = lxp::MODULES
        .iter()
        .fold(State::builder(), |builder, &module| builder.preload(module));
    let mut state = builder.build()?;
    state.enter(|lua| {
        let run = |name, source| lua.load(name, source)?.call::<perilune::Value>(());
        let check = run(
            "check.lua",
            include_str!("../../lxp/tests/support/check.lua"),
        )?;
        lua.require::<perilune::Table>("package")?
            .field::<perilune::Table>("loaded")?
            .set("tests.support.check", check)?;
        let exercise = run(
            "exercise.lua",
            include_str!("../../lxp/tests/support/exercise.lua"),
        )?;
        lua.globals()?.set("exercise", exercise)
    })?;
    Ok(state)
}

thread_local!(static STATE: RefCell<State> = RefCell::new(new_state().unwrap()));

libfuzzer_sys::fuzz_target!(|document: &[u8]| {
    let mut hasher = DefaultHasher::new();
    hasher.write(document);
    let seed = hasher.finish() % 2_000_000_000 + 1;
    STATE.with_borrow_mut(|state| {
        state
            .enter(|lua| {
                lua.globals()?
                    .field::<Callable>("exercise")?
                    .call::<()>((document, seed))
            })
            .unwrap();
    });
});
