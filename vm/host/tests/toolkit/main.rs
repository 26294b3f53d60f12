//! The toolkit, tested from Lua in an embedded state.

mod tasks;

use perilune::Module;
use perilune_host::{Library, State};

/// Runs `script` with `module` as the global `m`.
fn check(module: Module, script: &str) {
    let mut state = State::builder()
        .libraries(Library::ALL)
        .preload(module)
        .build()
        .unwrap();
    state
        .run::<()>("setup", format!("m = require '{}'", module.name()))
        .unwrap();
    state.run::<()>("script", script).unwrap();
}
