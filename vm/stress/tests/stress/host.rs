//! A host as one would write it in C. It has its own allocator, and meets the modules only through
//! their `luaopen_` functions.

use std::cell::Cell;
use std::ffi::{CStr, c_int, c_void};
use std::ptr::null_mut;
use std::rc::Rc;

use perilune_sys::{self as sys, CFunction, State};

use crate::accounts;

unsafe extern "C-unwind" {
    fn luaopen_bitarray(state: State) -> c_int;
    fn luaopen_deferred(state: State) -> c_int;
    fn luaopen_dir(state: State) -> c_int;
    fn luaopen_hosting(state: State) -> c_int;
    fn luaopen_json(state: State) -> c_int;
    fn luaopen_kit(state: State) -> c_int;
    fn luaopen_lxp(state: State) -> c_int;
    fn luaopen_types(state: State) -> c_int;
    fn luaopen_waits(state: State) -> c_int;
}

const MODULES: [(&CStr, CFunction); 9] = [
    (c"bitarray", luaopen_bitarray),
    (c"deferred", luaopen_deferred),
    (c"dir", luaopen_dir),
    (c"hosting", luaopen_hosting),
    (c"json", luaopen_json),
    (c"kit", luaopen_kit),
    (c"lxp", luaopen_lxp),
    (c"types", luaopen_types),
    (c"waits", luaopen_waits),
];

/// `LUA_GCRESTART`, which is the same in every Lua.
const RESTART_COLLECTOR: c_int = 1;

/// What happens at the chosen allocation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// It fails, and so do all later ones.
    Exhaust,
    /// It fails, and so does Lua's second attempt after an emergency collection.
    RefuseOnce,
    /// The collector, which was stopped, becomes due.
    StartCollector,
}

/// The arguments of an allocation: the block, its size, and the size that is wanted.
type Request = (*mut c_void, usize, usize);

#[derive(Default)]
struct Plan {
    state: Cell<State>,
    /// How many allocations there were in this call.
    count: Cell<usize>,
    fault: Cell<Option<(Fault, usize)>>,
    refused: Cell<Option<Request>>,
    /// Set by a script, with `t.refuse_strings`.
    refuses_strings: Cell<bool>,
    bytes: Cell<isize>,
}

impl Plan {
    fn allows(&self, request: Request) -> bool {
        let number = self.count.get() + 1;
        self.count.set(number);
        match self.fault.get() {
            Some((Fault::Exhaust, at)) => number < at,
            Some((Fault::RefuseOnce, at)) if number == at => {
                self.refused.set(Some(request));
                false
            }
            Some((Fault::StartCollector, at)) if number == at => {
                // SAFETY: in every Lua this only sets the collector's threshold and flag.
                unsafe { sys::gc(self.state.get(), RESTART_COLLECTOR) };
                true
            }
            _ => self.refused.take() != Some(request),
        }
    }
}

unsafe extern "C-unwind" fn allocate(
    plan: *mut c_void,
    block: *mut c_void,
    old: usize,
    new: usize,
) -> *mut c_void {
    // From 5.2 on, `old` is the type of a new object. Before, a short string is told by its size.
    let is_string = match perilune::VERSION.has_continuations() {
        true => old == sys::LUA_TSTRING as usize,
        false => new < 56,
    } && block.is_null();
    let old = if block.is_null() { 0 } else { old };
    // SAFETY: the plan outlives the state, and Lua passes only blocks that it got from here.
    unsafe {
        let plan = &*plan.cast::<Plan>();
        // Older Luas assume that shrinking a block never fails.
        let is_refused = is_string && plan.refuses_strings.get();
        if new > old && (is_refused || !plan.allows((block, old, new))) {
            return null_mut();
        }
        let change = new as isize - old as isize;
        plan.bytes.set(plan.bytes.get() + change);
        accounts::note(change);
        if new == 0 {
            libc::free(block);
            return null_mut();
        }
        libc::realloc(block, new)
    }
}

unsafe extern "C-unwind" fn refuse_strings(state: State) -> c_int {
    let mut plan = null_mut();
    // SAFETY: the allocator's data is the plan, which outlives the state.
    unsafe {
        sys::lua_getallocf(state, &mut plan);
        let refuses = sys::lua_toboolean(state, 1) != 0;
        (*plan.cast::<Plan>()).refuses_strings.set(refuses);
    }
    0
}

unsafe extern "C-unwind" fn open_libraries(state: State) -> c_int {
    // SAFETY: a protected C function that owns nothing.
    unsafe {
        for name in [c"_G", c"package", c"coroutine", c"table", c"string", c"io"] {
            sys::open_library(state, name);
        }
        sys::push_globals(state);
        sys::push_closure(state, refuse_strings, 0);
        sys::lua_setfield(state, -2, c"refuse_strings".as_ptr());
        sys::lua_getfield(state, -1, c"package".as_ptr());
        sys::lua_getfield(state, -1, c"preload".as_ptr());
        for (name, open) in MODULES {
            sys::push_closure(state, open, 0);
            sys::lua_setfield(state, -2, name.as_ptr());
        }
    }
    0
}

pub struct Host(Rc<Plan>);

impl Host {
    /// A state in which `stress.lua` has run.
    pub fn new() -> Self {
        let plan = Rc::new(Plan::default());
        // SAFETY: the plan lives until the state is closed.
        unsafe {
            plan.state.set(sys::new_state(
                allocate,
                Rc::as_ptr(&plan).cast_mut().cast(),
            ));
            assert!(!plan.state.get().is_null());
            assert_eq!(
                sys::protect_first(plan.state.get(), open_libraries),
                sys::LUA_OK
            );
        }
        let host = Host(plan);
        host.run(include_str!("stress.lua")).unwrap();
        host
    }

    /// Runs Lua source, with no fault.
    pub fn run(&self, source: &str) -> Result<(), String> {
        self.run_with(None, source)
    }

    /// Runs Lua source, with a fault at one allocation, counted from 1 once the source is compiled.
    pub fn run_with(&self, fault: Option<(Fault, usize)>, source: &str) -> Result<(), String> {
        let state = self.0.state.get();
        // SAFETY: the state is idle, with an empty stack, and only the protected call can raise.
        unsafe {
            let mut status = sys::load(state, source.as_bytes(), c"=host");
            if status == sys::LUA_OK {
                self.0.count.set(0);
                self.0.fault.set(fault);
                status = sys::pcall(state, 0, 0, 0);
                self.0.fault.set(None);
                self.0.refused.set(None);
            }
            let outcome = match status {
                sys::LUA_OK => Ok(()),
                _ if sys::lua_type(state, -1) != sys::LUA_TSTRING => Err("(no message)".into()),
                _ => Err(String::from_utf8_lossy(sys::to_bytes(state, -1)).into_owned()),
            };
            sys::lua_settop(state, 0);
            outcome
        }
    }

    /// How many allocations the last source asked for.
    pub fn allocations(&self) -> usize {
        self.0.count.get()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        // SAFETY: the state is idle, and is not used again.
        unsafe { sys::lua_close(self.0.state.get()) };
        // LuaJIT gives too small a size when it frees a closure that it could not finish.
        accounts::note(-self.0.bytes.get());
    }
}
