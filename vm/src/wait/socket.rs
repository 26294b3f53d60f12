//! A descriptor that can be made readable, and sleeping until one is.

use std::io;

/// A socket, since that is all that a loop can watch on Windows. It never blocks.
#[derive(Debug)]
pub(super) struct Socket {
    reader: system::End,
    writer: system::End,
    /// A forked child shares the socket with its parent, and so needs a new one.
    process: u32,
}

impl Socket {
    pub fn new() -> io::Result<Self> {
        let (reader, writer) = system::pair()?;
        reader.set_nonblocking(true)?;
        writer.set_nonblocking(true)?;
        let process = std::process::id();
        Ok(Socket {
            reader,
            writer,
            process,
        })
    }

    pub fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }

    /// It only fails if the socket is full, and so readable.
    pub fn make_readable(&self) {
        self.writer.send(&[0]).ok();
    }

    pub fn drain(&self) {
        while self.reader.recv(&mut [0]).is_ok() {}
    }

    pub fn descriptor(&self) -> i64 {
        system::descriptor(&self.reader)
    }
}

/// Sleeps until one of the descriptors is readable, or a signal comes.
pub(super) fn sleep(descriptors: &[i64]) -> io::Result<()> {
    match system::poll(descriptors) {
        0.. => Ok(()),
        _ => match io::Error::last_os_error() {
            // The interpreter's handler of Ctrl-C needs Lua to run again.
            error if error.kind() == io::ErrorKind::Interrupted => Ok(()),
            error => Err(error),
        },
    }
}

#[cfg(unix)]
mod system {
    use std::os::fd::AsRawFd;
    pub use std::os::unix::net::UnixDatagram as End;

    pub fn pair() -> std::io::Result<(End, End)> {
        End::pair()
    }

    pub fn descriptor(end: &End) -> i64 {
        end.as_raw_fd().into()
    }

    pub fn poll(descriptors: &[i64]) -> i32 {
        let mut entries = Vec::from_iter(descriptors.iter().map(|&descriptor| libc::pollfd {
            fd: descriptor as i32,
            events: libc::POLLIN,
            revents: 0,
        }));
        // SAFETY: the entries are writable, and as many as it is told. It only looks at descriptors.
        unsafe { libc::poll(entries.as_mut_ptr(), entries.len() as libc::nfds_t, -1) }
    }
}

#[cfg(windows)]
mod system {
    use std::net::Ipv4Addr;
    pub use std::net::UdpSocket as End;
    use std::os::windows::io::AsRawSocket;

    /// One socket on the loopback, connected to itself, so that it hears no other.
    pub fn pair() -> std::io::Result<(End, End)> {
        let end = End::bind((Ipv4Addr::LOCALHOST, 0))?;
        end.connect(end.local_addr()?)?;
        Ok((end.try_clone()?, end))
    }

    pub fn descriptor(end: &End) -> i64 {
        end.as_raw_socket() as i64
    }

    pub fn poll(descriptors: &[i64]) -> i32 {
        const POLLRDNORM: i16 = 0x100;
        /// `WSAPOLLFD`: the socket, the events that are asked for, and those that came.
        #[repr(C)]
        struct Entry(usize, i16, i16);
        #[link(name = "ws2_32")]
        unsafe extern "system" {
            fn WSAPoll(entries: *mut Entry, count: u32, timeout: i32) -> i32;
        }
        let entry = |&descriptor: &i64| Entry(descriptor as usize, POLLRDNORM, 0);
        let mut entries = Vec::from_iter(descriptors.iter().map(entry));
        // SAFETY: the entries are writable, and as many as it is told. It only looks at sockets.
        unsafe { WSAPoll(entries.as_mut_ptr(), entries.len() as u32, -1) }
    }
}
