//! The entries of one folder, read from Linux in batches. It knows nothing of Lua.
//!
//! `portable.rs` does the same in less code, but the standard library allocates twice for each entry.

use std::io;
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::path::Path;

use rustix::fs::{AtFlags, FileType, Mode, OFlags, RawDir, RawDirEntry, statat};

use crate::kind::Kind;

pub struct Entries {
    /// Gone at the end, so that the descriptor is released.
    folder: Option<OwnedFd>,
    /// The names of the current batch, one after the other.
    names: Vec<u8>,
    /// Where each name that is still to list starts and ends, and its kind.
    batch: std::vec::IntoIter<(u16, u16, Kind)>,
}

impl Entries {
    pub fn open(path: &Path) -> io::Result<Self> {
        let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
        let folder = rustix::fs::open(path, flags, Mode::empty())?;
        Ok(Entries {
            folder: Some(folder),
            names: Vec::with_capacity(1024),
            batch: Default::default(),
        })
    }

    #[inline]
    pub fn next(&mut self) -> io::Result<Option<(&[u8], Kind)>> {
        if self.batch.len() == 0 {
            self.read_batch()?;
        }
        Ok(self
            .batch
            .next()
            .map(|(start, end, kind)| (&self.names[start.into()..end.into()], kind)))
    }

    // Inlined, its buffer would make each call of `next` probe eight pages of the stack.
    #[inline(never)]
    fn read_batch(&mut self) -> io::Result<()> {
        let Some(folder) = self.folder.take() else {
            return Ok(());
        };
        // It holds the names and more, so their offsets fit in 16 bits.
        let mut buffer = [MaybeUninit::uninit(); 32 * 1024];
        let mut reader = RawDir::new(&folder, &mut buffer);
        let mut batch = Vec::with_capacity(64);
        self.names.clear();
        while let Some(entry) = reader.next() {
            let entry = match entry {
                // The folder was removed meanwhile, so it is empty.
                Err(rustix::io::Errno::NOENT) => break,
                entry => entry?,
            };
            let start = self.names.len() as u16;
            self.names.extend_from_slice(entry.file_name().to_bytes());
            batch.push((start, self.names.len() as u16, kind_of(&folder, &entry)));
            if reader.is_buffer_empty() {
                break;
            }
        }
        self.folder = (!batch.is_empty()).then_some(folder);
        self.batch = batch.into_iter();
        Ok(())
    }
}

fn kind_of(folder: &OwnedFd, entry: &RawDirEntry) -> Kind {
    let asked = || statat(folder, entry.file_name(), AtFlags::SYMLINK_NOFOLLOW);
    let kind = match entry.file_type() {
        FileType::Unknown => asked().map_or(FileType::Unknown, |status| {
            FileType::from_raw_mode(status.st_mode)
        }),
        told => told,
    };
    match kind {
        FileType::RegularFile => Kind::File,
        FileType::Directory => Kind::Directory,
        FileType::Symlink => Kind::Link,
        FileType::Socket => Kind::Socket,
        FileType::Fifo => Kind::NamedPipe,
        FileType::CharacterDevice => Kind::CharDevice,
        FileType::BlockDevice => Kind::BlockDevice,
        FileType::Unknown => Kind::Other,
    }
}
