//! A handle to a value of any type.

use std::ffi::c_int;
use std::fmt;

use perilune_sys::{self as sys, State};

use crate::push::{Plain, Stack, Stash, describes_itself};
use crate::{Error, FromLua, Handle, Lua, Push, Result, Str, Table};

/// The type of a Lua value. It displays as `type` names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// `nil`.
    Nil,
    /// `true` or `false`.
    Boolean,
    /// A bare C pointer.
    LightUserData,
    /// An integer or a float.
    Number,
    /// A string.
    String,
    /// A table.
    Table,
    /// A Lua or native function.
    Function,
    /// A full userdata.
    UserData,
    /// A coroutine.
    Thread,
    /// A value of LuaJIT's FFI.
    CData,
}

impl Kind {
    #[inline(always)]
    pub(crate) fn from_tag(tag: c_int) -> Kind {
        match tag {
            sys::LUA_TNIL => Kind::Nil,
            sys::LUA_TBOOLEAN => Kind::Boolean,
            sys::LUA_TLIGHTUSERDATA => Kind::LightUserData,
            sys::LUA_TNUMBER => Kind::Number,
            sys::LUA_TSTRING => Kind::String,
            sys::LUA_TTABLE => Kind::Table,
            sys::LUA_TFUNCTION => Kind::Function,
            sys::LUA_TUSERDATA => Kind::UserData,
            sys::LUA_TTHREAD => Kind::Thread,
            _ => Kind::CData,
        }
    }

    /// What `type` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Nil => "nil",
            Kind::Boolean => "boolean",
            Kind::Number => "number",
            Kind::String => "string",
            Kind::Table => "table",
            Kind::Function => "function",
            Kind::LightUserData | Kind::UserData => "userdata",
            Kind::Thread => "thread",
            Kind::CData => "cdata",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A handle to any Lua value. `==` is `rawequal`.
#[derive(Clone, Copy)]
pub struct Value<'l> {
    lua: Lua<'l>,
    pub(crate) index: c_int,
    /// Lua's tag for the type, or `LUA_TNONE` if it has not been asked for.
    tag: c_int,
}

impl<'l> Value<'l> {
    /// # Safety
    ///
    /// The slot must be in `lua`'s frame, and keep its value for as long as the handle is used.
    #[inline(always)]
    pub(crate) unsafe fn at(lua: Lua<'l>, index: c_int) -> Self {
        Value {
            lua,
            index,
            tag: sys::LUA_TNONE,
        }
    }

    /// # Safety
    ///
    /// `tag` must be what `lua_type` gives for the slot.
    #[inline(always)]
    pub(crate) unsafe fn tagged(self, tag: c_int) -> Self {
        // SAFETY: no value on the stack has the tag of an absent one.
        unsafe { std::hint::assert_unchecked(tag != sys::LUA_TNONE) };
        Value { tag, ..self }
    }

    /// This handle, remembering its type so that further questions cost no call.
    #[inline(always)]
    pub(crate) fn with_known_kind(self) -> Self {
        if self.tag != sys::LUA_TNONE {
            return self;
        }
        // SAFETY: the slot is valid, and that is its tag.
        unsafe { self.tagged(sys::lua_type(self.state(), self.index)) }
    }

    #[inline(always)]
    #[track_caller]
    pub(crate) fn state(self) -> State {
        self.lua.state()
    }

    /// The Lua that this handle belongs to.
    #[inline(always)]
    pub fn lua(self) -> Lua<'l> {
        self.lua
    }

    /// The value's type.
    #[inline(always)]
    pub fn kind(self) -> Kind {
        Kind::from_tag(self.with_known_kind().tag)
    }

    /// Converts the value.
    #[inline(always)]
    pub fn to<T: FromLua<'l>>(self) -> Result<T> {
        T::from_lua(self)
    }

    /// Whether the value is nil.
    #[inline(always)]
    pub fn is_nil(self) -> bool {
        self.kind() == Kind::Nil
    }

    /// Whether the value is neither nil nor false.
    #[inline(always)]
    pub fn is_truthy(self) -> bool {
        // SAFETY: the slot is valid.
        self.tag > sys::LUA_TBOOLEAN || unsafe { sys::lua_toboolean(self.state(), self.index) != 0 }
    }

    /// The value, if it is of the integer subtype: before Lua 5.3, a whole number.
    #[inline]
    pub fn as_integer(self) -> Option<i64> {
        let state = self.state();
        // SAFETY: the slot is valid, and neither call raises.
        unsafe { sys::is_integer(state, self.index).then(|| sys::to_integer(state, self.index))? }
    }

    /// The bytes, if the value is a string. A number does not count.
    #[inline(always)]
    pub fn as_bytes(self) -> Option<&'l [u8]> {
        // SAFETY: it is a string, so nothing is converted, and its slot keeps it alive for `'l`.
        (self.kind() == Kind::String).then(|| unsafe { sys::to_bytes(self.state(), self.index) })
    }

    /// An address that tells tables, functions, userdata and threads apart while they live.
    pub fn address(self) -> usize {
        // SAFETY: the slot is valid.
        unsafe { sys::lua_topointer(self.state(), self.index) }.addr()
    }

    /// The metatable, whatever `__metatable` says.
    pub fn metatable(self) -> Result<Option<Table<'l>>> {
        let state = self.lua.reserve(1)?;
        // SAFETY: one slot is reserved, and it is adopted if the call pushed a value.
        let found =
            unsafe { (sys::lua_getmetatable(state, self.index) != 0).then(|| self.lua.adopt()) };
        found.map(Table::from_lua).transpose()
    }

    /// Whether the value has a metatable.
    #[inline]
    pub fn has_metatable(self) -> bool {
        let state = self.state();
        // SAFETY: uses a spare slot, and pops it again.
        unsafe {
            let found = sys::lua_getmetatable(state, self.index) != 0;
            if found {
                sys::pop(state, 1);
            }
            found
        }
    }

    /// A field of the metatable, read raw, unless it is nil.
    pub fn metafield(self, name: &str) -> Result<Option<Value<'l>>> {
        self.metatable()?
            .map_or(Ok(None), |metatable| metatable.raw_get(name))
    }

    /// The type as an argument error names it: the metatable's `__name`, if there is one.
    pub fn type_name(self) -> String {
        let named = self.lua.scope(self, |_, value| {
            let name = value.metafield("__name").ok()??.as_bytes()?;
            Some(String::from_utf8_lossy(name).into_owned())
        });
        named.unwrap_or_else(|| self.kind().to_string())
    }

    /// How the error of a conversion names the part of a table that has this key.
    pub(crate) fn as_place(self) -> String {
        match self.as_bytes() {
            Some(name) => format!("field '{}'", name.escape_ascii()),
            None => format!("key {self:?}"),
        }
    }

    /// What `tostring` gives.
    pub fn to_str(self) -> Result<Str<'l>> {
        if let Some(convert) = self.metafield("__tostring")? {
            let text: Value = convert.call(self)?;
            return text
                .to()
                .map_err(|_| Error::new("'__tostring' must return a string"));
        }
        match self.kind() {
            Kind::String | Kind::Number => self.to(),
            Kind::Nil => self.lua.make("nil"),
            Kind::Boolean => self.lua.make(self.is_truthy().to_string()),
            _ => self
                .lua
                .make(format!("{}: {:#x}", self.type_name(), self.address())),
        }
    }
}

impl PartialEq for Value<'_> {
    fn eq(&self, other: &Self) -> bool {
        // SAFETY: the brand puts both slots in the same frame.
        unsafe { sys::lua_rawequal(self.state(), self.index, other.index) != 0 }
    }
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.lua.frame.busy.get() {
            return write!(f, "(slot {})", self.index);
        }
        match (self.kind(), self.as_integer()) {
            (Kind::Nil, _) => f.write_str("nil"),
            (Kind::Boolean, _) => self.is_truthy().fmt(f),
            (_, Some(integer)) => integer.fmt(f),
            (Kind::Number, _) => self.to::<f64>().unwrap_or(f64::NAN).fmt(f),
            (Kind::String, _) => write!(
                f,
                "\"{}\"",
                self.as_bytes().unwrap_or_default().escape_ascii()
            ),
            (kind, _) => write!(f, "{kind}: {:#x}", self.address()),
        }
    }
}

impl<'l> FromLua<'l> for Value<'l> {
    #[inline(always)]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        Ok(value)
    }
}

// SAFETY: copies one slot.
unsafe impl<'l> Push<'l> for Value<'l> {
    const RAISES: bool = false;

    #[inline(always)]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // SAFETY: the caller gives one slot, and the brand matches.
        unsafe { stack.push_slot(self.index) };
        Ok(1)
    }

    #[inline(always)]
    fn stash(&self, stash: &mut Stash) -> bool {
        stash.add(Plain::Slot(self.index))
    }
}
describes_itself!(Value<'l>);

// SAFETY: it is the handle.
unsafe impl<'l> Handle<'l> for Value<'l> {
    type At<'s> = Value<'s>;

    #[inline(always)]
    unsafe fn rebind<'s>(self, lua: Lua<'s>) -> Value<'s> {
        Value {
            lua,
            index: self.index,
            tag: self.tag,
        }
    }
}
