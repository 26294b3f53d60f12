//! The calls in progress on stacks other than the thread's own.
//!
//! Nothing tells where such a stack ends, and a host puts them side by side. But the frames between
//! two nested calls are small beside a whole stack, so a call is taken to be nested in the nearest one
//! above it if that is close.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::MOST;

/// How much of a fiber's stack nested calls may span: half of the 512 KiB that Tarantool gives one.
const MOST_BYTES: usize = 256 << 10;

/// The smallest stack of a fiber. A call this far from one of another Lua thread is on another stack.
const SMALLEST_STACK: usize = 64 << 10;

struct Call {
    lua_thread: usize,
    /// How many calls it is nested in, and the address of the first of them all.
    depth: usize,
    outermost: usize,
}

thread_local! {
    /// By the address of their native frames.
    static CALLS: RefCell<BTreeMap<usize, Call>> = const { RefCell::new(BTreeMap::new()) };
}

/// Notes a call at the address `here`, or returns false if it is nested too deeply.
pub(super) fn enter(here: usize, lua_thread: usize) -> bool {
    let note = |calls: &mut BTreeMap<usize, Call>| {
        let outer = calls.range(here..).next().filter(|&(&address, outer)| {
            let is_same_thread = outer.lua_thread == lua_thread;
            address - here
                < if is_same_thread {
                    MOST_BYTES
                } else {
                    SMALLEST_STACK
                }
        });
        let (depth, outermost) =
            outer.map_or((0, here), |(_, outer)| (outer.depth + 1, outer.outermost));
        let fits = depth < MOST && outermost - here < MOST_BYTES;
        if fits {
            calls.insert(
                here,
                Call {
                    lua_thread,
                    depth,
                    outermost,
                },
            );
        }
        fits
    };
    CALLS
        .try_with(|calls| note(&mut calls.borrow_mut()))
        .unwrap_or(true)
}

/// Ends the call at the address `here`.
pub(super) fn leave(here: usize) {
    let _ = CALLS.try_with(|calls| calls.borrow_mut().remove(&here));
}

#[cfg(test)]
mod tests {
    use super::*;

    const TOP: usize = 1 << 30;

    #[test]
    fn calls_on_stacks_that_lie_side_by_side_are_not_nested() {
        for fiber in 0..5000 {
            let start = TOP - fiber * (SMALLEST_STACK + 4096);
            assert!(enter(start, fiber) && enter(start - 2000, fiber));
        }
    }

    #[test]
    fn recursion_ends_at_a_count_or_at_a_size() {
        // The size of a level, whether each is in a new coroutine, and how many are allowed.
        for (size, is_new, allowed) in [
            (100, false, 200),
            (100, true, 200),
            (8 << 10, true, 32),
            (100 << 10, false, 3),
        ] {
            let enters = |level: &usize| enter(TOP - level * size, level * usize::from(is_new));
            assert_eq!((0..1000).take_while(enters).count(), allowed);
            (0..allowed).for_each(|level| leave(TOP - level * size));
            assert!(CALLS.with_borrow(BTreeMap::is_empty));
        }
    }
}
