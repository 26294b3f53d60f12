//! A cache of ready Lua strings, for the names that a task pushes again and again.
//!
//! A library has one in each state, of a fixed size, so it costs a task nothing to start. It is a
//! userdata, whose user values are the strings, and whose block has what is needed to recognise them.
//! From 5.4 on a user value is quicker to push than an item of a table.

use std::ffi::c_int;
use std::sync::atomic::AtomicU8;

use perilune_sys::{self as sys, State};

use super::{Stack, Stash};
use crate::{IntoLua, Push, Result};

const BITS: u32 = 9;
const SIZE: usize = 1 << BITS;
/// The user value that is the userdata itself, so that its [holder](sys::push_holder) keeps it alive.
const ITSELF: c_int = SIZE as c_int + 1;
const SHORT: usize = 16;
const LONGEST: usize = 200;
/// Also the mask of the bits that count them.
const MISSES: u32 = 3;

/// A string that is likely to recur, such as a field or element name. In the steps of a task with
/// [`CACHES_NAMES`](crate::task::Task::CACHES_NAMES) it comes from a cache, unless the step owns
/// something; elsewhere it is an ordinary string. One that does not recur after all costs a little
/// more than that, and hardly ever displaces another.
///
/// It refers to text or to bytes.
#[derive(Debug)]
pub struct Name<'a, S: ?Sized = str>(pub &'a S);

impl<S: ?Sized> Clone for Name<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: ?Sized> Copy for Name<'_, S> {}

/// All zeros is an empty entry.
#[derive(Clone, Copy)]
struct Entry {
    head: u64,
    tail: u64,
    /// The length. The empty string is never cached.
    size: u32,
    /// Part of the hash of the last string that missed here, and how often, until the next hit.
    candidate: u32,
    /// The bytes of the Lua string, which its user value keeps alive.
    start: *const u8,
}

const _: () = assert!(align_of::<Entry>() <= sys::USERDATA_ALIGNMENT);

/// The cache, as one frame sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Names {
    entries: *mut Entry,
    holder: c_int,
}

/// Its address is the registry key. Mutable in principle, so that the linker merges it with no other.
static KEY: AtomicU8 = AtomicU8::new(0);

impl Default for Names {
    /// A cache that is not open, and must not be used.
    fn default() -> Self {
        Names {
            entries: std::ptr::null_mut(),
            holder: 0,
        }
    }
}

impl Names {
    pub fn is_open(self) -> bool {
        !self.entries.is_null()
    }

    /// The same cache, in a frame that has its holder in this slot.
    pub fn at(self, holder: c_int) -> Names {
        Names { holder, ..self }
    }

    /// Pushes the cache's holder, which must then stay in that slot. Needs three slots. `[-0, +1, m]`
    pub unsafe fn open(state: State) -> Names {
        let key = (&raw const KEY).cast();
        // SAFETY: the caller gives the slots and may raise. Only this function writes that registry
        // key, and only a whole cache. If a finalizer makes one meanwhile, each stays consistent, and
        // its block lives as long as its holder.
        unsafe {
            if sys::registry_get(state, key) == sys::LUA_TNIL {
                sys::pop(state, 1);
                let entries = sys::new_userdata(state, size_of::<[Entry; SIZE]>(), ITSELF);
                entries.cast::<Entry>().write_bytes(0, SIZE);
                sys::push_holder(state, -1);
                sys::insert(state, -2);
                sys::set_held(state, -2, ITSELF);
                sys::lua_pushvalue(state, -1);
                sys::registry_set(state, key);
            }
            sys::get_held(state, -1, ITSELF);
            let entries = sys::lua_touserdata(state, -1).cast();
            sys::pop(state, 1);
            Names {
                entries,
                holder: sys::lua_gettop(state),
            }
        }
    }

    /// Needs two slots. `[-0, +1, m]`
    #[inline(always)]
    unsafe fn push(self, state: State, bytes: &[u8]) {
        // SAFETY: the caller's contract.
        unsafe {
            match bytes.len() {
                1..=SHORT => self.look_up(state, bytes),
                _ => self.push_long(state, bytes),
            }
        }
    }

    /// [`Names::push`], for the empty string and the long ones.
    #[inline(never)]
    unsafe fn push_long(self, state: State, bytes: &[u8]) {
        // SAFETY: the caller's contract.
        unsafe {
            if (SHORT + 1..=LONGEST).contains(&bytes.len()) {
                self.look_up(state, bytes);
            } else {
                sys::push_bytes(state, bytes);
            }
        }
    }

    /// [`Names::push`], for a length from 1 to `LONGEST`.
    #[inline(always)]
    unsafe fn look_up(self, state: State, bytes: &[u8]) {
        let (head, tail) = ends(bytes);
        let size = bytes.len() as u32;
        let mixed =
            (head ^ tail.rotate_left(29) ^ bytes.len() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let place = (mixed >> (64 - BITS)) as usize;
        // SAFETY: `place` is below `SIZE`, and the block is aligned for entries. The size is not
        // 0, so an entry that has it is not empty, and names that many bytes of the string that
        // is held at its place. The reference is not used once Lua has run.
        unsafe {
            let entry = &mut *self.entries.add(place);
            if (entry.head == head) & (entry.tail == tail) & (entry.size == size)
                && (bytes.len() <= SHORT
                    || middles_match(std::slice::from_raw_parts(entry.start, bytes.len()), bytes))
            {
                entry.candidate = 0;
                sys::get_held(state, self.holder, place as c_int + 1);
                return;
            }
            // Only a string that misses three times running gets the place. So those that hardly
            // recur cost little, and seldom evict another.
            let mark = (mixed >> 24) as u32 & !MISSES;
            let before = entry.candidate ^ mark;
            let misses = if before < MISSES { before + 1 } else { 1 };
            entry.candidate = mark | misses;
            sys::push_bytes(state, bytes);
            if misses == MISSES {
                self.keep(state, place);
            }
        }
    }

    /// Caches the string on top. Needs a slot. `[-0, +0, -]`
    #[inline(never)]
    unsafe fn keep(self, state: State, place: usize) {
        // SAFETY: as in `look_up`. Nothing raises or runs between replacing the string and
        // replacing its entry.
        unsafe {
            let bytes = sys::to_bytes(state, -1);
            let (head, tail) = ends(bytes);
            sys::lua_pushvalue(state, -1);
            sys::set_held(state, self.holder, place as c_int + 1);
            self.entries.add(place).write(Entry {
                head,
                tail,
                size: bytes.len() as u32,
                candidate: 0,
                start: bytes.as_ptr(),
            });
        }
    }
}

/// Two words that, with the length, hold all of a short string.
#[inline(always)]
fn ends(bytes: &[u8]) -> (u64, u64) {
    if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u64::from_ne_bytes(*head), u64::from_ne_bytes(*tail))
    } else if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (
            u32::from_ne_bytes(*head).into(),
            u32::from_ne_bytes(*tail).into(),
        )
    } else if let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) {
        (
            u64::from(first) << 8 | u64::from(bytes[bytes.len() / 2]) << 16,
            last.into(),
        )
    } else {
        (0, 0)
    }
}

impl Name<'_, [u8]> {
    /// Whether it is short and all ASCII, which is several times as quick to tell as valid UTF-8.
    #[cfg(feature = "serde")]
    #[inline(always)]
    pub(crate) fn is_short_ascii(self) -> bool {
        let (head, tail) = ends(self.0);
        self.0.len() <= SHORT && (head | tail) & 0x8080_8080_8080_8080 == 0
    }
}

/// Whether two strings of one length, above `SHORT`, with the same [`ends`], are equal.
#[inline(always)]
fn middles_match(known: &[u8], bytes: &[u8]) -> bool {
    if bytes.len() <= 2 * SHORT {
        return known.first_chunk::<SHORT>() == bytes.first_chunk()
            && known.last_chunk::<SHORT>() == bytes.last_chunk();
    }
    // The bytes after the last whole word are in the tail.
    let (known, bytes) = (known[8..].as_chunks::<8>().0, bytes[8..].as_chunks::<8>().0);
    let word = u64::from_ne_bytes;
    let mut differences = 0;
    for (&known, &new) in known.iter().zip(bytes) {
        differences |= word(known) ^ word(new);
    }
    differences == 0
}

// SAFETY: leaves one string, and uses a second slot to cache it.
unsafe impl<'l> Push<'l> for Name<'_, [u8]> {
    const SLOTS: c_int = 2;

    #[inline(always)]
    unsafe fn push(&mut self, stack: &mut Stack<'l>) -> Result<c_int> {
        // SAFETY: the caller's contract. A stack has names only in the frame that opened them.
        unsafe {
            match stack.names {
                Some(names) => names.push(stack.state, self.0),
                None => sys::push_bytes(stack.state, self.0),
            }
        }
        Ok(1)
    }

    #[inline(always)]
    fn stash(&self, stash: &mut Stash) -> bool {
        stash.add_bytes(self.0)
    }
}

impl<'l, S: AsRef<[u8]> + ?Sized> IntoLua<'l> for Name<'_, S> {
    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        Name::<[u8]>(self.0.as_ref())
    }
}
