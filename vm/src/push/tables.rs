//! Tables, made at their final size.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::ffi::c_int;

use perilune_sys as sys;

use super::tuples::Lazy;
use super::{One, Stack};
use crate::{Error, IntoLua, Kind, Push, Result};

/// A table to make, from fields, items and pairs in any mix. Iterators run as it is pushed, so they
/// can yield handles but not use them. Their `size_hint` sizes the table.
///
/// ```
/// # use perilune::*;
/// #[function]
/// fn words<'l>(text: &'l str) -> impl IntoLua<'l> {
///     NewTable::new().field("length", text.len()).items(text.split(' '))
/// }
/// ```
#[derive(Debug)]
#[must_use]
pub struct NewTable<F = ()> {
    contents: F,
    items: usize,
    fields: usize,
}

impl NewTable {
    /// An empty table.
    #[inline(always)]
    pub const fn new() -> Self {
        NewTable {
            contents: (),
            items: 0,
            fields: 0,
        }
    }
}

impl Default for NewTable {
    fn default() -> Self {
        Self::new()
    }
}

impl<F> NewTable<F> {
    #[inline(always)]
    fn and<G>(self, more: G, items: usize, fields: usize) -> NewTable<(F, G)> {
        NewTable {
            contents: (self.contents, more),
            items: self.items.saturating_add(items),
            fields: self.fields.saturating_add(fields),
        }
    }

    /// Makes room for more items and fields than the iterators promise.
    #[inline(always)]
    pub fn reserve(self, items: usize, fields: usize) -> NewTable<(F, ())> {
        self.and((), items, fields)
    }

    /// Sets one field.
    #[inline(always)]
    pub fn field<'l, K: IntoLua<'l>, V: IntoLua<'l>>(
        self,
        key: K,
        value: V,
    ) -> NewTable<(F, impl Fill<'l> + use<'l, F, K, V>)> {
        self.and(Field(One(key.into_lua()), One(value.into_lua())), 0, 1)
    }

    /// Sets a field for each pair.
    #[inline(always)]
    pub fn pairs<'l, K: IntoLua<'l>, V: IntoLua<'l>, I: IntoIterator<Item = (K, V)>>(
        self,
        pairs: I,
    ) -> NewTable<(F, impl Fill<'l> + use<'l, F, K, V, I>)> {
        let pairs = pairs.into_iter();
        let fields = pairs.size_hint().0;
        let pairs = pairs.map(|(key, value)| Field(One(key.into_lua()), One(value.into_lua())));
        self.and(Lazy::new(pairs), 0, fields)
    }

    /// Sets a field for each pair, and appends its key to the list part, so that the table keeps
    /// their order. Only the first `listed` keys are appended.
    #[inline(always)]
    pub fn listed_pairs<'l, K: IntoLua<'l>, V: IntoLua<'l>, I: IntoIterator<Item = (K, V)>>(
        self,
        pairs: I,
        listed: usize,
    ) -> NewTable<(F, impl Fill<'l> + use<'l, F, K, V, I>)> {
        let pairs = pairs.into_iter();
        let fields = pairs.size_hint().0;
        let pairs = pairs.enumerate().map(move |(index, (key, value))| Listed {
            key: One(key.into_lua()),
            value: One(value.into_lua()),
            is_listed: index < listed,
        });
        let (items, fields) = match (fields.min(listed), fields) {
            (1, 1) if sys::SMALL_HASH_HOLDS_ITEM => (0, 2),
            sizes => sizes,
        };
        self.and(Lazy::new(pairs), items, fields)
    }

    /// Appends items to the list part, which starts at 1.
    #[inline(always)]
    pub fn items<'l, I: IntoIterator<Item: IntoLua<'l>>>(
        self,
        items: I,
    ) -> NewTable<(F, impl Fill<'l> + use<'l, F, I>)> {
        let items = items.into_iter();
        let count = items.size_hint().0;
        self.and(
            Lazy::new(items.map(|item| Item(One(item.into_lua())))),
            count,
            0,
        )
    }

    /// Gives the table a metatable: anything that becomes a table, or nil for none. The other contents
    /// are set raw, whether they come before or after it.
    #[inline]
    pub fn metatable<'l, M: IntoLua<'l>>(
        self,
        metatable: M,
    ) -> NewTable<(F, impl Fill<'l> + use<'l, F, M>)> {
        self.and(Metatable(One(metatable.into_lua())), 0, 0)
    }
}

/// Contents of a [`NewTable`].
///
/// # Safety
///
/// As for [`Push`], but it leaves the stack as it found it.
pub unsafe trait Fill<'l> {
    /// The slots that it uses above the table.
    const SLOTS: c_int;

    /// Fills the table on top of the stack, whose list part has `length` items.
    ///
    /// # Safety
    ///
    /// As for [`Push::push`].
    unsafe fn fill(&mut self, stack: &mut Stack<'l>, length: &mut c_int) -> Result<()>;
}

// SAFETY: does nothing.
unsafe impl<'l> Fill<'l> for () {
    const SLOTS: c_int = 0;

    #[inline(always)]
    unsafe fn fill(&mut self, _: &mut Stack<'l>, _: &mut c_int) -> Result<()> {
        Ok(())
    }
}

// SAFETY: each part leaves the stack as it was, so the larger need covers both.
unsafe impl<'l, F: Fill<'l>, G: Fill<'l>> Fill<'l> for (F, G) {
    const SLOTS: c_int = if F::SLOTS > G::SLOTS {
        F::SLOTS
    } else {
        G::SLOTS
    };

    #[inline(always)]
    unsafe fn fill(&mut self, stack: &mut Stack<'l>, length: &mut c_int) -> Result<()> {
        // SAFETY: the caller's contract covers both.
        unsafe {
            self.0.fill(stack, length)?;
            self.1.fill(stack, length)
        }
    }
}

// SAFETY: each item leaves the stack as it was, and is owned by `self`.
unsafe impl<'l, I: Iterator<Item: Fill<'l>>> Fill<'l> for Lazy<I> {
    const SLOTS: c_int = <I::Item>::SLOTS;

    #[inline(always)]
    unsafe fn fill(&mut self, stack: &mut Stack<'l>, length: &mut c_int) -> Result<()> {
        while let Some(item) = self.advance()? {
            // SAFETY: the caller's contract.
            unsafe { item.fill(stack, length) }?;
        }
        Ok(())
    }
}

struct Field<K, V>(One<K>, One<V>);

// SAFETY: pushes one key and one value, and `lua_rawset` pops both.
unsafe impl<'l, K: Push<'l>, V: Push<'l>> Fill<'l> for Field<K, V> {
    const SLOTS: c_int = <One<K>>::SLOTS + <One<V>>::SLOTS;

    #[inline(always)]
    unsafe fn fill(&mut self, stack: &mut Stack<'l>, _: &mut c_int) -> Result<()> {
        // SAFETY: the table is on top at first, and the caller may raise, as a nil key does.
        unsafe {
            self.0.push(stack)?;
            self.1.push(stack)?;
            sys::lua_rawset(stack.state, -3);
        }
        Ok(())
    }
}

struct Listed<K, V> {
    key: One<K>,
    value: One<V>,
    is_listed: bool,
}

// SAFETY: the key's copy takes the value's slot, and `raw_set_at` pops it. The rest is a `Field`.
unsafe impl<'l, K: Push<'l>, V: Push<'l>> Fill<'l> for Listed<K, V> {
    const SLOTS: c_int = <One<K>>::SLOTS + <One<V>>::SLOTS;

    #[inline(always)]
    unsafe fn fill(&mut self, stack: &mut Stack<'l>, length: &mut c_int) -> Result<()> {
        // SAFETY: the table is on top at first, and the caller may raise, as a nil key does.
        unsafe {
            self.key.push(stack)?;
            if self.is_listed {
                lengthen(length)?;
                sys::lua_pushvalue(stack.state, -1);
                sys::raw_set_at(stack.state, -3, *length);
            }
            self.value.push(stack)?;
            sys::lua_rawset(stack.state, -3);
        }
        Ok(())
    }
}

#[inline(always)]
fn lengthen(length: &mut c_int) -> Result<()> {
    *length = length
        .checked_add(1)
        .ok_or_else(|| Error::new("table overflow"))?;
    Ok(())
}

struct Item<V>(One<V>);

// SAFETY: pushes one value, and `raw_set_at` pops it.
unsafe impl<'l, V: Push<'l>> Fill<'l> for Item<V> {
    const SLOTS: c_int = <One<V>>::SLOTS;

    #[inline(always)]
    unsafe fn fill(&mut self, stack: &mut Stack<'l>, length: &mut c_int) -> Result<()> {
        lengthen(length)?;
        // SAFETY: the table is on top at first, and the caller may raise.
        unsafe {
            self.0.push(stack)?;
            sys::raw_set_at(stack.state, -2, *length);
        }
        Ok(())
    }
}

struct Metatable<M>(One<M>);

// SAFETY: pushes one value, and pops it. `lua_setmetatable` only gets a table or nil.
unsafe impl<'l, M: Push<'l>> Fill<'l> for Metatable<M> {
    const SLOTS: c_int = <One<M>>::SLOTS;

    #[inline]
    unsafe fn fill(&mut self, stack: &mut Stack<'l>, _: &mut c_int) -> Result<()> {
        // SAFETY: the table is on top at first, and the caller may raise.
        unsafe {
            self.0.push(stack)?;
            match Kind::from_tag(sys::lua_type(stack.state, -1)) {
                Kind::Table | Kind::Nil => sys::lua_setmetatable(stack.state, -2),
                kind => {
                    let message = format!("a metatable must be a table or nil, got {kind}");
                    return Err(Error::new(message));
                }
            };
        }
        Ok(())
    }
}

// SAFETY: leaves the one table, with the contents' slots above it meanwhile.
unsafe impl<'l, F: Fill<'l>> Push<'l> for NewTable<F> {
    const SLOTS: c_int = 1 + F::SLOTS;

    #[inline(always)]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // A hint can be anything. Past this, the table grows as it is filled.
        let size = |hint: usize| hint.min(1 << 24) as c_int;
        // SAFETY: the caller gives the slots, and may raise.
        unsafe {
            sys::lua_createtable(stack.state, size(self.items), size(self.fields));
            self.contents.fill(stack, &mut 0)?;
        }
        Ok(1)
    }
}

impl<'l, F: Fill<'l>> IntoLua<'l> for NewTable<F> {
    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        self
    }
}

/// The items of an iterator as a list, with no `Vec` in between.
#[derive(Clone, Copy, Debug)]
pub struct Seq<I>(pub I);

impl<I> Seq<I> {
    /// The list, with a metatable as for [`NewTable::metatable`].
    #[inline]
    pub fn metatable<'l, M: IntoLua<'l>>(
        self,
        metatable: M,
    ) -> NewTable<impl Fill<'l> + use<'l, I, M>>
    where
        I: IntoIterator<Item: IntoLua<'l>>,
    {
        NewTable::new().items(self.0).metatable(metatable)
    }
}

impl<'l, I: IntoIterator<Item: IntoLua<'l>>> IntoLua<'l> for Seq<I> {
    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        NewTable::new().items(self.0)
    }
}

/// The key-value pairs of an iterator as a table.
#[derive(Clone, Copy, Debug)]
pub struct Map<I>(pub I);

impl<'l, K: IntoLua<'l>, V: IntoLua<'l>, I: IntoIterator<Item = (K, V)>> IntoLua<'l> for Map<I> {
    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        NewTable::new().pairs(self.0)
    }
}

macro_rules! collections {
    ($([$($generics:tt)*] $type:ty => $wrapper:ident;)*) => {$(
        impl<'l, $($generics)*> IntoLua<'l> for $type {
            #[inline]
            fn into_lua(self) -> impl Push<'l> {
                $wrapper(self).into_lua()
            }
        }
    )*};
}
collections! {
    [T: IntoLua<'l>] Vec<T> => Seq;
    [T: IntoLua<'l>] VecDeque<T> => Seq;
    [T: IntoLua<'l>, const N: usize] [T; N] => Seq;
    [K: IntoLua<'l>, V: IntoLua<'l>, S] HashMap<K, V, S> => Map;
    [K: IntoLua<'l>, V: IntoLua<'l>] BTreeMap<K, V> => Map;
}
