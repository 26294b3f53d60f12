//! Finds Lua's functions on Windows, as the loaders of other systems do by themselves.
//!
//! A DLL can import only from a file that it names, and hosts keep their Lua in `lua54.dll`, in
//! `lua5.4.dll` or in the program itself. So nothing is imported: each function is looked up on its
//! first use, in the file of this process that exports Lua.

use std::ffi::{CStr, c_char, c_void};
use std::io::{self, Write};
use std::ops::Deref;
use std::ptr::null_mut;
use std::sync::OnceLock;

use crate::library::{c_name, look_up, version_with};
use crate::{VERSION, Version};

#[link(name = "kernel32")]
unsafe extern "system" {
    safe fn GetCurrentProcess() -> *mut c_void;
    fn K32EnumProcessModules(
        process: *mut c_void,
        list: *mut File,
        room: u32,
        size: *mut u32,
    ) -> i32;
    fn GetModuleHandleExW(flags: u32, name: *const c_void, file: *mut File) -> i32;
    fn GetProcAddress(file: File, name: *const c_char) -> *mut c_void;
}

/// A loaded program or DLL: `HMODULE`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct File(*mut c_void);

// SAFETY: a handle means the same on every thread, and only the system looks behind it.
unsafe impl Send for File {}
// SAFETY: as for `Send`.
unsafe impl Sync for File {}

impl File {
    /// All that the process has loaded, the program first.
    fn all() -> Vec<File> {
        let mut files = Vec::new();
        // It fails while another thread changes the list.
        for _ in 0..1000 {
            let (list, room, mut size) = (files.as_mut_ptr(), size_of_val(&*files) as u32, 0);
            // SAFETY: the list has `room` bytes, and `size` is writable.
            if unsafe { K32EnumProcessModules(GetCurrentProcess(), list, room, &mut size) } == 0 {
                std::thread::yield_now();
                continue;
            }
            files.resize(size as usize / size_of::<File>(), File(null_mut()));
            if size <= room {
                return files;
            }
        }
        Vec::new()
    }

    pub(crate) fn export(self, name: &CStr) -> Option<*mut c_void> {
        // SAFETY: the name ends in a NUL. A file that was unloaded meanwhile gives null.
        Some(unsafe { GetProcAddress(self, name.as_ptr()) }).filter(|address| !address.is_null())
    }

    fn version(self) -> Version {
        macro_rules! has {
            ($name:ident) => {
                self.export(c_name!($name)).is_some()
            };
        }
        version_with!(has)
    }
}

/// The first Lua that this build runs in, or else any, in which a module can explain that it does not.
pub(crate) fn lua() -> Option<File> {
    static LUA: OnceLock<Option<File>> = OnceLock::new();
    *LUA.get_or_init(|| {
        let lua = File::all()
            .into_iter()
            .filter(|file| file.export(c"lua_gettop").is_some())
            .min_by_key(|file| !VERSION.runs_in(file.version()))?;
        // The addresses of its functions are kept for good.
        pin(lua.0);
        Some(lua)
    })
}

/// Keeps the file that has this address loaded until the process ends.
pub(crate) fn pin(inside: *const c_void) {
    const PIN_FROM_ADDRESS: u32 = 0x1 | 0x4;
    let mut file = File(null_mut());
    // SAFETY: with these flags the name is only an address to look up, and `file` is writable.
    unsafe { GetModuleHandleExW(PIN_FROM_ADDRESS, inside, &mut file) };
}

/// A function of Lua's, which is called like the pointer `F` that it holds.
pub struct Import<F> {
    name: &'static CStr,
    function: OnceLock<F>,
}

impl<F: Copy> Import<F> {
    /// # Safety
    ///
    /// `F` is the type of a pointer to Lua's function of that name.
    pub(crate) const unsafe fn new(name: &'static CStr) -> Self {
        Import {
            name,
            function: OnceLock::new(),
        }
    }
}

impl<F: Copy> Deref for Import<F> {
    type Target = F;

    #[inline(always)]
    fn deref(&self) -> &F {
        // SAFETY: `new` was promised that `F` is a pointer to this function.
        let find = || unsafe { std::mem::transmute_copy(&address(self.name)) };
        self.function.get_or_init(find)
    }
}

/// Without Lua's functions there is no way to raise an error, so a missing one ends the process.
#[cold]
fn address(name: &CStr) -> *mut c_void {
    look_up(name).unwrap_or_else(|| {
        let _ = writeln!(
            io::stderr(),
            "a Lua module needs {name:?}, which neither this program nor its DLLs export; \
             compile their Lua with LUA_BUILD_AS_DLL"
        );
        std::process::abort()
    })
}

/// Declares one of Lua's functions. Rust cannot pass `...` on, so there the import itself is called.
macro_rules! import {
    ($name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?) => {
        #[inline(always)]
        pub unsafe extern "C-unwind" fn $name($($arg: $type),*) $(-> $result)? {
            $crate::windows::import!(static $name($($type),*) $(-> $result)?);
            $name($($arg),*)
        }
    };
    (static $name:ident $arguments:tt $(-> $result:ty)?) => {
        pub static $name: $crate::windows::Import<unsafe extern "C-unwind" fn $arguments $(-> $result)?> =
            // SAFETY: the type is that of the declaration.
            unsafe { $crate::windows::Import::new($crate::library::c_name!($name)) };
    };
    ($($variadic:tt)*) => { $crate::windows::import!(static $($variadic)*); };
}
pub(crate) use import;
