//! `dir.open`: a userdata that owns a descriptor, and a closure that iterates over it.

use std::io;
use std::path::Path;

use perilune::{Error, IntoLua, Lua, Nil, Obj, Result, function, methods, userdata};

use crate::entries::Entries;
use crate::kind::Kind;
use crate::tree::is_out_of_descriptors;

/// An open folder.
#[userdata(name = "dir.Listing", closed = "directory is closed")]
pub struct Listing {
    /// Dropping this releases the descriptor: on `close`, or when Lua collects the listing.
    entries: Entries,
}

#[methods]
impl Listing {
    /// The next entry's name and kind, or nil at the end.
    fn next(&mut self) -> Result<Option<(&[u8], Kind)>> {
        self.entries
            .next()
            .map_err(|error| Error::wrap(error).context("cannot read directory"))
    }

    /// Releases the descriptor. It may be repeated.
    fn close(this: Obj<Self>) {
        this.close();
    }
}

/// The iterator. Its listing is an upvalue, so it needs no arguments.
#[function(name = "next")]
fn next_entry(#[upvalue] listing: &mut Listing) -> Result<Option<(&[u8], Kind)>> {
    listing.next()
}

/// Lists a folder, `.` and `..` included: `for name, kind in dir.open(path) do`.
///
/// @return (fun(): string?, dir.Kind) next
/// @return dir.Listing listing
#[function]
pub fn open<'l>(lua: Lua<'l>, path: &Path) -> Result<impl IntoLua<'l> + use<'l>> {
    let entries = open_entries(lua, path)?.map_err(|error| cannot_open(path, error))?;
    let listing = lua.create(Listing { entries })?;
    // From Lua 5.4 on, a `for` loop closes its fourth value, however the loop ends.
    Ok((listing.bind::<next_entry>(), listing, Nil, listing))
}

/// Opens a folder. Forgotten listings may hold all the descriptors, so then it collects and retries.
pub fn open_entries(lua: Lua, path: &Path) -> Result<io::Result<Entries>> {
    match Entries::open(path) {
        Err(error) if is_out_of_descriptors(&error) => lua.collect().map(|()| Entries::open(path)),
        first => Ok(first),
    }
}

/// `cannot open PATH: REASON`, with the path's own bytes.
pub fn cannot_open(path: &Path, error: io::Error) -> Error {
    Error::wrap(error).context([b"cannot open ", path.as_os_str().as_encoded_bytes()].concat())
}
