//! Builds a userdata type's metatable from its members, once for each state.

use std::ffi::c_int;
use std::marker::PhantomData;

use perilune_sys::{self as sys, CFunction, State};

use crate::exit::call_last;
use crate::native::{member_trampoline, trampoline};
use crate::push::Stack;
use crate::{Args, IntoLua, Native, Push, Result, Return, TypeKey, UserData, relay};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Method,
    Getter,
    Setter,
    Metamethod,
    Constructor,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    role: Role,
    name: &'static str,
    function: CFunction,
    yields: bool,
}

/// One function of the userdata type `T`, under the name [`Native::NAME`].
#[derive(Debug)]
#[repr(transparent)]
pub struct Member<T>(Entry, PhantomData<fn(T) -> T>);

impl<T: UserData> Member<T> {
    pub(crate) const HAS_CONSTRUCTORS: bool = {
        let mut members = T::MEMBERS;
        while let [first, rest @ ..] = members
            && !matches!(first.0.role, Role::Constructor)
        {
            members = rest;
        }
        !members.is_empty()
    };

    const fn new<F: Native>(role: Role) -> Self {
        let function = match role {
            Role::Constructor => trampoline::<F>,
            _ => member_trampoline::<F, T>,
        };
        Member(
            Entry {
                role,
                name: F::NAME,
                function,
                yields: F::YIELDS,
            },
            PhantomData,
        )
    }

    /// The members without their type, so that one copy of the code below serves every type.
    fn all() -> &'static [Entry] {
        // SAFETY: a `Member` is a transparent `Entry`.
        unsafe { std::slice::from_raw_parts(T::MEMBERS.as_ptr().cast(), T::MEMBERS.len()) }
    }

    /// `value:name(...)`.
    pub const fn method<F: Native>() -> Self {
        Self::new::<F>(Role::Method)
    }

    /// `value.name`, called with the userdata.
    pub const fn getter<F: Native>() -> Self {
        Self::new::<F>(Role::Getter)
    }

    /// `value.name = x`, called with the userdata and `x`.
    pub const fn setter<F: Native>() -> Self {
        Self::new::<F>(Role::Setter)
    }

    /// A field of the metatable. `__index` and `__newindex` get the keys that no other member has,
    /// and `__close` replaces the default, which drops the value. `__gc` is ignored: implement `Drop`.
    pub const fn metamethod<F: Native>() -> Self {
        Self::new::<F>(Role::Metamethod)
    }

    /// A function of the type's [`class`] table.
    pub const fn constructor<F: Native>() -> Self {
        Self::new::<F>(Role::Constructor)
    }
}

/// `__gc`, and the default `__close`.
struct Close<T>(PhantomData<T>);

impl<T: UserData> Native for Close<T> {
    const NAME: &'static str = T::NAME;

    fn call<'l>(args: Args<'l>) -> Result<impl Return<'l>> {
        if let Some(object) = args.all().get(0).and_then(|value| value.as_obj::<T>()) {
            object.close();
        }
        Ok(())
    }
}

/// Replaces the top value by `T`'s metatable, which it makes and registers. `[-1, +1, m]`
#[cold]
pub(super) unsafe fn replace_with_new<T: UserData>(
    stack: &mut Stack<'_>,
    key: &'static TypeKey<T>,
) {
    let (state, close) = (stack.state, member_trampoline::<Close<T>, T>);
    // SAFETY: the caller may raise, and nothing here is owned. Only a finished metatable is stored.
    unsafe {
        stack.reserve(8 + relay::SLOTS);
        sys::pop(state, 1);
        build(
            state,
            T::NAME,
            Member::<T>::all(),
            close,
            std::mem::needs_drop::<T>(),
        );
        if T::HIDES_METATABLE {
            sys::lua_pushboolean(state, 0);
            sys::lua_setfield(state, -2, c"__metatable".as_ptr());
        }
        // A finalizer may have made one meanwhile, and its values must keep their type.
        if sys::registry_get(state, key.metatable()) == sys::LUA_TTABLE {
            sys::replace(state, -2);
        } else {
            sys::pop(state, 1);
            sys::lua_pushvalue(state, -1);
            sys::registry_set(state, key.metatable());
        }
    }
}

/// Needs eight slots, and those of the relay. `[-0, +1, e]`
unsafe fn build(state: State, name: &str, members: &[Entry], close: CFunction, finalize: bool) {
    let has = |role| members.iter().any(|member| member.role == role);
    let metamethod = |name| {
        members
            .iter()
            .find(|m| m.role == Role::Metamethod && m.name == name)
    };
    // SAFETY: the caller gives the slots and may raise. Each `lua_setfield` pops the value just
    // pushed into the new table, which has no metatable.
    unsafe {
        sys::lua_createtable(state, 0, 8);
        let metatable = sys::lua_gettop(state);
        let push_table = |role| {
            sys::lua_createtable(state, 0, 0);
            fill(state, members, role, Some(metatable));
        };
        let push_optional = |member: Option<&Entry>| match member {
            Some(member) => push_entry(state, member, Some(metatable)),
            None => sys::lua_pushnil(state),
        };
        fill(state, members, Role::Metamethod, Some(metatable));
        sys::push_bytes(state, name.as_bytes());
        sys::lua_setfield(state, -2, c"__name".as_ptr());
        if finalize {
            push_member(state, close, Some(metatable));
        } else {
            sys::lua_pushnil(state);
        }
        sys::lua_setfield(state, -2, c"__gc".as_ptr());
        if metamethod("__close").is_none() {
            push_member(state, close, Some(metatable));
            sys::lua_setfield(state, -2, c"__close".as_ptr());
        }

        // A plain table is the fastest `__index`, when methods are all there is.
        push_table(Role::Method);
        if has(Role::Getter) || metamethod("__index").is_some() {
            push_table(Role::Getter);
            push_optional(metamethod("__index"));
            sys::push_closure(state, index, 3);
        }
        sys::lua_setfield(state, -2, c"__index".as_ptr());

        if has(Role::Setter) || has(Role::Getter) {
            push_table(Role::Setter);
            push_optional(metamethod("__newindex"));
            sys::push_bytes(state, name.as_bytes());
            sys::push_closure(state, new_index, 3);
            sys::lua_setfield(state, -2, c"__newindex".as_ptr());
        }
    }
}

/// Pushes a member's function, over its `metatable` unless it is a constructor. `[-0, +1, m]`
unsafe fn push_member(state: State, function: CFunction, metatable: Option<c_int>) {
    // SAFETY: the caller gives the slot and may raise.
    unsafe {
        if let Some(metatable) = metatable {
            sys::lua_pushvalue(state, metatable);
        }
        sys::push_closure(state, function, metatable.is_some().into());
    }
}

/// [`push_member`], in the relay if it needs that. `[-0, +1, e]`
unsafe fn push_entry(state: State, member: &Entry, metatable: Option<c_int>) {
    // SAFETY: the caller gives a slot and those of the relay, and may raise.
    unsafe {
        push_member(state, member.function, metatable);
        if relay::NEEDED && member.yields {
            relay::wrap(state);
        }
    }
}

/// Sets the members that have this role in the table on top. Needs two slots, and those of the
/// relay. `[-0, +0, e]`
unsafe fn fill(state: State, members: &[Entry], role: Role, metatable: Option<c_int>) {
    for member in members.iter().filter(|member| member.role == role) {
        // SAFETY: the caller gives the slots and may raise.
        unsafe {
            sys::push_bytes(state, member.name.as_bytes());
            push_entry(state, member, metatable);
            sys::lua_rawset(state, -3);
        }
    }
}

/// Pushes what the table in upvalue `table` has for the key at index 2, if anything. `[-0, +(0|1), -]`
unsafe fn find(state: State, table: c_int) -> bool {
    // SAFETY: the callers are the closures below, with two or three arguments and tables as upvalues.
    unsafe {
        sys::lua_pushvalue(state, 2);
        let found = sys::raw_get(state, sys::upvalue_index(table)) != sys::LUA_TNIL;
        if !found {
            sys::pop(state, 1);
        }
        found
    }
}

/// Calls the function in upvalue `function` with the C function's `args` arguments, unless it is nil.
unsafe fn fall_back(state: State, function: c_int, args: c_int) -> Option<c_int> {
    // SAFETY: the callers own nothing, and have exactly `args` values.
    unsafe {
        (sys::lua_type(state, sys::upvalue_index(function)) != sys::LUA_TNIL).then(|| {
            sys::lua_pushvalue(state, sys::upvalue_index(function));
            sys::insert(state, 1);
            call_last(state, args)
        })
    }
}

/// `__index`, over the upvalues: methods, getters, and the type's own `__index` or nil.
unsafe extern "C-unwind" fn index(state: State) -> c_int {
    // SAFETY: a C function that owns nothing, within its `LUA_MINSTACK` slots.
    unsafe {
        sys::lua_settop(state, 2);
        if find(state, 1) {
            return 1;
        }
        if find(state, 2) {
            sys::lua_pushvalue(state, 1);
            return sys::returning(call_last(state, 1));
        }
        sys::returning(fall_back(state, 3, 2).unwrap_or(0))
    }
}

/// `__newindex`, over the upvalues: setters, the type's own `__newindex` or nil, and its name.
unsafe extern "C-unwind" fn new_index(state: State) -> c_int {
    // SAFETY: a C function that owns nothing, within its `LUA_MINSTACK` slots.
    unsafe {
        sys::lua_settop(state, 3);
        if find(state, 1) {
            sys::lua_pushvalue(state, 1);
            sys::lua_pushvalue(state, 3);
            return sys::returning(call_last(state, 2));
        }
        if let Some(results) = fall_back(state, 2, 3) {
            return sys::returning(results);
        }
        sys::luaL_where(state, 1);
        sys::lua_pushvalue(state, sys::upvalue_index(3));
        sys::push_bytes(state, b" has no writable field '");
        match sys::lua_type(state, 2) {
            sys::LUA_TSTRING | sys::LUA_TNUMBER => sys::lua_pushvalue(state, 2),
            _ => sys::push_bytes(state, b"?"),
        }
        sys::push_bytes(state, b"'");
        sys::lua_concat(state, 5);
        sys::lua_error(state)
    }
}

/// A table of `T`'s constructors. A module exports it under the type's name, if there are any.
pub fn class<'l, T: UserData>() -> impl IntoLua<'l> {
    Class(Member::<T>::all())
}

struct Class(&'static [Entry]);

// SAFETY: leaves one table, and owns nothing.
unsafe impl<'l> Push<'l> for Class {
    const SLOTS: c_int = 3 + relay::SLOTS;

    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // SAFETY: the caller gives the slots and may raise.
        unsafe {
            sys::lua_createtable(stack.state, 0, 0);
            fill(stack.state, self.0, Role::Constructor, None);
        }
        Ok(1)
    }
}
crate::push::describes_itself!(Class);
