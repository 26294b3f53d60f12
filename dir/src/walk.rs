//! `dir.walk`: named options, callbacks kept as user values, and calls back into Lua.

use std::io;
use std::path::{Path, PathBuf};

use perilune::{Callable, FromLua, IntoLua, Lua, Nil, Obj, Result, WithValues};
use perilune::{function, methods, userdata};

use crate::kind::Kind;
use crate::open::{cannot_open, open_entries};
use crate::tree::{Entry, Failure, Tree};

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
    tree: Tree,
    min_depth: usize,
}

#[methods]
impl Walk {
    /// The next entry's path, kind and depth, or nil at the end.
    fn next<'l>(lua: Lua<'l>, this: Obj<'l, Self>) -> Result<Option<(PathBuf, Kind, usize)>> {
        // Each borrow ends before a callback runs, so the callback can use or close the walk.
        loop {
            let Some(found) = this.borrow_mut()?.tree.next() else {
                return Ok(None);
            };
            // A scope gives back the callbacks' stack slots, however many entries are passed over.
            let listed = lua.scope(this, |lua, this| visit(lua, this, found))?;
            if listed.is_some() || this.is_closed() {
                return Ok(listed);
            }
        }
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
            let (is_listed, steps) = walk
                .borrow()
                .map(|walk| (depth >= walk.min_depth, walk.tree.steps))?;
            if kind == Kind::Directory
                && let Some(prune) = walk.prune()?
                && prune.call((path.as_path(), depth))?
                && !walk.is_closed()
            {
                let tree = &mut walk.borrow_mut()?.tree;
                if tree.steps != steps {
                    return Err("prune cannot leave out a folder once it has called next".into());
                }
                tree.skip(depth);
            }
            return Ok(is_listed.then_some((path, kind, depth)));
        }
        Err(Failure {
            path,
            retry_at: Some(depth),
            ..
        }) => {
            lua.collect()?;
            walk.borrow_mut()?.tree.enter(path, depth, true);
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
    let max_depth = options.max_depth.unwrap_or(usize::MAX);
    let walk = Walk {
        tree: Tree::new(max_depth, options.sort, options.follow_links),
        min_depth: options.min_depth.unwrap_or(1),
    };
    let walk: Obj<Walk> = lua.make(WithValues(walk, (options.prune, options.on_error)))?;
    // Tried now, so that a wrong root fails here and not in the loop.
    match open_entries(lua, root)? {
        Ok(_) => walk.borrow_mut()?.tree.enter(root.to_owned(), 0, false),
        Err(error) => report(walk, root, error)?,
    }
    Ok((walk.bind::<next_entry>(), walk, Nil, walk))
}
