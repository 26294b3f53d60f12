//! What an entry of a folder is, in LuaFileSystem's words.

use std::fs::FileType;

/// What an entry of a folder is.
#[derive(Clone, Copy, PartialEq, perilune::IntoLua)]
#[cfg_attr(not(unix), allow(dead_code))]
pub enum Kind {
    File,
    Directory,
    Link,
    Socket,
    #[lua(name = "named pipe")]
    NamedPipe,
    #[lua(name = "char device")]
    CharDevice,
    #[lua(name = "block device")]
    BlockDevice,
    Other,
}

impl From<FileType> for Kind {
    fn from(kind: FileType) -> Kind {
        #[cfg(unix)]
        use std::os::unix::fs::FileTypeExt;
        match kind {
            _ if kind.is_file() => Kind::File,
            _ if kind.is_dir() => Kind::Directory,
            _ if kind.is_symlink() => Kind::Link,
            #[cfg(unix)]
            _ if kind.is_socket() => Kind::Socket,
            #[cfg(unix)]
            _ if kind.is_fifo() => Kind::NamedPipe,
            #[cfg(unix)]
            _ if kind.is_char_device() => Kind::CharDevice,
            #[cfg(unix)]
            _ if kind.is_block_device() => Kind::BlockDevice,
            _ => Kind::Other,
        }
    }
}
