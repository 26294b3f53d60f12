//! `dir.walk`: named options, callbacks kept as user values, and calls back into Lua.

use std::io;
use std::path::{Path, PathBuf};

use perilune::{Callable, FromLua, IntoLua, Lua, Nil, Obj, Result, WithValues};
use perilune::{function, methods, userdata};
use walkdir::WalkDir;

use crate::kind::Kind;
use crate::open::{cannot_open, is_out_of_descriptors, open_entries};

/// How to walk.
#[derive(Default, FromLua)]
#[lua(deny_unknown)]
pub struct Options<'l> {
    /// List nothing shallower than this. The root's own entries are at depth 1.
    min_depth: Option<usize>,
    /// List nothing deeper than this.
    max_depth: Option<usize>,
    /// List each folder in the order of its names' bytes.
    #[lua(default)]
    sort: bool,
    /// Treat a link as what it points to.
    #[lua(default)]
    follow_links: bool,
    /// Called with each folder's path and depth. A true result leaves out what is in it.
    /// @type fun(path: string, depth: integer): any
    prune: Option<Callable<'l>>,
    /// Called with the path, message and errno of what cannot be read, instead of raising.
    /// @type fun(path: string, message: string, errno: integer)
    on_error: Option<Callable<'l>>,
}

/// A walk in progress.
#[userdata(
    name = "dir.Walk",
    closed = "walk is closed",
    user_values(prune: Option<Callable<'l>>, on_error: Option<Callable<'l>>)
)]
pub struct Walk {
    /// The whole tree, then any subtree that was started again for lack of descriptors.
    trees: Vec<Tree>,
    min_depth: usize,
    max_depth: usize,
    sort: bool,
    follow_links: bool,
}

struct Tree {
    root: PathBuf,
    depth: usize,
    entries: walkdir::IntoIter,
}

type Entry = (PathBuf, Kind, usize);

struct Failure {
    path: PathBuf,
    error: io::Error,
    /// The depth of a folder that is worth another try after a collection.
    retry_at: Option<usize>,
}

impl Walk {
    fn descend(&mut self, root: PathBuf, depth: usize) {
        let tree = WalkDir::new(&root)
            .min_depth(1)
            .max_depth(self.max_depth.saturating_sub(depth));
        let tree = tree.follow_links(self.follow_links);
        let entries = if self.sort {
            tree.sort_by_file_name()
        } else {
            tree
        }
        .into_iter();
        if depth < self.max_depth {
            self.trees.push(Tree {
                root,
                depth,
                entries,
            });
        }
    }

    fn advance(&mut self) -> Option<Result<Entry, Failure>> {
        loop {
            let tree = self.trees.last_mut()?;
            match tree.entries.next() {
                Some(Ok(entry)) => {
                    let (kind, depth) = (entry.file_type().into(), tree.depth + entry.depth());
                    return Some(Ok((entry.into_path(), kind, depth)));
                }
                Some(Err(error)) => return Some(tree.explain(error)),
                None => self.trees.pop(),
            };
        }
    }
}

impl Tree {
    fn explain(&self, error: walkdir::Error) -> Result<Entry, Failure> {
        let path = error.path().unwrap_or(&self.root).to_owned();
        let depth = self.depth + error.depth();
        // Only a cycle of links has no error of the system's.
        let error = error
            .into_io_error()
            .unwrap_or_else(|| io::Error::from_raw_os_error(libc::ELOOP));
        if error.kind() == io::ErrorKind::NotFound && path.is_symlink() {
            // A link that points nowhere is still an entry.
            return Ok((path, Kind::Link, depth));
        }
        let retry_at = (is_out_of_descriptors(&error) && path != self.root).then_some(depth);
        Err(Failure {
            path,
            error,
            retry_at,
        })
    }
}

#[methods]
impl Walk {
    /// The next entry's path, kind and depth, or nil at the end.
    fn next<'l>(lua: Lua<'l>, this: Obj<'l, Self>) -> Result<Option<(PathBuf, Kind, usize)>> {
        // Each borrow ends before a callback runs, so the callback can use or close the walk.
        while !this.borrow()?.trees.is_empty() {
            let next = this.borrow_mut()?.advance();
            // A scope gives back the callbacks' stack slots, however many entries are passed over.
            match next.map(|next| lua.scope(this, |lua, this| visit(lua, this, next))) {
                Some(Ok(None)) if !this.is_closed() => {}
                outcome => return outcome.unwrap_or(Ok(None)),
            }
        }
        Ok(None)
    }

    /// Releases the descriptors. It may be repeated.
    fn close(this: Obj<Self>) {
        this.close();
    }
}

/// Runs the callbacks for what the walk has found, and returns it if it is to be listed.
fn visit<'l>(
    lua: Lua<'l>,
    walk: Obj<'l, Walk>,
    found: Result<Entry, Failure>,
) -> Result<Option<Entry>> {
    match found {
        Ok((path, kind, depth)) => {
            let is_listed = depth >= walk.borrow()?.min_depth;
            if kind == Kind::Directory
                && let Some(prune) = walk.prune()?
                && prune.call((path.as_path(), depth))?
                && let Some(tree) = walk.borrow_mut()?.trees.last_mut()
            {
                tree.entries.skip_current_dir();
            }
            return Ok(is_listed.then_some((path, kind, depth)));
        }
        Err(Failure {
            path,
            retry_at: Some(depth),
            ..
        }) => {
            lua.collect()?;
            walk.borrow_mut()?.descend(path, depth);
        }
        Err(Failure { path, error, .. }) => report(walk, &path, error)?,
    }
    Ok(None)
}

fn report(walk: Obj<Walk>, path: &Path, error: io::Error) -> Result<()> {
    let error = cannot_open(path, error);
    match walk.on_error()? {
        Some(on_error) => on_error.call((path, error.message(), error.errno())),
        None => Err(error),
    }
}

#[function(name = "next")]
fn next_entry<'l>(lua: Lua<'l>, #[upvalue] walk: Obj<'l, Walk>) -> Result<Option<Entry>> {
    Walk::next(lua, walk)
}

/// Walks all that is below a folder: `for path, kind, depth in dir.walk(root) do`.
///
/// @return (fun(): string?, dir.Kind, integer) next
/// @return dir.Walk walk
#[function]
pub fn walk<'l>(
    lua: Lua<'l>,
    root: &Path,
    #[default] options: Options<'l>,
) -> Result<impl IntoLua<'l> + use<'l>> {
    let walk = Walk {
        trees: Vec::new(),
        min_depth: options.min_depth.unwrap_or(1),
        max_depth: options.max_depth.unwrap_or(usize::MAX),
        sort: options.sort,
        follow_links: options.follow_links,
    };
    let walk: Obj<Walk> = lua.make(WithValues(walk, (options.prune, options.on_error)))?;
    // Tried now, so that a wrong root fails here and not in the loop.
    match open_entries(lua, root)? {
        Ok(_) => walk.borrow_mut()?.descend(root.to_owned(), 0),
        Err(error) => report(walk, root, error)?,
    }
    Ok((walk.bind::<next_entry>(), walk, Nil, walk))
}
