//! Rust values that live inside Lua userdata.

mod block;
mod lending;
mod metatable;
mod object;

use std::ffi::{c_int, c_void};
use std::marker::PhantomData;
use std::sync::atomic::AtomicU16;

use perilune_sys as sys;

pub(crate) use block::{Block, Header};
pub use metatable::{Member, class};
pub use object::{Obj, Ref, RefMut};

use crate::push::Stack;
use crate::{Error, IntoLua, Lua, Push, Result};

/// A Rust type that Lua holds as a userdata. [`userdata`](macro@crate::userdata) writes this.
///
/// The value lives in Lua's block. It is dropped once: when it is closed, by `<close>` or
/// [`Obj::close`], or else when it is collected. After that, using it is a clean error.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a userdata type",
    note = "mark the type with `#[userdata]`"
)]
pub trait UserData: Methods {
    /// The name that messages and `tostring` use.
    const NAME: &'static str;

    /// How many Lua values each one can hold. See [`Obj::user_value`].
    const USER_VALUES: u8 = 0;

    /// The message for using a closed one, if not `NAME is closed`.
    const CLOSED: Option<&'static str> = None;

    /// Whether `getmetatable` gives scripts `false`, so that they cannot change the type's members.
    const HIDES_METATABLE: bool = false;

    /// The class that `perilune build` writes in definitions.
    const LUA_TYPE: &'static str = "userdata";

    /// A `static` whose address stands for the type.
    fn key() -> &'static TypeKey<Self>;
}

/// The methods, fields and metamethods of a userdata type. [`methods`](macro@crate::methods) writes this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no `#[methods]` block",
    note = "add `#[methods] impl {Self} {{}}`, which may be empty"
)]
pub trait Methods: Sized + 'static {
    /// Everything that Lua sees of the type.
    const MEMBERS: &'static [Member<Self>];

    /// Whether a module that has the type has the table `async`.
    #[doc(hidden)]
    const WAITS: bool = false;
}

/// Identifies the userdata type `T` by its address. No two types can share one.
#[derive(Debug)]
pub struct TypeKey<T> {
    /// Mutable in principle, so that the linker never merges two. Each byte is one registry key.
    _place: AtomicU16,
    of: PhantomData<fn(T) -> T>,
}

impl<T> TypeKey<T> {
    /// For a `static`.
    #[allow(clippy::new_without_default, reason = "only useful in a const context")]
    pub const fn new() -> Self {
        TypeKey {
            _place: AtomicU16::new(0),
            of: PhantomData,
        }
    }

    /// The registry key of the metatable.
    #[inline(always)]
    pub(crate) fn metatable(&'static self) -> *const c_void {
        std::ptr::from_ref(self).cast()
    }

    /// The registry key of the value that [`Lua::shared`] keeps.
    pub(crate) fn shared(&'static self) -> *const c_void {
        self.metatable().wrapping_byte_add(1)
    }
}

/// A userdata to make, with the user values `V`.
pub(crate) struct Fresh<T: UserData, V> {
    value: Option<T>,
    user_values: V,
    /// Asked for once, since `UserData::key` is user code.
    key: &'static TypeKey<T>,
}

impl<T: UserData, V> Fresh<T, V> {
    #[inline(always)]
    pub fn new(value: T, user_values: V) -> Self {
        Fresh {
            value: Some(value),
            user_values,
            key: T::key(),
        }
    }
}

// SAFETY: leaves one userdata. The value stays in `self` until nothing more can raise.
unsafe impl<'l, T: UserData, V: Push<'l>> Push<'l> for Fresh<T, V> {
    const SLOTS: c_int = 3 + V::SLOTS;

    #[inline(always)]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        let state = stack.state;
        // SAFETY: the caller gives the slots and may raise. The block has the size that `Block`
        // asks for, and is whole before its metatable lets anything take it for a `T`.
        unsafe {
            let block = sys::new_userdata(state, Block::<T>::SIZE, T::USER_VALUES.into());
            let given = self.user_values.push(stack)?;
            if given > T::USER_VALUES.into() {
                return Err(Error::new(format!(
                    "{} has {} user values, not {given}",
                    T::NAME,
                    T::USER_VALUES
                )));
            }
            for number in (1..=given).rev() {
                sys::set_user_value(state, -number - 1, number);
            }
            if sys::registry_get(state, self.key.metatable()) != sys::LUA_TTABLE {
                metatable::replace_with_new::<T>(stack, self.key);
            }
            let Some(value) = self.value.take() else {
                return Err(Error::new("userdata pushed twice"));
            };
            Block::write(block, self.key, value);
            sys::lua_setmetatable(state, -2);
        }
        Ok(1)
    }
}

impl<'l, T: UserData> IntoLua<'l> for T {
    const LUA_TYPE: &'static str = <T as UserData>::LUA_TYPE;

    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        Fresh::new(self, ())
    }
}

/// A new userdata, with its first user values: one, or a tuple.
#[derive(Debug)]
pub struct WithValues<T, V>(pub T, pub V);

impl<'l, T: UserData, V: IntoLua<'l>> IntoLua<'l> for WithValues<T, V> {
    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        Fresh::new(self.0, self.1.into_lua())
    }
}

impl<'l> Lua<'l> {
    /// Moves `value` into a new userdata.
    #[inline]
    pub fn create<T: UserData>(self, value: T) -> Result<Obj<'l, T>> {
        self.make(value)
    }

    /// This state's one shared `T`, made on first use. It lives until the state closes.
    pub fn shared<T: UserData + Default>(self) -> Result<Obj<'l, T>> {
        let key = T::key().shared();
        let state = self.reserve(1)?;
        // SAFETY: one slot is reserved, and the read does not raise.
        let found = unsafe {
            sys::registry_get(state, key);
            self.adopt()
        };
        if !found.is_nil() {
            return found.to();
        }
        // SAFETY: the operation owns nothing, and leaves one fresh value. It looks again, since a
        // finalizer may have stored one meanwhile.
        unsafe {
            let stored = self.operate(&mut T::default().into_lua(), |state, _| {
                if sys::registry_get(state, key) == sys::LUA_TNIL {
                    sys::lua_pushvalue(state, 2);
                    sys::registry_set(state, key);
                    sys::pop(state, 1);
                }
                1
            });
            stored?.take_one()
        }
    }
}
