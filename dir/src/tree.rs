//! The entries below a folder, each folder before its contents. It knows nothing of Lua.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::kind::Kind;

/// What the system itself says of a link that leads to itself.
const LOOP: i32 = cfg_select! {
    windows => 1921, // ERROR_CANT_RESOLVE_FILENAME
    _ => libc::ELOOP,
};

/// A path, its kind and its depth.
pub type Entry = (PathBuf, Kind, usize);

pub struct Failure {
    pub path: PathBuf,
    pub error: io::Error,
    /// The depth of a folder that is worth another try once descriptors are released.
    pub retry_at: Option<usize>,
}

pub struct Tree {
    /// The root, then each link that is being followed and each folder that is tried again.
    branches: Vec<Branch>,
    max_depth: usize,
    sort: bool,
    follow_links: bool,
    /// How often `next` was called.
    pub steps: u64,
}

struct Branch {
    depth: usize,
    is_retry: bool,
    entries: walkdir::IntoIter,
    /// The folder that was entered last, and its depth. Any that is being read is on its path.
    entered: (PathBuf, usize),
}

impl Tree {
    pub fn new(max_depth: usize, sort: bool, follow_links: bool) -> Self {
        Tree {
            branches: Vec::new(),
            max_depth,
            sort,
            follow_links,
            steps: 0,
        }
    }

    /// Makes the contents of `folder`, which is at `depth`, come next.
    pub fn enter(&mut self, folder: PathBuf, depth: usize, is_retry: bool) {
        if depth >= self.max_depth {
            return;
        }
        let mut entries = WalkDir::new(&folder)
            .min_depth(1)
            .max_depth(self.max_depth - depth);
        if self.sort {
            entries = entries.sort_by_file_name();
        }
        self.branches.push(Branch {
            depth,
            is_retry,
            entries: entries.into_iter(),
            entered: (folder, depth),
        });
    }

    /// Leaves out the contents of the folder that `next` has just given, at `depth`.
    pub fn skip(&mut self, depth: usize) {
        match self.branches.last_mut() {
            Some(branch) if branch.depth == depth => drop(self.branches.pop()),
            Some(branch) if depth < self.max_depth => branch.entries.skip_current_dir(),
            _ => {}
        }
    }

    pub fn next(&mut self) -> Option<Result<Entry, Failure>> {
        self.steps += 1;
        loop {
            match self.branches.last_mut()?.next() {
                Some(Ok((link, Kind::Link, depth))) if self.follow_links => {
                    return Some(self.follow(link, depth));
                }
                None => self.branches.pop(),
                found => return found,
            };
        }
    }

    /// `walkdir` can do this too, but then some of its failures do not say which link they are for.
    fn follow(&mut self, link: PathBuf, depth: usize) -> Result<Entry, Failure> {
        let kind = kind_behind(&link, depth).map_err(|error| Failure {
            path: link.clone(),
            error,
            retry_at: None,
        })?;
        if kind == Kind::Directory {
            self.enter(link.clone(), depth, false);
        }
        Ok((link, kind, depth))
    }
}

impl Branch {
    fn next(&mut self) -> Option<Result<Entry, Failure>> {
        let entry = match self.entries.next()? {
            Ok(entry) => entry,
            Err(error) => return Some(Err(self.explain(error))),
        };
        let (kind, depth) = (entry.file_type().into(), self.depth + entry.depth());
        if kind == Kind::Directory {
            entry.path().clone_into(&mut self.entered.0);
            self.entered.1 = depth;
        }
        Some(Ok((entry.into_path(), kind, depth)))
    }

    fn explain(&self, error: walkdir::Error) -> Failure {
        let depth = self.depth + error.depth();
        // A folder that opens but cannot be read gives no path, and the depth of its entries.
        let (entered, entered_at) = &self.entered;
        let being_read = || entered.ancestors().nth(entered_at + 1 - depth);
        let path = error.path().or_else(being_read).unwrap_or(entered).into();
        let error = error.into_io_error().unwrap_or(ErrorKind::Other.into());
        let was_retried = self.is_retry && depth == self.depth;
        let retry_at = (is_out_of_descriptors(&error) && !was_retried).then_some(depth);
        Failure {
            path,
            error,
            retry_at,
        }
    }
}

pub fn is_out_of_descriptors(error: &io::Error) -> bool {
    cfg!(unix) && matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE))
}

/// The kind of what `link` points to. It fails if that is one of the `depth` folders above it.
fn kind_behind(link: &Path, depth: usize) -> io::Result<Kind> {
    let kind = match link.metadata() {
        Ok(target) => target.file_type().into(),
        // A link that points nowhere is still an entry.
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Kind::Link
        }
        Err(error) => return Err(error),
    };
    if kind == Kind::Directory {
        let target = identity(link)?;
        let mut above = link.ancestors().skip(1).take(depth);
        if above.any(|folder| identity(folder).is_ok_and(|folder| folder == target)) {
            return Err(io::Error::from_raw_os_error(LOOP));
        }
    }
    Ok(kind)
}

/// What all the paths of one folder have in common.
fn identity(folder: &Path) -> io::Result<impl PartialEq + use<>> {
    cfg_select! {
        unix => {
            use std::os::unix::fs::MetadataExt;
            folder.metadata().map(|found| (found.dev(), found.ino()))
        }
        _ => { folder.canonicalize() }
    }
}
