//! Where Lua would jump over a native frame, or never come back to a value.

use perilune_host::State;

use crate::support::Token;

#[perilune::module]
mod jumps_under_test {
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
    use std::sync::mpsc;
    use std::thread;

    use perilune::task::{Run, Step, Task, Turn};
    use perilune::*;

    use crate::support::Token;

    #[userdata]
    struct Lender(#[allow(dead_code)] Token);

    #[methods]
    impl Lender {
        #[constructor]
        fn new() -> Self {
            Lender(Token::new())
        }

        fn during(&mut self, f: Callable) -> Result<()> {
            let _held = Token::new();
            f.call(())
        }
    }

    static WORKING: AtomicBool = AtomicBool::new(false);

    #[function]
    fn beside_a_worker(f: Callable) -> Result<()> {
        WORKING.store(true, SeqCst);
        thread::scope(|scope| {
            let (_until_dropped, end) = mpsc::channel::<()>();
            scope.spawn(move || {
                end.recv().unwrap_err();
                WORKING.store(false, SeqCst);
            });
            f.call(())
        })
    }

    #[function]
    fn is_working() -> bool {
        WORKING.load(SeqCst)
    }

    pub struct Choose;

    impl Native for Choose {
        const NAME: &str = "choose";

        fn call<'l>(mut args: Args<'l>) -> Result<impl Return<'l>> {
            Ok(match args.take::<Option<usize>>()? {
                None => Flow::Return(String::from("owned")),
                Some(size) => Flow::Then(args.finish(("x".repeat(size), Nil))?),
            })
        }
    }

    #[function]
    fn chooser<'l>() -> impl IntoLua<'l> {
        native::<Choose>()
    }

    /// With the bits by which Lua 5.2 for 32-bit x86 marks a value that is no number.
    #[function]
    fn odd_nan<'l>(lua: Lua<'l>) -> Result<Value<'l>> {
        let _held = Token::new();
        lua.make(f64::from_bits(0x7FF7_A500 << 32))
    }

    /// Runs the collector in each step but the first.
    struct Collecting(#[allow(dead_code)] Token);

    impl Task for Collecting {
        type Locals<'l> = ();

        fn step<'l>(&'l mut self, turn: Turn<'l>, (): ()) -> Result<impl Step<'l>> {
            if !turn.is_first() {
                turn.lua().collect()?;
            }
            Ok(Yield(()))
        }
    }

    #[function(yields)]
    fn collecting<'l>() -> impl Return<'l> {
        Run(Collecting(Token::new()), ())
    }
}

/// Defines `starved`, which resumes a dead coroutine when not a byte is left.
const STARVED: &str = r#"
    m = require "jumps_under_test"
    local dead = coroutine.create(function() error() end)
    coroutine.resume(dead)
    local crumbs, count = {}, 0
    for i = 1, 10000 do crumbs[i] = false end
    local function eat(size)
      while true do
        crumbs[count + 1] = size and ("x"):rep(size) .. count or {}
        count = count + 1
      end
    end
    local function bite()
      while true do
        crumbs[count + 1] = string.char(count % 256, count % 251)
        count = count + 1
      end
    end
    function starved()
      pcall(eat, 1000); pcall(eat); pcall(bite)
      coroutine.resume(dead)
    end
    function in_worker(f, ...)
      pcall(coroutine.resume, coroutine.create(function(...) return f(...) end), ...)
      crumbs = nil
      collectgarbage()
    end
"#;

fn starve(script: &str) {
    let builder = State::builder().preload(jumps_under_test::MODULE);
    let mut state = builder.memory_limit(600_000).build().unwrap();
    state.run::<()>("starved", STARVED).unwrap();
    state.run::<()>("script", script).unwrap();
    drop(state);
    assert_eq!(Token::alive(), 0);
}

#[test]
fn resuming_a_dead_coroutine_without_memory_ends_every_borrow() {
    starve(
        "local lender = m.Lender.new()
         in_worker(lender.during, lender, starved)
         lender:during(function() end)",
    );
}

#[test]
fn resuming_a_dead_coroutine_without_memory_joins_scoped_threads() {
    starve("in_worker(m.beside_a_worker, starved); assert(not m.is_working())");
}

crate::support::scripts! {
    jumps_under_test;

    a_function_may_end_with_owned_values_or_with_a_receipt: r#"
        local choose = m.chooser()
        same(choose(), "owned")
        for _, size in ipairs { 1, 1000 } do same(all(choose(size)), all(("x"):rep(size), nil)) end
    "#

    any_nan_is_a_number: r#"
        local nan = m.odd_nan()
        assert(type(nan) == "number" and nan ~= nan)
    "#

    a_task_whose_finalizer_came_during_a_step_is_still_dropped: r#"
        collect()
        collectgarbage("stop")
        coroutine.wrap(function()
          local resume = coroutine.wrap(m.collecting)
          resume()
          -- The newest finalizer runs first, and these keep the task's waiting.
          for _ = 1, 20000 do finalizer(function() end) end
          finalizer(function() rescued = resume end)
        end)()
        repeat collectgarbage("step", 0) until rescued
        same(alive(), 1)
        rescued()
        rescued = nil
        collect()
        same(alive(), 0)
    "#
}
