//! Options, alternatives, lists and maps.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use crate::{Either, Error, ErrorKind, FromLua, Lua, Result, Slot, Table, Value};

impl<'l, T: FromLua<'l>> FromLua<'l> for Option<T> {
    const SLOT: Slot<Self> = Slot::released_if(T::SLOT.released);

    #[inline(always)]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        let value = value.with_known_kind();
        if value.is_nil() {
            Ok(None)
        } else {
            T::from_lua(value).map(Some)
        }
    }

    #[inline(always)]
    fn from_missing(_: Lua<'l>) -> Result<Self> {
        Ok(None)
    }
}

impl<'l, T: FromLua<'l>> FromLua<'l> for Box<T> {
    const SLOT: Slot<Self> = Slot::released_if(T::SLOT.released);

    fn from_lua(value: Value<'l>) -> Result<Self> {
        T::from_lua(value).map(Box::new)
    }
}

impl<'l, A: FromLua<'l>, B: FromLua<'l>> FromLua<'l> for Either<A, B> {
    const SLOT: Slot<Self> = Slot::released_if(A::SLOT.released && B::SLOT.released);

    fn from_lua(value: Value<'l>) -> Result<Self> {
        let first = match A::from_lua(value) {
            Err(error) if error.kind() == ErrorKind::Conversion => error,
            other => return other.map(Either::A),
        };
        B::from_lua(value).map(Either::B).map_err(|mut second| {
            if second.kind() == ErrorKind::Conversion {
                // "number expected, got nil" and "table expected, got nil" make one sentence.
                second.0.message =
                    match (expectation(first.message()), expectation(second.message())) {
                        (Some(end), Some(_)) => {
                            [&first.message()[..end], b" or ", second.message()].concat()
                        }
                        (None, Some(_)) => first.message().into(),
                        _ => second.message().into(),
                    };
            }
            second
        })
    }
}

/// The length of `X` in `X expected, got Y`, if that is said of the whole value and not of a part.
fn expectation(message: &[u8]) -> Option<usize> {
    let end = message
        .windows(15)
        .position(|words| words == b" expected, got ")?;
    (!message[..end].windows(2).any(|pair| pair == b": ")).then_some(end)
}

impl<'l, T: FromLua<'l>> FromLua<'l> for Vec<T> {
    const SLOT: Slot<Self> = Slot::released_if(T::SLOT.released);

    fn from_lua(value: Value<'l>) -> Result<Self> {
        let table = Table::from_lua(value)?;
        value.lua().descend(|| {
            // The length can be anything, by `__len` or by a few far keys.
            let (length, mut items, mut holes) = (table.len()?, Vec::new(), 0);
            if items.try_reserve_exact(length).is_err() {
                return Err(Error::conversion(format!(
                    "list of {length} items does not fit in memory"
                )));
            }
            for i in 1..=length {
                let Item { item, is_hole } = table
                    .get(i)
                    .map_err(|error| error.in_conversion(|| format!("item {i}")))?;
                holes += usize::from(is_hole);
                if holes > FREE_HOLES && i / 16 > i - holes {
                    return Err(Error::conversion(
                        "list expected, got a table that is mostly holes",
                    ));
                }
                items.push(item);
            }
            Ok(items)
        })
    }
}

/// How many nils any list may have. They cost Lua nothing, so more need values in proportion.
const FREE_HOLES: usize = 1 << 16;

/// An item of a list, and whether it was nil.
struct Item<T> {
    item: T,
    is_hole: bool,
}

impl<'l, T: FromLua<'l>> FromLua<'l> for Item<T> {
    const SLOT: Slot<Self> = Slot::released_if(T::SLOT.released);

    #[inline(always)]
    fn from_lua(value: Value<'l>) -> Result<Self> {
        let value = value.with_known_kind();
        let is_hole = value.is_nil();
        T::from_lua(value).map(|item| Item { item, is_hole })
    }
}

impl<'l, K, V, S> FromLua<'l> for HashMap<K, V, S>
where
    K: FromLua<'l> + Eq + Hash,
    V: FromLua<'l>,
    S: BuildHasher + Default + 'static,
{
    const SLOT: Slot<Self> = Slot::released_if(K::SLOT.released && V::SLOT.released);

    fn from_lua(value: Value<'l>) -> Result<Self> {
        value
            .lua()
            .descend(|| Table::from_lua(value)?.pairs().collect())
    }
}

impl<'l, K: FromLua<'l> + Ord, V: FromLua<'l>> FromLua<'l> for BTreeMap<K, V> {
    const SLOT: Slot<Self> = Slot::released_if(K::SLOT.released && V::SLOT.released);

    fn from_lua(value: Value<'l>) -> Result<Self> {
        value
            .lua()
            .descend(|| Table::from_lua(value)?.pairs().collect())
    }
}
