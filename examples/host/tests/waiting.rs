//! A host runs scripts as futures, while they wait in two libraries that it has loaded.

use std::env::{self, consts};

use perilune_host::State;

#[test]
fn scripts_wait_at_once_in_loaded_libraries() {
    let mut state = State::new().unwrap();
    for name in ["checksum", "timers"] {
        let file = format!("{}{name}{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
        state
            .load_module(name, env::current_exe().unwrap().with_file_name(file))
            .unwrap();
    }
    let setup = "waits, bodies = dofile '../timers/tests/support/waits.lua', {}
        waits.overlap(function(body) bodies[#bodies + 1] = body end, function() is_done = true end)";
    state.run::<()>("setup", setup).unwrap();
    let scripts = Vec::from_iter(
        (1..=1000).map(|place| state.run_async::<()>("script", format!("bodies[{place}]()"))),
    );
    futures_executor::block_on(futures_util::future::try_join_all(scripts)).unwrap();
    let rest = "assert(is_done) waits.without_spinning() waits.in_every_way() require('timers').async.run()";
    futures_executor::block_on(state.run_async::<()>("rest", rest)).unwrap();
}
