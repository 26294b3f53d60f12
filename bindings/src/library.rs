//! This library's place in the process: which Lua loaded it, and staying loaded.

use crate::{State, Version};

/// Defines `PREFIX` + `NAME` as a word that holds the address of `NAME`, or null if it is absent.
#[cfg(elf)]
macro_rules! weak_reference {
    ($prefix:literal, $name:ident) => {
        std::arch::global_asm!(concat!(
            ".weak ",
            stringify!($name),
            "\n",
            ".pushsection .data.rel.ro.",
            $prefix,
            stringify!($name),
            ",\"aw\"\n",
            ".globl ",
            $prefix,
            stringify!($name),
            "\n",
            ".hidden ",
            $prefix,
            stringify!($name),
            "\n",
            ".balign 8\n",
            $prefix,
            stringify!($name),
            ": .dc.a ",
            stringify!($name),
            "\n",
            ".popsection",
        ));
    };
}
#[cfg(elf)]
pub(crate) use weak_reference;

#[cfg(not(elf))]
macro_rules! c_name {
    ($name:ident) => {
        match std::ffi::CStr::from_bytes_until_nul(concat!(stringify!($name), "\0").as_bytes()) {
            Ok(name) => name,
            Err(_) => unreachable!(),
        }
    };
}
#[cfg(any(windows, not(any(elf, since_52))))]
pub(crate) use c_name;

/// The address of a function of the Lua that this process holds, unless it lacks or hides that one.
#[cfg(not(elf))]
pub(crate) fn look_up(name: &std::ffi::CStr) -> Option<*mut std::ffi::c_void> {
    cfg_select! {
        windows => { crate::windows::lua()?.export(name) }
        unix => {
            // SAFETY: the name ends in a NUL. A failure leaves no stale message for Lua's loader.
            unsafe {
                let address = libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
                libc::dlerror();
                (!address.is_null()).then_some(address)
            }
        }
        _ => { let _ = name; None }
    }
}

/// Tells a Lua by the functions that each version introduced. `$has!(NAME)` says whether it has one.
macro_rules! version_with {
    ($has:ident) => {
        match () {
            () if $has!(lua_pushexternalstring) => Version::Lua55,
            () if $has!(lua_newuserdatauv) => Version::Lua54,
            () if $has!(lua_rotate) => Version::Lua53,
            () if $has!(lua_callk) => Version::Lua52,
            () if $has!(luaJIT_setmode) => Version::LuaJit,
            () => Version::Lua51,
        }
    };
}
#[cfg(windows)]
pub(crate) use version_with;

/// The Lua that this process holds.
#[cfg(elf)]
pub fn running_version() -> Version {
    macro_rules! has {
        ($name:ident) => {{
            mod probe {
                crate::library::weak_reference!("perilune_has_", $name);
            }
            unsafe extern "C" {
                #[link_name = concat!("perilune_has_", stringify!($name))]
                safe static ADDRESS: usize;
            }
            ADDRESS != 0
        }};
    }
    version_with!(has)
}

/// The Lua that this process holds.
#[cfg(not(elf))]
pub fn running_version() -> Version {
    macro_rules! has {
        ($name:ident) => {
            look_up(const { c_name!($name) }).is_some()
        };
    }
    static RUNNING: std::sync::OnceLock<Version> = std::sync::OnceLock::new();
    // A Lua that exports nothing was linked together with this code.
    *RUNNING.get_or_init(|| match has!(lua_gettop) {
        true => version_with!(has),
        false => crate::VERSION,
    })
}

/// Raises if this Lua was configured with other number types than ours. `[-0, +0, e]`
pub unsafe fn check_number_types(state: State) {
    cfg_select! {
        since_53 => {
            let sizes = size_of::<crate::raw::lua_Integer>() * 16 + size_of::<crate::raw::lua_Number>();
            crate::raw::luaL_checkversion_(state, crate::raw::LUA_VERSION_NUM.into(), sizes);
        }
        _ => { let _ = state; }
    }
}

/// Keeps this library loaded until the process ends.
///
/// A closing state unloads its libraries while finalizers may be still to run, and the addresses of
/// our statics are keys in its registry.
pub fn pin_library() {
    static PINNED: std::sync::Once = std::sync::Once::new();
    PINNED.call_once(|| pin((&raw const PINNED).cast()));
}

#[cfg(unix)]
fn pin(inside: *const std::ffi::c_void) {
    let mut info = std::mem::MaybeUninit::<libc::Dl_info>::zeroed();
    // SAFETY: `dladdr` fills `info`, with a file name that lives as long as the library. With
    // `RTLD_NOLOAD`, `dlopen` loads nothing and so runs no code.
    unsafe {
        if libc::dladdr(inside, info.as_mut_ptr()) != 0 {
            let flags = libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE;
            if libc::dlopen(info.assume_init().dli_fname, flags).is_null() {
                // Linked into the program itself. Leave no stale message for Lua's loader.
                libc::dlerror();
            }
        }
    }
}

#[cfg(windows)]
use crate::windows::pin;

#[cfg(not(any(unix, windows)))]
fn pin(_inside: *const std::ffi::c_void) {}
