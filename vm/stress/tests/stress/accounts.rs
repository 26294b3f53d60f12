//! What the process holds. A value that is never dropped, or dropped twice, changes the balance.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

static BYTES: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

/// Notes a change in the size of Rust's heap or Lua's.
pub fn note(change: isize) {
    PEAK.fetch_max(BYTES.fetch_add(change, Relaxed) + change, Relaxed);
}

/// The most bytes held since the last call.
pub fn take_peak() -> isize {
    PEAK.swap(BYTES.load(Relaxed), Relaxed)
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(layout.size() as isize);
        // SAFETY: the caller's contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        note(-(layout.size() as isize));
        // SAFETY: the caller's contract.
        unsafe { System.dealloc(block, layout) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Balance {
    pub bytes: isize,
    pub descriptors: usize,
}

impl Balance {
    pub fn now() -> Self {
        let descriptors = std::fs::read_dir("/dev/fd").unwrap().count();
        Balance {
            bytes: BYTES.load(Relaxed),
            descriptors,
        }
    }
}
