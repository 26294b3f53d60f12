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

/// The Lua that this process holds, told by the functions that each version introduced.
#[cfg(elf)]
pub fn running_version() -> Version {
    macro_rules! first_present {
        ($($name:ident => $version:ident,)*) => {$({
            mod probe {
                crate::library::weak_reference!("perilune_has_", $name);
            }
            unsafe extern "C" {
                #[link_name = concat!("perilune_has_", stringify!($name))]
                safe static ADDRESS: usize;
            }
            if ADDRESS != 0 {
                return Version::$version;
            }
        })*};
    }
    first_present! {
        lua_pushexternalstring => Lua55,
        lua_newuserdatauv => Lua54,
        lua_rotate => Lua53,
        lua_callk => Lua52,
        luaJIT_setmode => LuaJit,
    }
    Version::Lua51
}

/// The Lua that this process holds. On this system the loader has already matched the symbols.
#[cfg(not(elf))]
pub fn running_version() -> Version {
    crate::VERSION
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
fn pin(inside: *const std::ffi::c_void) {
    use std::ffi::c_void;
    const PIN_FROM_ADDRESS: u32 = 0x1 | 0x4;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleExW(flags: u32, name: *const c_void, module: *mut *mut c_void) -> i32;
    }
    let mut module = std::ptr::null_mut();
    // SAFETY: with these flags the name is only an address to look up, and `module` is writable.
    unsafe { GetModuleHandleExW(PIN_FROM_ADDRESS, inside, &mut module) };
}

#[cfg(not(any(unix, windows)))]
fn pin(_inside: *const std::ffi::c_void) {}
