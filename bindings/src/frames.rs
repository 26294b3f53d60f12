//! Looking at the frames of the call stack.

use std::ffi::{CStr, c_int};
use std::mem::MaybeUninit;

use crate::State;
use crate::raw::*;

/// A `lua_Debug`, with room to spare for a Lua that was built with a larger `LUA_IDSIZE`.
#[repr(C)]
pub(crate) struct Record(lua_Debug, [u8; 512]);

/// Pushes a copy of `slot` from the frame of the C function that called this one. `[-0, +1, -]`
#[inline]
pub unsafe fn push_caller_slot(state: State, slot: c_int) {
    let mut record = MaybeUninit::<Record>::uninit();
    let record = record.as_mut_ptr().cast();
    // Lua lists the slots of a C function as its temporary locals.
    if lua_getstack(state, 1, record) == 0 || lua_getlocal(state, record, slot).is_null() {
        lua_pushnil(state);
    }
}

/// Whether the thread has a function in progress. `[-0, +0, -]`
pub unsafe fn has_frames(thread: State) -> bool {
    lua_getstack(
        thread,
        0,
        MaybeUninit::<Record>::uninit().as_mut_ptr().cast(),
    ) != 0
}

/// What Lua knows of one frame.
#[derive(Debug)]
pub struct FrameInfo {
    /// The short name of the chunk, or `[C]`.
    pub source: String,
    /// The line being run, if it is Lua code.
    pub line: Option<u32>,
    /// The line where the function starts; 0 for a main chunk.
    pub defined: Option<u32>,
    /// The name that the caller used.
    pub name: Option<String>,
    /// Whether it was called with a colon.
    pub is_method: bool,
}

/// Describes the frame `level` calls up, where 0 is the running function. `[-0, +0, -]`
pub unsafe fn frame_info(state: State, level: c_int) -> Option<FrameInfo> {
    // LuaJIT names a frame by 16 bits of its place, which the handler of an overflow can exceed.
    #[cfg(not(since_52))]
    if crate::lent_slots::frame_place(state) > 0xFFFF {
        return None;
    }
    let mut record = MaybeUninit::<Record>::zeroed();
    let record = record.as_mut_ptr().cast::<lua_Debug>();
    if lua_getstack(state, level, record) == 0 || lua_getinfo(state, c"Sln".as_ptr(), record) == 0 {
        return None;
    }
    let text = |start: *const std::ffi::c_char| {
        (!start.is_null()).then(|| CStr::from_ptr(start).to_string_lossy().into_owned())
    };
    Some(FrameInfo {
        source: text((&raw const (*record).short_src).cast()).unwrap_or_default(),
        line: (*record).currentline.try_into().ok(),
        defined: (*record).linedefined.try_into().ok(),
        name: text((*record).name),
        is_method: text((*record).namewhat).is_some_and(|kind| kind == "method"),
    })
}

/// Whether Lua code that stood in the place of the running C function might yield. False is certain.
/// Needs a slot. `[-0, +0, -]`
///
/// Lua 5.1 cannot tell, nor try under a `pcall`. So there this looks at the nearest frames for what
/// forbids a yield: a C function, or the call of a `for` loop's iterator.
pub unsafe fn may_yield(state: State) -> bool {
    const NEAREST: c_int = 100;
    if let Some(is_yieldable) = crate::coroutines::is_yieldable(state) {
        return is_yieldable;
    }
    let is_main = lua_pushthread(state) != 0;
    crate::pop(state, 1);
    if is_main || cfg!(since_52) || crate::running_version() != crate::Version::Lua51 {
        return !is_main;
    }
    let mut record = MaybeUninit::<Record>::zeroed();
    let record = record.as_mut_ptr().cast::<lua_Debug>();
    let is = |text: *const std::ffi::c_char, word: &CStr| {
        !text.is_null() && CStr::from_ptr(text) == word
    };
    !(1..=NEAREST)
        .take_while(|&level| lua_getstack(state, level, record) != 0)
        .any(|_| {
            lua_getinfo(state, c"Sn".as_ptr(), record) != 0
                && (is((*record).what, c"C") || is((*record).name, c"(for generator)"))
        })
}

/// The whole path or name of the chunk that a frame runs, unless that is named by its text. [`frame_info`]
/// must have found the level. `[-0, +0, -]`
pub unsafe fn chunk_name(state: State, level: c_int) -> Option<String> {
    let mut record = MaybeUninit::<Record>::zeroed();
    let record = record.as_mut_ptr().cast::<lua_Debug>();
    if lua_getstack(state, level, record) == 0 || lua_getinfo(state, c"S".as_ptr(), record) == 0 {
        return None;
    }
    match CStr::from_ptr((*record).source).to_bytes() {
        [b'@' | b'=', name @ ..] => Some(String::from_utf8_lossy(name).into_owned()),
        _ => None,
    }
}
