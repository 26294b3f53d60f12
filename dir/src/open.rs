//! `dir.open`: a userdata that owns a descriptor, and a closure that iterates over it.

use std::ffi::OsString;
use std::fs::{self, ReadDir};
use std::io;
use std::path::Path;

use perilune::{Error, IntoLua, Lua, Nil, Obj, Result, bind, function, methods, userdata};

use crate::kind::Kind;

/// An open folder.
#[userdata(name = "dir.Listing", closed = "directory is closed")]
pub struct Listing {
    /// `ReadDir` leaves these two out.
    dots: std::array::IntoIter<&'static str, 2>,
    /// Dropping it releases the descriptor: at the end, on `close`, or when Lua collects the listing.
    entries: Option<ReadDir>,
}

#[methods]
impl Listing {
    /// The next entry's name and kind, or nil at the end.
    fn next(&mut self) -> Result<Option<(OsString, Kind)>> {
        if let Some(dot) = self.dots.next() {
            return Ok(Some((dot.into(), Kind::Directory)));
        }
        let Some(entry) = self.entries.as_mut().and_then(Iterator::next) else {
            self.entries = None;
            return Ok(None);
        };
        let entry = entry.map_err(|error| Error::wrap(error).context("cannot read directory"))?;
        // This asks the file system only if the entry does not tell, and by then it may be gone.
        let kind = entry.file_type().map_or(Kind::Other, Kind::from);
        Ok(Some((entry.file_name(), kind)))
    }

    /// Releases the descriptor. It may be repeated.
    fn close(this: Obj<Self>) {
        this.close();
    }
}

/// The iterator. Its listing is an upvalue, so it needs no arguments.
#[function(name = "next")]
fn next_entry(#[upvalue] listing: &mut Listing) -> Result<Option<(OsString, Kind)>> {
    listing.next()
}

/// Lists a folder, `.` and `..` included: `for name, kind in dir.open(path) do`.
#[function]
pub fn open<'l>(lua: Lua<'l>, path: &Path) -> Result<impl IntoLua<'l> + use<'l>> {
    let entries = read_dir(lua, path)?.map_err(|error| cannot_open(path, error))?;
    let listing = lua.create(Listing {
        dots: [".", ".."].into_iter(),
        entries: Some(entries),
    })?;
    // From Lua 5.4 on, a `for` loop closes its fourth value, however the loop ends.
    Ok((bind::<next_entry>(listing), listing, Nil, listing))
}

/// Opens a folder. Forgotten listings may hold all the descriptors, so then it collects and retries.
pub fn read_dir(lua: Lua, path: &Path) -> Result<io::Result<ReadDir>> {
    match fs::read_dir(path) {
        Err(error) if is_out_of_descriptors(&error) => lua.collect().map(|()| fs::read_dir(path)),
        first => Ok(first),
    }
}

pub fn is_out_of_descriptors(error: &io::Error) -> bool {
    cfg!(unix) && matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE))
}

/// `cannot open PATH: REASON`, with the path's own bytes.
pub fn cannot_open(path: &Path, error: io::Error) -> Error {
    Error::wrap(error).context([b"cannot open ", path.as_os_str().as_encoded_bytes()].concat())
}
