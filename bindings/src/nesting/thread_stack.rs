//! Where the system put the stack of this thread.

/// With no limit on its size, the main thread's stack is said to reach down to the heap. Fibers may
/// come to lie in that range.
const MOST_BELIEVED: usize = 256 << 20;

/// The lowest address and the size, on the systems that hosts with fibers run on.
pub(super) fn bounds() -> Option<(usize, usize)> {
    let (end, size) = end_and_size()?;
    let size = size.min(MOST_BELIEVED);
    Some((end - size, size))
}

#[cfg(any(target_os = "linux", target_os = "android"))]
fn end_and_size() -> Option<(usize, usize)> {
    let mut attributes = std::mem::MaybeUninit::uninit();
    let (mut lowest, mut size) = (std::ptr::null_mut(), 0);
    // SAFETY: the attributes are read, and destroyed, only if the first call has made them.
    let is_known = unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return None;
        }
        let status = libc::pthread_attr_getstack(attributes.as_ptr(), &mut lowest, &mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        status == 0
    };
    // musl gives only as much of the main thread's stack as has been used so far.
    // SAFETY: these calls take no pointer but that to `limit`, for which zeroes are valid.
    unsafe {
        let mut limit: libc::rlimit = std::mem::zeroed();
        if cfg!(target_env = "musl")
            && libc::syscall(libc::SYS_gettid) == libc::getpid() as libc::c_long
            && libc::getrlimit(libc::RLIMIT_STACK, &mut limit) == 0
        {
            let most = limit.rlim_cur.try_into().unwrap_or(usize::MAX);
            return is_known.then(|| (lowest.addr() + size, most));
        }
    }
    is_known.then(|| (lowest.addr() + size, size))
}

#[cfg(target_vendor = "apple")]
fn end_and_size() -> Option<(usize, usize)> {
    // SAFETY: both only look at the running thread.
    unsafe {
        let thread = libc::pthread_self();
        let end = libc::pthread_get_stackaddr_np(thread).addr();
        Some((end, libc::pthread_get_stacksize_np(thread)))
    }
}

#[cfg(not(any(target_os = "linux", target_os = "android", target_vendor = "apple")))]
fn end_and_size() -> Option<(usize, usize)> {
    None
}
