//! The declarations that bindgen generated for the chosen version.

/// Declares functions that every Lua version has.
#[cfg(not(windows))]
macro_rules! in_every_lua {
    ($($declarations:tt)*) => {
        unsafe extern "C-unwind" { $($declarations)* }
    };
}

#[cfg(windows)]
macro_rules! in_every_lua {
    ($(pub fn $name:ident $arguments:tt $(-> $result:ty)?;)*) => {$(
        $crate::windows::import!($name $arguments $(-> $result)?);
    )*};
}

/// Declares functions that some Lua versions lack.
///
/// The loader refuses a library with a missing symbol before any of its code can explain why. So on
/// ELF systems these are weak references, called through their address, and a module loads far
/// enough in any Lua to say which one it was built for.
#[cfg(elf)]
macro_rules! not_in_every_lua {
    ($(pub fn $name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        $crate::library::weak_reference!("perilune_", $name);

        #[inline(always)]
        pub unsafe fn $name($($arg: $type),*) $(-> $result)? {
            unsafe extern "C" {
                #[link_name = concat!("perilune_", stringify!($name))]
                static ADDRESS: unsafe extern "C-unwind" fn($($type),*) $(-> $result)?;
            }
            ADDRESS($($arg),*)
        }
    )*};
}

#[cfg(not(elf))]
macro_rules! not_in_every_lua {
    ($($declarations:tt)*) => { in_every_lua! { $($declarations)* } };
}

#[cfg(lua = "5.1")]
include!("generated/lua51.rs");
#[cfg(lua = "5.2")]
include!("generated/lua52.rs");
#[cfg(lua = "5.3")]
include!("generated/lua53.rs");
#[cfg(lua = "5.4")]
include!("generated/lua54.rs");
#[cfg(lua = "5.5")]
include!("generated/lua55.rs");
#[cfg(lua = "jit")]
include!("generated/luajit.rs");
