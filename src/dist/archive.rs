//! Archives that depend on their files alone: in order of name, with one time and no owner.

use std::collections::BTreeMap;
use std::io::{self, Write};

use anyhow::Result;
use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder};
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, ZipArchiveWriter};
use tar::{EntryType, Header};

/// 2 January 1980, which a zip can hold in any time zone.
pub const TIME: u32 = 315_619_200;

/// By path, with `/` between its parts.
pub type Files = BTreeMap<String, File>;

#[derive(Clone, Debug, PartialEq)]
pub enum File {
    Library(Vec<u8>),
    /// Another name for the library at this path, which comes before it.
    Link(String),
    Text(Vec<u8>),
}

impl File {
    fn bytes(&self) -> &[u8] {
        match self {
            File::Library(bytes) | File::Text(bytes) => bytes,
            File::Link(_) => &[],
        }
    }

    fn mode(&self) -> u32 {
        match self {
            File::Text(_) => 0o644,
            _ => 0o755,
        }
    }
}

pub fn tar_gz(files: &Files) -> Result<Vec<u8>> {
    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::best()));
    for (path, file) in files {
        let mut header = Header::new_gnu();
        header.set_mode(file.mode());
        header.set_mtime(TIME.into());
        header.set_uid(0);
        header.set_gid(0);
        header.set_size(file.bytes().len() as u64);
        if let File::Link(first) = file {
            header.set_entry_type(EntryType::Link);
            archive.append_link(&mut header, path, first)?;
        } else {
            header.set_entry_type(EntryType::Regular);
            archive.append_data(&mut header, path, file.bytes())?;
        }
    }
    Ok(archive.into_inner()?.finish()?)
}

/// `files` must have no link.
pub fn zip(files: &Files) -> Result<Vec<u8>> {
    let mut archive = ZipArchiveWriter::new(io::Cursor::new(Vec::new()));
    for (path, file) in files {
        assert!(!matches!(file, File::Link(_)), "{path} is a link");
        let (mut entry, checks) = archive
            .new_file(path.as_str())
            .compression_method(CompressionMethod::DEFLATE)
            .last_modified(UtcDateTime::from_unix(TIME.into()))
            .unix_permissions(0o100_000 | file.mode())
            .start()?;
        let mut writer = checks.wrap(DeflateEncoder::new(&mut entry, Compression::best()));
        writer.write_all(file.bytes())?;
        let (encoder, descriptor) = writer.finish()?;
        encoder.finish()?;
        entry.finish(descriptor)?;
    }
    Ok(archive.finish()?.into_inner())
}
