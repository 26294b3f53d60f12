//! Rust values that scripts may use for one call.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use perilune::Callable;

use crate::support::{Token, state_with};

#[perilune::module]
mod lending_under_test {
    use std::cell::Cell;

    use perilune::task::{Done, Run, Step, Task, Turn};
    use perilune::*;

    use crate::support::Token;

    #[userdata(user_values(label: Option<&'l str>))]
    #[repr(align(64))]
    pub struct World {
        pub score: i64,
        pub looks: Cell<i64>,
        pub _held: Token,
    }

    #[methods]
    impl World {
        #[constructor]
        pub fn new(score: i64) -> Self {
            let (looks, _held) = (Cell::new(0), Token::new());
            World {
                score,
                looks,
                _held,
            }
        }

        #[get]
        fn score(&self) -> i64 {
            self.looks.set(self.looks.get() + 1);
            self.score
        }

        fn absorb(&mut self, other: &World) {
            self.score += other.score;
        }

        fn during(&mut self, f: Callable) -> Result<()> {
            f.call(())
        }

        fn settle(self) -> i64 {
            self.score
        }

        async fn later(&self) -> i64 {
            self.score
        }

        fn close(this: Obj<Self>) {
            this.close();
        }

        fn relabel<'l>(this: Obj<'l, Self>, label: &'l str) -> Result<Option<&'l str>> {
            let old = this.label()?;
            this.set_label(Some(label)).map(|()| old)
        }

        fn double<'l>(this: Obj<'l, Self>) -> impl Return<'l> {
            Run(Double, this)
        }

        /// Lends what is itself borrowed from Lua, or lent.
        fn show<'l>(&self, lua: Lua<'l>, f: Callable<'l>) -> Result<i64> {
            lua.lend(self, f, |_, world, f| f.call(world))
        }
    }

    struct Double;

    impl Task for Double {
        type Locals<'l> = Obj<'l, World>;

        fn step<'l>(&'l mut self, turn: Turn<'l>, world: Obj<'l, World>) -> Result<impl Step<'l>> {
            turn.borrow_mut(world)?.score *= 2;
            Ok(Done(()))
        }
    }
}
use lending_under_test::World;

/// Runs `during` with a world of score 1 as `...`, and then `after`. Gives its score and its looks.
fn lend(is_mutable: bool, during: &str, after: &str) -> (i64, i64) {
    let (mut state, mut world) = (state_with(lending_under_test::MODULE), World::new(1));
    let lent = state.enter(|lua| {
        let script = Callable::from(lua.load("during", during)?);
        match is_mutable {
            true => lua.lend_mut(&mut world, script, |_, world, f| f.call::<()>(world)),
            false => lua.lend(&world, script, |_, world, f| f.call(world)),
        }
    });
    lent.unwrap();
    state.run::<()>("after", after).unwrap();
    drop(state);
    assert_eq!(Token::alive(), 1, "Lua dropped what it was lent");
    (world.score, Cell::get(&world.looks))
}

#[test]
fn a_script_changes_the_lent_value_itself() {
    let script = r#"
        local world, own = ..., m.World.new(10)
        world:absorb(own)
        own:absorb(world)
        world:double()
        same(all(world.score, own.score, world:relabel("a"), world:relabel("b")), all(22, 21, nil, "a"))
        fails("World is already in use", world.absorb, world, world)
        same(world:show(function(shown) return shown.score end), 22)
    "#;
    assert_eq!(lend(true, script, ""), (22, 2));
}

#[test]
fn a_shared_loan_can_only_be_read() {
    let script = r#"
        local world = ...
        m.World.new(0):absorb(world)
        fails("World is lent only for reading", world.absorb, world, world)
        fails("World is lent only for reading", world.double, world)
        same(world.score, 1)
    "#;
    assert_eq!(lend(false, script, ""), (1, 1));
}

#[test]
fn a_kept_reference_is_an_error_afterwards() {
    let after = r#"
        fails("World is no longer lent", function() return kept.score end)
        for _, method in ipairs { "double", "settle" } do fails("no longer lent", kept[method], kept) end
        fails("no longer lent", resume)
        kept:close()
    "#;
    let during = r#"
        kept = ...
        resume = coroutine.wrap(function(world) coroutine.yield(); return world.score end)
        resume(kept)
    "#;
    for is_mutable in [false, true] {
        assert_eq!(lend(is_mutable, during, after), (1, 0));
    }
}

#[test]
fn a_script_can_neither_take_nor_hold_nor_drop_what_it_is_lent() {
    let script = r#"
        local world = ...
        fails("World is lent, and cannot be taken", world.settle, world)
        fails("World is lent, and cannot be held across a wait", world.later, world)
        same(m.World.new(3):later(), 3)
        getmetatable(world).__gc(world)
        fails("no longer lent", function() return world.score end)
    "#;
    for is_mutable in [false, true] {
        lend(is_mutable, script, "collect()");
    }
    lend(
        true,
        "local world = ...; world:during(function() world:close() end)",
        "",
    );
}

#[test]
fn an_error_or_a_panic_ends_the_loan() {
    let (mut state, mut world) = (state_with(lending_under_test::MODULE), World::new(1));
    for panics in [false, true] {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            state.enter(|lua| {
                lua.lend_mut(&mut world, (), |lua, world, ()| {
                    lua.globals()?.set("kept", world)?;
                    assert!(!panics);
                    lua.load("script", "kept:during(error)")?.call::<()>(())
                })
            })
        }));
        assert_eq!(
            outcome.ok().map(|lent| lent.is_err()),
            (!panics).then_some(true)
        );
        let check = "fails('no longer lent', kept.double, kept)";
        state.run::<()>("check", check).unwrap();
    }
}
