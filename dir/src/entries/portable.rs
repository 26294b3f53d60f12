//! The entries of one folder, through the standard library. It knows nothing of Lua.

use std::ffi::OsString;
use std::fs::{self, ReadDir};
use std::io;
use std::path::Path;

use crate::kind::Kind;

pub struct Entries {
    /// `ReadDir` leaves these two out.
    dots: std::array::IntoIter<&'static str, 2>,
    /// Gone at the end, so that the descriptor is released.
    folder: Option<ReadDir>,
    name: OsString,
}

impl Entries {
    pub fn open(path: &Path) -> io::Result<Self> {
        Ok(Entries {
            dots: [".", ".."].into_iter(),
            folder: Some(fs::read_dir(path)?),
            name: OsString::new(),
        })
    }

    pub fn next(&mut self) -> io::Result<Option<(&[u8], Kind)>> {
        if let Some(dot) = self.dots.next() {
            return Ok(Some((dot.as_bytes(), Kind::Directory)));
        }
        let Some(entry) = self.folder.as_mut().and_then(Iterator::next).transpose()? else {
            self.folder = None;
            return Ok(None);
        };
        self.name = entry.file_name();
        // This asks the file system only if the entry does not tell, and by then it may be gone.
        Ok(Some((
            self.name.as_encoded_bytes(),
            entry.file_type().map_or(Kind::Other, Kind::from),
        )))
    }
}
