//! A handle to a table.

use std::ffi::c_int;
use std::marker::PhantomData;

use perilune_sys::{self as sys, State};

use super::{of_kind, wraps_value};
use crate::push::{One, Stack};
use crate::{Error, FromLua, Handle, IntoLua, Nil, Push, Result, Value, Varargs};

/// A handle to a table. Methods respect metamethods, as Lua code does, unless their name says `raw`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Table<'l> {
    value: Value<'l>,
}
wraps_value!(Table);
of_kind!(Table, "table");

impl<'l> Table<'l> {
    /// `table[key]`.
    #[inline]
    pub fn get<V: FromLua<'l>>(self, key: impl IntoLua<'l>) -> Result<V> {
        self.read(&mut One(key.into_lua()), false)
    }

    /// `rawget(table, key)`. With a handle or a number as the key, it costs what it does in C.
    #[inline(always)]
    pub fn raw_get<V: FromLua<'l>>(self, key: impl IntoLua<'l>) -> Result<V> {
        self.read(&mut One(key.into_lua()), true)
    }

    /// `table.name`, with the name in the error if the value does not convert.
    pub fn field<V: FromLua<'l>>(self, name: &str) -> Result<V> {
        let value = self.value.lua().descend(|| self.get(name));
        value.map_err(|error| error.in_conversion(|| format!("field '{name}'")))
    }

    /// Fails, naming the key, if the table has one that is not among `known`.
    pub fn deny_unknown(self, known: &[&str]) -> Result<()> {
        self.for_each((), |(), key, _| match key.as_bytes() {
            Some(name) if known.iter().any(|known| known.as_bytes() == name) => Ok(()),
            _ => Err(Error::conversion(format!(
                "unknown field {key:?}; known are {}",
                known.join(", ")
            ))),
        })
    }

    #[inline(always)]
    fn read<K: Push<'l>, V: FromLua<'l>>(self, key: &mut One<K>, raw: bool) -> Result<V> {
        let lua = self.value.lua();
        if !K::RAISES && (raw || !self.value.has_metatable()) {
            let state = lua.reserve(<One<K>>::SLOTS)?;
            // SAFETY: room is reserved, and neither the push nor a raw read raises. The read leaves
            // one fresh value, with that tag.
            return unsafe {
                key.push(&mut Stack::new(state, <One<K>>::SLOTS))?;
                let tag = sys::raw_get(state, self.value.index);
                let convert =
                    |run: Varargs<'l>| V::from_lua(Value::at(run.lua, run.first).tagged(tag));
                lua.adopt_all(1).consume(V::SLOT.released, convert)
            };
        }
        // SAFETY: the operation replaces the key by its value, owning nothing. That slot is fresh.
        unsafe {
            let found = lua.operate(&mut (self.value, key), |state, _| {
                if raw {
                    sys::raw_get(state, 2);
                } else {
                    sys::lua_gettable(state, 2);
                }
                1
            });
            found?.take_one()
        }
    }

    /// `table[key] = value`.
    pub fn set(self, key: impl IntoLua<'l>, value: impl IntoLua<'l>) -> Result<()> {
        self.write(key, value, sys::lua_settable)
    }

    /// `rawset(table, key, value)`.
    pub fn raw_set(self, key: impl IntoLua<'l>, value: impl IntoLua<'l>) -> Result<()> {
        self.write(key, value, sys::lua_rawset)
    }

    fn write(
        self,
        key: impl IntoLua<'l>,
        value: impl IntoLua<'l>,
        store: unsafe extern "C-unwind" fn(State, c_int),
    ) -> Result<()> {
        let mut values = (self.value, One(key.into_lua()), One(value.into_lua()));
        // SAFETY: `store` is one of Lua's two setters, which pop the key and the value.
        let stored = unsafe {
            self.value.lua().operate(&mut values, |state, _| {
                store(state, 2);
                0
            })
        };
        stored.map(drop)
    }

    /// `table[#table + 1] = value`.
    pub fn push(self, value: impl IntoLua<'l>) -> Result<()> {
        self.set(self.len()? + 1, value)
    }

    /// `#table`.
    pub fn len(self) -> Result<usize> {
        if !self.value.has_metatable() {
            return Ok(self.raw_len());
        }
        // SAFETY: the operation owns nothing, and pushes one fresh value.
        unsafe {
            let length = self.value.lua().operate(&mut { self.value }, |state, _| {
                sys::push_len(state, 2);
                1
            });
            length?
                .take_one()
                .map_err(|error| error.in_conversion(|| "length".into()))
        }
    }

    /// Whether `#table` is 0.
    pub fn is_empty(self) -> Result<bool> {
        Ok(self.len()? == 0)
    }

    /// `rawlen(table)`.
    #[inline]
    pub fn raw_len(self) -> usize {
        // SAFETY: the slot holds a table.
        unsafe { sys::raw_len(self.value.state(), self.value.index) }
    }

    /// Sets or removes the metatable, whatever `__metatable` says.
    pub fn set_metatable(self, metatable: Option<Table<'l>>) -> Result<()> {
        // SAFETY: the second value is a table or nil, which `lua_setmetatable` pops.
        let set = unsafe {
            self.value
                .lua()
                .operate(&mut (self, metatable).into_lua(), |state, _| {
                    sys::lua_setmetatable(state, 2);
                    0
                })
        };
        set.map(drop)
    }

    /// The pairs, as `next` gives them. If `K` or `V` is a handle or a borrowed string, each pair
    /// holds two stack slots until the call ends; [`Table::for_each`] holds none.
    pub fn pairs<K: FromLua<'l>, V: FromLua<'l>>(self) -> Pairs<'l, K, V> {
        Pairs {
            table: self,
            key: None,
            ended: false,
            item: PhantomData,
        }
    }

    /// Visits each key and value in a [scope](crate::Lua::scope) of its own, with `handles`.
    pub fn for_each<H: Handle<'l>>(
        self,
        handles: H,
        mut visit: impl for<'s> FnMut(H::At<'s>, Value<'s>, Value<'s>) -> Result<()>,
    ) -> Result<()> {
        let mut pairs = self.pairs::<Value, Value>();
        while let Some(pair) = pairs.advance()? {
            // SAFETY: the two slots are fresh and on top, and `visit` is generic over the inner
            // lifetime, so it keeps no handle to them.
            unsafe {
                pair.lua.inner(pair.first - 1, |lua| {
                    visit(
                        handles.rebind(lua),
                        Value::at(lua, pair.first),
                        Value::at(lua, pair.first + 1),
                    )
                })?;
            }
        }
        Ok(())
    }
}

/// The iterator of [`Table::pairs`]. It ends after an error.
#[derive(Debug)]
pub struct Pairs<'l, K, V> {
    table: Table<'l>,
    /// The last key, in a slot that no other handle names, so that it may be overwritten.
    key: Option<Value<'l>>,
    ended: bool,
    item: PhantomData<fn() -> (K, V)>,
}

impl<'l, K, V> Pairs<'l, K, V> {
    /// Leaves the next key and value in two fresh slots on top.
    fn advance(&mut self) -> Result<Option<Varargs<'l>>> {
        let lua = self.table.value.lua();
        let key = match self.key {
            Some(key) => key,
            None => *self.key.insert(lua.make(Nil)?),
        };
        // SAFETY: `lua_next` raises if the key has left the table, and the operation owns nothing.
        // The copy of the new key takes a spare slot, on its way to our private one.
        unsafe {
            let next = |state, _| if sys::lua_next(state, 2) == 0 { 0 } else { 2 };
            let pair = lua.operate(&mut (self.table.value, key), next)?;
            if pair.is_empty() {
                return Ok(None);
            }
            sys::lua_pushvalue(lua.state(), pair.first);
            sys::replace(lua.state(), key.index);
            Ok(Some(pair))
        }
    }
}

impl<'l, K: FromLua<'l>, V: FromLua<'l>> Iterator for Pairs<'l, K, V> {
    type Item = Result<(K, V)>;

    fn next(&mut self) -> Option<Self::Item> {
        if std::mem::replace(&mut self.ended, true) {
            return None;
        }
        let convert = |pair: Varargs<'l>| {
            // SAFETY: the run has two values.
            let (key, value) = unsafe {
                (
                    Value::at(pair.lua, pair.first),
                    Value::at(pair.lua, pair.first + 1),
                )
            };
            Ok((
                K::from_lua(key).map_err(|error| error.in_conversion(|| "key".into()))?,
                V::from_lua(value).map_err(|error| error.in_conversion(|| key.as_place()))?,
            ))
        };
        let item = self.advance().transpose()?.and_then(|pair| {
            // SAFETY: the slots are fresh, and released only on the promise of both `Slot`s.
            unsafe { pair.consume(K::SLOT.released && V::SLOT.released, convert) }
        });
        self.ended = item.is_err();
        Some(item)
    }
}

impl<K, V> Drop for Pairs<'_, K, V> {
    fn drop(&mut self) {
        let frame = self.table.value.lua().frame;
        if !frame.busy.get() && self.key.is_some_and(|key| key.index == frame.top.get()) {
            // SAFETY: the frame is current, and its top slot is our private one.
            unsafe { sys::pop(frame.state, 1) };
            frame.top.set(frame.top.get() - 1);
        }
    }
}
