//! Where Lua is: the caller's place, and tracebacks.

use std::ffi::c_int;
use std::fmt::{self, Write};

use perilune_sys::{self as sys, State};

use crate::{Lua, relay};

/// A line of Lua code. It displays as `file:line`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct CallSite {
    /// The path or name of the chunk, in full. One that was given none is `[string "…"]`.
    pub file: String,
    /// The line, counted from 1.
    pub line: u32,
}

impl fmt::Display for CallSite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

impl Lua<'_> {
    /// The Lua code that called this function, directly or through native ones such as `pcall`. There
    /// is none if a host called it, or if it is the body of a coroutine.
    ///
    /// LuaJIT forgets a function that ends in `return f()`, and so gives that function's caller.
    ///
    /// ```
    /// # use perilune::*;
    /// #[function]
    /// fn log(lua: Lua, text: &str) {
    ///     match lua.caller() {
    ///         Some(site) => eprintln!("{site}: {text}"),
    ///         None => eprintln!("{text}"),
    ///     }
    /// }
    /// ```
    pub fn caller(self) -> Option<CallSite> {
        // SAFETY: the state is live.
        unsafe { call_site(self.state()) }
    }
}

/// The nearest frame of a script. `[-0, +0, -]`
pub(crate) unsafe fn call_site(state: State) -> Option<CallSite> {
    // SAFETY: looking at frames neither raises nor touches the stack.
    unsafe {
        let frames = (1..).map_while(|level| Some((level, sys::frame_info(state, level)?)));
        let mut frames = frames.filter(|(_, frame)| frame.source != relay::CHUNK);
        frames.find_map(|(level, frame)| {
            Some(CallSite {
                line: frame.line.filter(|&line| line > 0)?,
                file: sys::chunk_name(state, level).unwrap_or(frame.source),
            })
        })
    }
}

/// The first line of a traceback.
pub(crate) const HEADING: &str = "stack traceback:";

/// The frames of `thread`, from the level `first` up. `[-0, +0, -]`
pub(crate) unsafe fn traceback(thread: State, first: c_int) -> String {
    const MOST_FRAMES: c_int = 40;
    let mut text = String::from(HEADING);
    for level in first.. {
        // SAFETY: looking at frames neither raises nor touches the stack.
        let Some(frame) = (unsafe { sys::frame_info(thread, level) }) else {
            break;
        };
        if level - first >= MOST_FRAMES {
            text += "\n\t...";
            break;
        }
        let (source, line) = (
            &frame.source,
            frame.line.map(|n| format!(":{n}")).unwrap_or_default(),
        );
        let _ = match (frame.name, frame.defined) {
            (Some(name), _) => write!(text, "\n\t{source}{line}: in function '{name}'"),
            (None, Some(0)) => write!(text, "\n\t{source}{line}: in main chunk"),
            (None, Some(start)) => {
                write!(text, "\n\t{source}{line}: in function <{source}:{start}>")
            }
            (None, None) => Ok(()),
        };
    }
    text
}
