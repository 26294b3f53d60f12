//! A state for a test, and a value that counts its drops.

use std::cell::RefCell;
use std::collections::HashSet;

use perilune::{Closure, Module, VERSION};
use perilune_host::{Library, State};

#[derive(Default)]
struct Tokens {
    made: usize,
    alive: HashSet<usize>,
    dropped_twice: bool,
}

thread_local!(static TOKENS: RefCell<Tokens> = RefCell::default());

/// Stands for any resource. Scripts see how many exist as `alive()`.
pub struct Token(usize);

impl Token {
    pub fn new() -> Self {
        TOKENS.with_borrow_mut(|tokens| {
            tokens.made += 1;
            tokens.alive.insert(tokens.made);
            Token(tokens.made)
        })
    }

    pub fn alive() -> usize {
        TOKENS.with_borrow(|tokens| tokens.alive.len())
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        TOKENS.with_borrow_mut(|tokens| tokens.dropped_twice |= !tokens.alive.remove(&self.0));
    }
}

/// A state with the prelude, what this Lua can do, and `module` as the global `m`.
pub fn state_with(module: Module) -> State {
    let builder = State::builder().libraries(Library::ALL).preload(module);
    let mut state = builder.build().unwrap();
    let prepared = state.enter(|lua| {
        let globals = lua.globals()?;
        globals.set("HAS_CONTINUATIONS", VERSION.has_continuations())?;
        globals.set("HAS_INTEGERS", VERSION.has_integers())?;
        globals.set("HAS_CLOSE", VERSION.has_close())?;
        globals.set("alive", Closure::new("alive", Token::alive))?;
        globals.set("m", lua.require::<perilune::Value>(module.name())?)?;
        lua.load("prelude", include_str!("prelude.lua"))?.call(())
    });
    prepared.map(|()| state).unwrap()
}

/// Runs `script`, closes the state, and checks that every [`Token`] was dropped once.
#[track_caller]
pub fn check(module: Module, script: &str) {
    state_with(module).run::<()>("script", script).unwrap();
    assert_eq!(Token::alive(), 0, "values outlived their state");
    assert!(!TOKENS.with_borrow(|tokens| tokens.dropped_twice));
}

/// Defines tests that each [`check`] a script against `module`.
macro_rules! scripts {
    ($module:ident; $($name:ident: $script:literal)*) => {$(
        #[test]
        fn $name() {
            $crate::support::check($module::MODULE, $script);
        }
    )*};
}
pub(crate) use scripts;
