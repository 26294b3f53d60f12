//! Scripts as futures of a host, on an executor that knows nothing of us.

use std::cell::RefCell;
use std::rc::Rc;

use futures_executor::{LocalPool, block_on};
use futures_util::FutureExt;
use futures_util::future::{join, join_all};
use futures_util::task::LocalSpawnExt;
use perilune::{Closure, ErrorKind, Root};
use perilune_host::{Builder, State};

use crate::gates::{self, open, with_gate};
use crate::support::{Token, state_with};

fn limited(builder: Builder) -> State {
    let mut state = builder.preload(gates::MODULE).build().unwrap();
    state.run::<()>("setup", "m = require 'gates'").unwrap();
    state
}

#[test]
fn a_chunk_or_a_function_is_a_future() {
    let mut state = state_with(gates::MODULE);
    let chunk = state.run_async(
        "chunk",
        "coroutine.yield() return m.after(2, 'a'), m.on_thread(5)",
    );
    assert_eq!(
        block_on(chunk).ok(),
        Some((String::from("a"), String::from("perilune-worker")))
    );
    let function: Root = state.run("function", "return m.after").unwrap();
    let call = state.call_async::<(Option<String>, String)>(&function, (1, perilune::Nil, "b"));
    assert_eq!(block_on(call).unwrap(), (None, "b".into()));
}

#[test]
fn errors_come_as_they_do_from_run() {
    let mut state = state_with(gates::MODULE);
    let mut failure = |chunk| block_on(state.run_async::<i64>("chunk", chunk)).unwrap_err();
    assert_eq!(failure("not Lua").kind(), ErrorKind::Syntax);
    assert_eq!(
        failure("m.fail(1, 'no luck')").to_string(),
        "chunk:1: no luck"
    );
    assert!(
        failure("\nerror {}")
            .traceback()
            .unwrap()
            .contains("chunk:2:")
    );
    assert_eq!(
        failure("return m.after(1, 'x')").kind(),
        ErrorKind::Conversion
    );
    let nested = failure("coroutine.wrap(function() m.pass('never') end)()");
    assert!(
        nested.to_string().contains("chunk:1: cannot wait here"),
        "{nested}"
    );
    let under_native = failure("string.gsub('x', '.', m.pass)").to_string();
    assert!(under_native.contains("cannot wait here"), "{under_native}");
    state.run::<()>("collect", "collect()").unwrap();
    assert_eq!(Token::alive(), 0);
}

#[test]
fn many_run_at_once_and_each_is_woken_alone() {
    let (mut state, mut pool) = (state_with(gates::MODULE), LocalPool::new());
    let ended = Rc::new(RefCell::new(Vec::new()));
    for number in 0..1000 {
        let script = state.run_async::<String>("chunk", format!("return m.pass('{number}')"));
        let ended = Rc::clone(&ended);
        pool.spawner()
            .spawn_local(script.map(move |word| ended.borrow_mut().push(word.unwrap())))
            .unwrap();
    }
    pool.run_until_stalled();
    assert_eq!(Token::alive(), 1000);
    state
        .run::<()>("meanwhile", "m.open('7', 'seven')")
        .unwrap();
    pool.run_until_stalled();
    assert_eq!(*ended.borrow(), ["seven"]);
    (0..1000).for_each(|number| open(&number.to_string(), "open"));
    pool.run();
    assert_eq!(
        (ended.borrow().len(), with_gate("500", |gate| gate.polls)),
        (1000, 2)
    );
}

#[test]
fn run_jobs_and_callbacks_work_in_a_future() {
    let mut state = state_with(gates::MODULE);
    let script = "local count = 0
        m.async.start(m.on_thread, 5, function() m.open('job', 'done') end)
        m.flood(function() count = count + 1 end, 2, 300)
        local a, b = m.async.run(function() return m.pass('job') end, function()
          coroutine.yield()
          return m.twice(function(x) return x * tonumber((m.after(1, '3'))) end, 1)
        end)
        return table.concat({ count, a, b }, ' ')";
    let scripts = Vec::from_iter((0..3).map(|_| state.run_async::<String>("chunk", script)));
    for outcome in block_on(join_all(scripts)) {
        assert_eq!(outcome.unwrap(), "600 done 9");
    }
}

#[test]
fn dropping_the_future_cancels_the_script() {
    let mut state = state_with(gates::MODULE);
    state.run::<()>("setup", "log = m.Log.new()").unwrap();
    for script in [
        "log:add('never')",
        "m.async.run(function() log:add('never') end)",
    ] {
        assert!(
            state
                .run_async::<()>("chunk", script)
                .now_or_never()
                .is_none()
        );
        assert_eq!(Token::alive(), 1);
        state
            .run::<()>("after", "same(log:text(), '') m.async.run()")
            .unwrap();
    }
    // Also while the state is in use.
    let mut script = state.run_async::<()>("chunk", "log:add('never')");
    assert!((&mut script).now_or_never().is_none());
    let dropped = state.enter(|_| {
        drop(script);
        Ok(())
    });
    dropped.unwrap();
    state.run::<()>("after", "same(log:text(), '')").unwrap();
}

#[test]
fn a_foreign_resume_changes_nothing() {
    let mut state = state_with(gates::MODULE);
    let mut script =
        state.run_async::<String>("chunk", "thread = coroutine.running() return m.pass('a')");
    assert!((&mut script).now_or_never().is_none());
    state
        .run::<()>(
            "other",
            "m.open('a') same(all(coroutine.resume(thread, 'forged')), all(true))",
        )
        .unwrap();
    assert_eq!(block_on(script).unwrap(), "open");
}

#[test]
fn a_script_whose_coroutine_someone_else_ends_says_so() {
    let mut state = state_with(gates::MODULE);
    let mut script =
        state.run_async::<()>("chunk", "thread = coroutine.running() coroutine.yield()");
    assert!((&mut script).now_or_never().is_none());
    state
        .run::<()>("other", "assert(coroutine.resume(thread))")
        .unwrap();
    assert!(
        block_on(script)
            .unwrap_err()
            .to_string()
            .contains("someone else has ended")
    );
}

#[test]
fn a_future_that_outlives_its_state_or_is_polled_inside_it_fails() {
    let mut state = state_with(gates::MODULE);
    let inner = RefCell::new(state.run_async::<()>("inner", ""));
    let nested = Closure::new("nested", move || block_on(&mut *inner.borrow_mut()));
    let refusal = state
        .enter(|lua| lua.make::<perilune::Value>(nested)?.call::<()>(()))
        .unwrap_err();
    assert!(
        refusal.to_string().contains("while it is running"),
        "{refusal}"
    );

    let script = state.run_async::<()>("chunk", "m.pass('never')");
    let (outcome, ()) = block_on(join(script, async { drop(state) }));
    assert_eq!(outcome.unwrap_err().to_string(), "the Lua state is closed");
    assert_eq!(Token::alive(), 0);
}

#[test]
fn each_future_has_the_cap_on_instructions_to_itself() {
    let mut state = limited(State::builder().instruction_limit(200_000));
    let modest = "for _ = 1, 20 do for _ = 1, 2000 do end m.after(1) end";
    let endless = [
        "while true do end",
        "while true do m.after(1) end",
        "m.async.run(function() m.after(1) while true do end end)",
    ];
    let scripts = Vec::from_iter(
        [modest; 20]
            .iter()
            .chain(&endless)
            .map(|script| state.run_async::<()>("chunk", script)),
    );
    let outcomes = block_on(join_all(scripts));
    let failures = Vec::from_iter(
        outcomes
            .into_iter()
            .map(|outcome| outcome.err().map(|error| error.to_string())),
    );
    assert_eq!(failures[..20], [const { None }; 20]);
    for failure in &failures[20..] {
        assert!(
            failure
                .as_ref()
                .unwrap()
                .ends_with("instruction limit exceeded"),
            "{failure:?}"
        );
    }
}

#[test]
fn an_endless_job_is_stopped_and_loses_nobodys_wake_up() {
    let mut state = limited(State::builder().instruction_limit(20_000));
    let endless =
        "m.async.start(function() m.after(1) while true do end end, assert) m.async.run()";
    let modest = "m.async.run(function() m.after(3) end)";
    let scripts = Vec::from_iter(
        [endless]
            .iter()
            .chain(&[modest; 500])
            .map(|script| state.run_async::<()>("chunk", script)),
    );
    let failures = Vec::from_iter(
        block_on(join_all(scripts))
            .into_iter()
            .filter_map(Result::err),
    );
    assert_eq!(failures.len(), 1);
    assert!(
        failures[0]
            .to_string()
            .ends_with("instruction limit exceeded")
    );
}

#[test]
fn a_yield_after_a_refused_wait_still_goes_on() {
    let mut state = state_with(gates::MODULE);
    let script =
        "fails('cannot wait here', string.gsub, 'x', '.', m.pass) coroutine.yield() return 1";
    assert_eq!(
        block_on(state.run_async::<i64>("chunk", script)).unwrap(),
        1
    );
}

/// A hook runs wherever a finalizer might, and does so each time.
#[test]
fn a_refused_wait_leaves_alone_the_one_that_it_interrupts() {
    let mut state = state_with(gates::MODULE);
    let script = "local refusal
        debug.sethook(function() refusal = select(2, pcall(m.pass, 'never')) end, 'l')
        local yielding = m.after(1, 'a')
        local unyielding = string.gsub('x', '.', function() return (m.after(1, 'b')) end)
        debug.sethook()
        assert(refusal:find('cannot wait here'), refusal)
        return yielding .. unyielding";
    let outcome = block_on(state.run_async::<String>("chunk", script));
    assert_eq!((outcome.unwrap().as_str(), Token::alive()), ("ab", 0));
}

#[test]
fn the_cap_on_memory_holds() {
    let mut state = limited(State::builder().memory_limit(1 << 20));
    let hungry = state.run_async::<()>(
        "chunk",
        "local t = {} for i = 1, 1e7 do t[i] = m.after(1, ('x'):rep(9000) .. i) end",
    );
    assert_eq!(block_on(hungry).unwrap_err().kind(), ErrorKind::Memory);
    state.enter(|lua| lua.collect()).unwrap();
    block_on(state.run_async::<()>("chunk", "m.after(1)")).unwrap();
}
