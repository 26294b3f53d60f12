//! Gives Lua values to any `Serializer`, straight from their tables.
//!
//! No Lua code and no collection can run during a walk: the room is made beforehand, only calls that
//! do not allocate are used, and the serializer's own handles are out of service. So the tables stay as
//! they are, and `lua_next` needs no protection.

use std::ffi::c_int;
use std::iter::successors;

use perilune_sys::{self as sys, State};
use serde::ser::{self, Serialize, SerializeMap, SerializeSeq, Serializer};

use super::keys::Extent;
use crate::data::{ArrayMark, Null};
use crate::frame::MAX_DEPTH;
use crate::{Error, Kind, Lua, Name, Result, Table, Value};

/// A table's key and value.
const SLOTS_PER_LEVEL: c_int = 2;

/// Needs the `serde` feature.
///
/// | Lua | Serde |
/// |---|---|
/// | nil, [`Null`] | a unit |
/// | a string | text. If it is not UTF-8, bytes, or an error in a format for people to read |
/// | a table whose keys are 1 to n, or that has the [`ArrayMark`] | a sequence, with units for its holes |
/// | any other table, the empty one too | a map, in the order of `next` |
///
/// Tables are read raw. Any other type, a cycle, or nesting past 200 levels is an error that says
/// where. The call's handles are out of service meanwhile.
impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.lua().scope(*self, |_, value| {
            let walk = Walk::start(value).map_err(ser::Error::custom)?;
            let whole = Part {
                walk: &walk,
                index: value.index,
                within: None,
            };
            whole.serialize(serializer)
        })
    }
}

/// As its [`Value`].
impl Serialize for Table<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value().serialize(serializer)
    }
}

struct Walk<'l> {
    lua: Lua<'l>,
    state: State,
    mark: c_int,
    /// The last slot that there is room for.
    limit: c_int,
}

impl<'l> Walk<'l> {
    /// `value` is in a scope of the walk's own. The mark makes that pop whatever the walk leaves.
    fn start(value: Value<'l>) -> Result<Self> {
        let lua = value.lua();
        let (mut mark, mut room) = (0, 0);
        if value.kind() == Kind::Table {
            room = MAX_DEPTH as c_int * SLOTS_PER_LEVEL;
            // Where growing the stack takes a protected call, that of the mark does it too, by
            // returning nils. This saves one, and keeps the error of a finalizer that runs in it.
            let nils = if sys::room_kept(room) < room { room } else { 0 };
            // SAFETY: the operation owns nothing and makes its room. No handle names the nils.
            unsafe {
                let made = lua.operate(&mut ArrayMark, |state, _| {
                    sys::check_stack_for_now(state, nils, c"too many values");
                    sys::lua_settop(state, 2 + nils);
                    1 + nils
                });
                mark = made?.first;
                sys::lua_settop(lua.state(), mark);
                lua.frame.top.set(mark);
            }
        }
        Ok(Walk {
            lua,
            state: lua.reserve(room)?,
            mark,
            limit: lua.frame.top.get() + room,
        })
    }
}

/// A value in a slot that keeps it while this exists.
///
/// A serializer may serialize a part any number of times, even inside itself, and may go on after a
/// failure. So a table's slots start at the real top, and are named by their absolute indices.
struct Part<'a, 'l> {
    walk: &'a Walk<'l>,
    index: c_int,
    within: Option<(&'a Level<'a, 'l>, Place)>,
}

#[derive(Clone, Copy)]
enum Place {
    Item(c_int),
    Key,
    Field,
}

/// A table that is being walked.
struct Level<'a, 'l> {
    table: &'a Part<'a, 'l>,
    address: usize,
    depth: u32,
    /// The top of the stack when it began. Its key and value come next.
    base: c_int,
}

impl Serialize for Part<'_, '_> {
    #[inline(always)]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (state, index) = (self.walk.state, self.index);
        // SAFETY: the slot is valid, and each call is for the type that it has.
        unsafe {
            match sys::lua_type(state, index) {
                sys::LUA_TSTRING => self.string(sys::to_bytes(state, index), serializer),
                sys::LUA_TTABLE => self.table(serializer),
                _ => self.other(serializer),
            }
        }
    }
}

impl<'a, 'l> Part<'a, 'l> {
    /// A handle to a slot of the walk. It may only be asked what needs no further slot.
    fn value_at(&self, index: c_int) -> Value<'l> {
        // SAFETY: the slots of a part and of its levels are in the frame, and keep their values.
        unsafe { Value::at(self.walk.lua, index) }
    }

    fn levels(&self) -> impl Iterator<Item = (&'a Level<'a, 'l>, Place)> {
        successors(self.within, |(level, _)| level.table.within)
    }

    /// The error, with the way to this part.
    #[cold]
    fn fault<E: ser::Error>(&self, error: Error) -> E {
        E::custom(self.levels().fold(error, |error, (level, place)| {
            error.in_conversion(|| match place {
                Place::Item(number) => format!("item {number}"),
                Place::Key => "key".into(),
                Place::Field => self.value_at(level.base + 1).as_place(),
            })
        }))
    }

    #[inline(always)]
    fn string<S: Serializer>(&self, bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
        if Name(bytes).is_short_ascii() {
            // SAFETY: ASCII is UTF-8.
            return serializer.serialize_str(unsafe { str::from_utf8_unchecked(bytes) });
        }
        match str::from_utf8(bytes) {
            Ok(text) => serializer.serialize_str(text),
            // JSON would get a list of numbers.
            Err(error) if serializer.is_human_readable() => {
                let message = format!("invalid UTF-8 at byte {}", error.valid_up_to() + 1);
                Err(self.fault(Error::conversion(message)))
            }
            Err(_) => serializer.serialize_bytes(bytes),
        }
    }

    fn other<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = self.value_at(self.index).with_known_kind();
        match value.kind() {
            Kind::Nil => serializer.serialize_unit(),
            Kind::Boolean => serializer.serialize_bool(value.is_truthy()),
            Kind::Number => match value.as_integer() {
                Some(integer) => serializer.serialize_i64(integer),
                None => serializer.serialize_f64(value.to().map_err(|error| self.fault(error))?),
            },
            _ if Null::is(value) => serializer.serialize_unit(),
            kind => Err(self.fault(Error::conversion(format!("cannot serialize a {kind}")))),
        }
    }

    #[inline(never)]
    fn table<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let level = self.enter().map_err(|error| self.fault(error))?;
        match level.length().map_err(|error| self.fault(error))? {
            Some(length) => level.list(length, serializer),
            None => level.map(serializer),
        }
    }

    #[inline]
    fn enter(&'a self) -> Result<Level<'a, 'l>> {
        let level = Level {
            table: self,
            address: self.value_at(self.index).address(),
            depth: self.within.map_or(0, |(level, _)| level.depth) + 1,
            // SAFETY: the state is live.
            base: unsafe { sys::lua_gettop(self.walk.state) },
        };
        if (self.levels()).any(|(outer, _)| outer.address == level.address) {
            return Err(Error::conversion("table contains itself"));
        }
        if level.depth > MAX_DEPTH || level.base + SLOTS_PER_LEVEL > self.walk.limit {
            return Err(Error::too_deep());
        }
        Ok(level)
    }
}

impl<'a, 'l> Level<'a, 'l> {
    #[inline]
    fn part(&'a self, offset: c_int, place: Place) -> Part<'a, 'l> {
        Part {
            walk: self.table.walk,
            index: self.base + offset,
            within: Some((self, place)),
        }
    }

    /// How many items the table has, if it is a list.
    #[inline]
    fn length(&self) -> Result<Option<c_int>> {
        let (walk, table) = (self.table.walk, self.table.index);
        let state = walk.state;
        // SAFETY: `enter` has checked the room for two values, and the stack is left as it was.
        let length = unsafe {
            let is_marked = sys::lua_getmetatable(state, table) != 0 && {
                let is_mark = sys::lua_rawequal(state, -1, walk.mark) != 0;
                sys::pop(state, 1);
                is_mark
            };
            if !is_marked && sys::raw_len(state, table) == 0 {
                return Ok(None);
            }
            let length = match (Extent::of(state, table), is_marked) {
                (Some(extent), true) => extent.length().map(Some),
                (Some(extent), false) => Ok(extent.length_if_full()),
                (None, true) => Err(Extent::stray(self.table.value_at(self.base + 1))),
                (None, false) => Ok(None),
            };
            sys::lua_settop(state, self.base);
            length?
        };
        let fitting = length.map(c_int::try_from).transpose();
        fitting.map_err(|_| Error::conversion("the list is too long"))
    }

    #[inline]
    fn list<S: Serializer>(&self, length: c_int, serializer: S) -> Result<S::Ok, S::Error> {
        let state = self.table.walk.state;
        let mut items = serializer.serialize_seq(Some(length as usize))?;
        for number in 1..=length {
            // SAFETY: there is room for the item, in a slot that no part names by now.
            unsafe {
                sys::lua_settop(state, self.base);
                sys::raw_get_at(state, self.table.index, number);
            }
            items.serialize_element(&self.part(1, Place::Item(number)))?;
        }
        items.end()
    }

    #[inline]
    fn map<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // A binary format may write the size first. The others are spared the pass that counts.
        let size = (!serializer.is_human_readable()).then(|| {
            let mut size = 0;
            self.rewind();
            while self.advance() {
                size += 1;
            }
            size
        });
        let mut fields = serializer.serialize_map(size)?;
        self.rewind();
        while self.advance() {
            fields.serialize_entry(&self.part(1, Place::Key), &self.part(2, Place::Field))?;
        }
        fields.end()
    }

    /// Makes nil the key.
    #[inline]
    fn rewind(&self) {
        // SAFETY: there is room for the key, in a slot that no part names by now.
        unsafe {
            sys::lua_settop(self.table.walk.state, self.base);
            sys::lua_pushnil(self.table.walk.state);
        }
    }

    /// Puts the next key and value into their slots, or returns false.
    #[inline]
    fn advance(&self) -> bool {
        // SAFETY: there is room for both. The key is nil or still in the table, so nothing is raised.
        unsafe {
            sys::lua_settop(self.table.walk.state, self.base + 1);
            sys::lua_next(self.table.walk.state, self.table.index) != 0
        }
    }
}
