//! What a host has over its scripts: environments, budgets, interrupts, the collector, and where they are.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, mpsc};

use perilune::{Closure, Resumed, Table, Thread, ThreadStatus, VERSION, Version};
use perilune_host::{State, resume_within};

#[perilune::module]
mod hosting_under_test {
    use perilune::*;

    #[function]
    fn load_in<'l>(lua: Lua<'l>, source: &[u8], environment: Table<'l>) -> Result<Function<'l>> {
        lua.load_in("plugin", source, environment)
    }

    #[function]
    fn caller(lua: Lua) -> Option<String> {
        lua.caller().map(|site| site.to_string())
    }

    #[function(yields)]
    fn relayed_caller(lua: Lua) -> Option<u32> {
        lua.caller().map(|site| site.line)
    }

    #[function]
    fn set_collector(lua: Lua, mode: &str) -> Result<()> {
        lua.set_collector(match mode {
            "stopped" => CollectorMode::Stopped,
            "generational" => CollectorMode::Generational,
            _ => CollectorMode::Incremental,
        })
    }

    #[function]
    fn pace(lua: Lua, pause: u16, multiplier: u16) -> Result<()> {
        lua.pace_collector(pause, multiplier)
    }

    #[function]
    fn step(lua: Lua, kib: usize) -> Result<bool> {
        lua.collect_step(kib)
    }

    #[function]
    fn cycle(lua: Lua) -> Result<()> {
        lua.collect()
    }

    #[function]
    fn traceback_of(thread: Thread) -> Option<String> {
        thread.resume::<()>(()).err()?.traceback().map(String::from)
    }
}

crate::support::scripts! {
    hosting_under_test;

    a_chunk_has_its_own_environment: r#"
        local one, other = { x = 1 }, setmetatable({}, { __index = { x = 2 } })
        local source = "y = x; function get() return x, print end; return ..."
        same(m.load_in(source, one)("argument"), "argument")
        m.load_in(source, other)()
        same(all(one.y, other.y, y, get), all(1, 2, nil, nil))
        same(all(coroutine.wrap(one.get)()), all(1, nil))
        fails("plugin:1:", m.load_in, "x =", one)
        fails("binary chunk", m.load_in, string.dump(function() end), one)
    "#

    the_caller_is_the_nearest_line_of_a_script: r#"
        same(m.caller(), "script:2")
        same(select(2, pcall(m.caller)), "script:3")
        same(m.relayed_caller(), 4)
        local long = ("folder/"):rep(20) .. "file.lua"
        same(compile("\nreturn (m.caller())", "@" .. long)(), long .. ":2")
        same(compile("return (m.caller())", "=name")(), "name:1")
        same(compile("return (m.caller())")(), '[string "return (m.caller())"]:1')
        if HAS_CONTINUATIONS then same(coroutine.wrap(m.caller)(), nil) end
    "#

    a_stopped_collector_works_only_when_it_is_told_to: r#"
        local finalized = 0
        local function litter()
          finalized = 0
          coroutine.wrap(function() finalizer(function() finalized = finalized + 1 end) end)()
          for i = 1, 50000 do kept = { i } end
          return finalized
        end
        local live = {}
        for i = 1, 50000 do live[i] = {} end
        m.set_collector("stopped")
        m.cycle()
        same(litter(), 0)
        local steps = 1
        while not m.step(0) do steps = steps + 1 end
        assert(steps > 1 and finalized == 1)
        same(litter(), 0)
        m.cycle()
        same(finalized, 1)
        same(litter(), 0)
        local large = 1
        while not m.step(1e9) do large = large + 1 end
        assert(#live == 50000 and (large == 1 or _VERSION == "Lua 5.5"))
        live = nil
        m.cycle()
        m.set_collector("incremental")
        same(litter(), 1)
    "#

    the_generational_mode_is_set_or_refused: r#"
        if not HAS_CLOSE then return fails("has no generational collector", m.set_collector, "generational") end
        m.set_collector("generational")
        same(collectgarbage("generational"), "generational")
        m.set_collector("incremental")
        same(collectgarbage("incremental"), "incremental")
        local outcome
        and_collect(function() finalizer(function() outcome = all(pcall(m.step, 0)) end) end)
        assert(outcome[2]:find("from a finalizer"))
    "#

    the_collector_takes_a_pace: r#"
        m.pace(400, 800)
        if _VERSION == "Lua 5.5" then
          same(all(collectgarbage("param", "pause"), collectgarbage("param", "stepmul")), all(400, 800))
        else
          same(all(collectgarbage("setpause", 200), collectgarbage("setstepmul", 200)), all(400, 800))
        end
        fails("from 100 to 1000", m.pace, 200, 5000)
    "#

    the_error_of_a_resume_has_the_coroutines_frames: r#"
        local function inner() error({}) end
        local function outer() inner() end
        local text = m.traceback_of(coroutine.create(function() outer() end))
        assert(text:find("^stack traceback:.*script:2: in function 'inner'\n\tscript:3: in function 'outer'"), text)
        local function endless() return 1 + endless() end
        assert(#m.traceback_of(coroutine.create(endless)) < 3000)
    "#
}

#[test]
fn a_hosts_traceback_goes_from_the_coroutine_on_to_its_resumer() {
    let resumed = State::new().unwrap().enter(|lua| {
        let body = lua.load("actor", "coroutine.yield()\nlocal x = nil + 1")?;
        let thread = lua.thread(body)?;
        thread.resume::<()>(())?;
        thread.resume::<()>(())
    });
    let text = format!("{:#}", resumed.unwrap_err());
    assert!(text.contains("stack traceback:\n\tactor"), "{text}");
    assert_eq!(text.matches("stack traceback:").count(), 1);
}

/// Each of these never ends. `older` is a coroutine from before the budget or the interrupt.
const ENDLESS: [&str; 4] = [
    "while true do end",
    "while true do pcall(function() while true do end end) end",
    "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
    "older()",
];
const OLDER: &str = "older = coroutine.wrap(function() while true do end end)";

#[test]
fn a_budget_ends_one_coroutine_and_spares_its_resumer() {
    let mut state = State::builder().budgets(true).build().unwrap();
    state.run::<()>("setup", OLDER).unwrap();
    for script in ENDLESS {
        let outcome = state.enter(|lua| {
            let thread = lua.thread(lua.load("actor", script)?)?;
            let error = resume_within::<()>(thread, 5000, ()).unwrap_err();
            assert!(error.to_string().ends_with("instruction limit exceeded"));
            assert_eq!(thread.status(), ThreadStatus::Dead);
            lua.load("after", "for _ = 1, 1e5 do end")?.call::<()>(())
        });
        outcome.unwrap();
    }
}

#[test]
fn each_resume_has_all_of_its_budget_and_little_more() {
    // A round of the loop is one instruction.
    let script = "local n = ... while true do for _ = 1, n do end n = coroutine.yield() end";
    let outcome = State::builder()
        .budgets(true)
        .build()
        .unwrap()
        .enter(|lua| {
            let thread = lua.thread(lua.load("actor", script)?)?;
            for budget in [100, 700, 5000].repeat(30) {
                assert_eq!(
                    resume_within(thread, budget, budget - 20)?,
                    Resumed::Yielded(())
                );
            }
            assert!(resume_within::<()>(thread, 5000, 7000).is_err());
            Ok(())
        });
    outcome.unwrap();
}

#[test]
fn a_budget_does_not_lift_the_limit_around_it() {
    let mut state = State::builder().instruction_limit(10_000).build().unwrap();
    let outcome = state.enter(|lua| {
        let thread = lua.thread(lua.load("actor", "for _ = 1, 1e5 do end")?)?;
        resume_within::<()>(thread, u64::MAX, ())
    });
    assert_eq!(
        outcome.unwrap_err().to_string(),
        "instruction limit exceeded"
    );
}

#[test]
fn a_budget_in_a_state_that_does_not_count_is_refused() {
    let outcome = State::new().unwrap().enter(|lua| {
        let thread: Thread = lua.thread(lua.load("actor", "ran = true")?)?;
        let error = resume_within::<()>(thread, 5000, ()).unwrap_err();
        assert!(error.to_string().contains("budgets(true)"));
        lua.globals().and_then(|globals: Table| globals.get("ran"))
    });
    assert!(!outcome.unwrap_or(true));
}

#[test]
fn another_thread_interrupts_a_script() {
    let (flag, (started, starts)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
    let mut state = State::builder().interrupt_on(flag.clone()).build().unwrap();
    let watchdog = std::thread::spawn({
        let flag = flag.clone();
        move || starts.iter().for_each(|()| flag.store(true, SeqCst))
    });
    let start = Closure::new("start", move || started.send(()));
    state
        .enter(|lua| lua.globals()?.set("start", start))
        .unwrap();
    state.run::<()>("setup", OLDER).unwrap();
    for script in ENDLESS {
        let error = state.run::<()>("script", format!("start() {script}"));
        assert!(error.unwrap_err().to_string().ends_with("interrupted"));
        flag.store(false, SeqCst);
        state.run::<()>("after", "for _ = 1, 1e5 do end").unwrap();
    }
    if VERSION == Version::LuaJit {
        state.run::<()>("compiler", "assert(jit == nil)").unwrap();
    }
    drop(state);
    watchdog.join().unwrap();
}
