//! A node's Lua value, and its methods.

use perilune::{Either, IntoLua, Obj, Result, Return, Table, Value, methods, userdata};
use perilune_dom::{Document, Kind, Node, Place};

use super::data::DataOptions;
use super::query::{Expression, QueryOptions};
use super::tree::{At, Tree, adopt, refused};
use super::write::WriteOptions;
use super::{content, data, iterators, query, write};

/// A node of a document, which it keeps alive. While it lives, it is the only value for its node.
///
/// @class lxp.dom.Node
#[userdata(name = "lxp.dom.Node", user_values(tree: Obj<'l, Tree>))]
#[derive(Clone, Copy)]
pub struct Handle {
    node: Node,
    generation: u32,
}

impl Handle {
    pub fn new(document: &Document, node: Node) -> Handle {
        let generation = document.generation(node);
        Handle { node, generation }
    }

    /// The node, unless it was freed.
    #[inline]
    pub fn get(&self, document: &Document) -> Option<Node> {
        (document.generation(self.node) == self.generation).then_some(self.node)
    }
}

fn unless_empty(text: &str) -> Option<&str> {
    (!text.is_empty()).then_some(text)
}

#[methods]
impl Handle {
    /// What the node is.
    ///
    /// @return "document"|"element"|"attribute"|"text"|"comment"|"instruction"|"namespace"
    fn kind(this: Obj<'_, Self>) -> Result<&'static str> {
        let at = At::of(this)?;
        Ok(at.read()?.document.kind(at.node).name())
    }

    /// The name as written, an instruction's target, or a namespace node's prefix.
    ///
    /// @return string?
    fn name<'l>(this: Obj<'l, Self>) -> Result<Value<'l>> {
        At::of(this)?.string(|document, node| unless_empty(document.name(node)))
    }

    /// The name without its prefix.
    ///
    /// @return string?
    fn localname<'l>(this: Obj<'l, Self>) -> Result<Value<'l>> {
        At::of(this)?.string(|document, node| unless_empty(document.local_name(node)))
    }

    /// The namespace of the name.
    ///
    /// @return string?
    fn uri<'l>(this: Obj<'l, Self>) -> Result<Value<'l>> {
        At::of(this)?.string(|document, node| unless_empty(document.uri(node)))
    }

    /// The string value: for an element, all the text in it.
    ///
    /// @return string
    fn text<'l>(this: Obj<'l, Self>) -> Result<Value<'l>> {
        let at = At::of(this)?;
        at.lua().make(&*at.read()?.document.text(at.node))
    }

    /// The value of an attribute, by its name as written, or by its local name and its namespace.
    ///
    /// @return string?
    fn attr<'l>(this: Obj<'l, Self>, name: &str, uri: Option<&str>) -> Result<Value<'l>> {
        At::of(this)?.string(|document, node| match uri {
            Some(uri) => document.attribute_in(node, name, uri),
            None => document.attribute(node, name),
        })
    }

    /// An iterator of the attributes' names and values, in order, as they are now.
    ///
    /// @return fun(): string?, string?
    fn attributes<'l>(this: Obj<'l, Self>) -> Result<impl IntoLua<'l>> {
        iterators::attributes(At::of(this)?)
    }

    /// The document's element.
    ///
    /// @return lxp.dom.Node
    fn root<'l>(this: Obj<'l, Self>) -> Result<Option<Value<'l>>> {
        At::of(this)?.go(|document, _| Some(document.root()))
    }

    /// The document node.
    ///
    /// @return lxp.dom.Node
    fn document<'l>(this: Obj<'l, Self>) -> Result<Value<'l>> {
        At::of(this)?.value(Document::TOP)
    }

    /// The parent. That of an attribute is its element.
    ///
    /// @return lxp.dom.Node?
    fn parent<'l>(this: Obj<'l, Self>) -> Result<Option<Value<'l>>> {
        At::of(this)?.go(Document::parent)
    }

    /// The next sibling, of any kind.
    ///
    /// @return lxp.dom.Node?
    fn next<'l>(this: Obj<'l, Self>) -> Result<Option<Value<'l>>> {
        At::of(this)?.go(Document::next)
    }

    /// The previous sibling, of any kind.
    ///
    /// @return lxp.dom.Node?
    fn previous<'l>(this: Obj<'l, Self>) -> Result<Option<Value<'l>>> {
        At::of(this)?.go(Document::previous)
    }

    /// An iterator of the children, or of those with this name. The current one may be removed.
    ///
    /// @return fun(): lxp.dom.Node?
    fn children<'l>(this: Obj<'l, Self>, name: Option<String>) -> Result<impl IntoLua<'l>> {
        iterators::children(this, name, None)
    }

    /// An iterator of the child elements, or of those with this name. The current one may be removed.
    ///
    /// @return fun(): lxp.dom.Node?
    fn elements<'l>(this: Obj<'l, Self>, name: Option<String>) -> Result<impl IntoLua<'l>> {
        iterators::children(this, name, Some(Kind::Element))
    }

    /// Sets an attribute, or with nil removes it. `xmlns:p` declares a prefix.
    ///
    /// @return lxp.dom.Node self
    fn setattr<'l>(
        this: Obj<'l, Self>,
        name: &str,
        value: Option<&str>,
    ) -> Result<Option<Value<'l>>> {
        At::of(this)?.alter(|document, node| document.set_attribute(node, name, value))
    }

    /// Sets the value. An element's children are removed, and the text takes their place.
    ///
    /// @return lxp.dom.Node self
    fn settext<'l>(this: Obj<'l, Self>, text: &str) -> Result<Option<Value<'l>>> {
        At::of(this)?.alter(|document, node| document.set_text(node, text))
    }

    /// Renames an element, an attribute or an instruction.
    ///
    /// @return lxp.dom.Node self
    fn rename<'l>(this: Obj<'l, Self>, name: &str) -> Result<Option<Value<'l>>> {
        At::of(this)?.alter(|document, node| document.rename(node, name))
    }

    /// Adds a last child. A node of this document is moved, and one of another is copied.
    ///
    /// @param x lxp.dom.Content
    /// @return lxp.dom.Node new
    fn append<'l>(this: Obj<'l, Self>, x: Value<'l>) -> Result<Option<Value<'l>>> {
        content::insert(At::of(this)?, Place::Last, x)
    }

    /// Adds a first child.
    ///
    /// @param x lxp.dom.Content
    /// @return lxp.dom.Node new
    fn prepend<'l>(this: Obj<'l, Self>, x: Value<'l>) -> Result<Option<Value<'l>>> {
        content::insert(At::of(this)?, Place::First, x)
    }

    /// Adds a previous sibling.
    ///
    /// @param x lxp.dom.Content
    /// @return lxp.dom.Node new
    fn before<'l>(this: Obj<'l, Self>, x: Value<'l>) -> Result<Option<Value<'l>>> {
        content::insert(At::of(this)?, Place::Before, x)
    }

    /// Adds a next sibling.
    ///
    /// @param x lxp.dom.Content
    /// @return lxp.dom.Node new
    fn after<'l>(this: Obj<'l, Self>, x: Value<'l>) -> Result<Option<Value<'l>>> {
        content::insert(At::of(this)?, Place::After, x)
    }

    /// Removes the node, and puts this in its place.
    ///
    /// @param x lxp.dom.Content
    /// @return lxp.dom.Node new
    fn replace<'l>(this: Obj<'l, Self>, x: Value<'l>) -> Result<Option<Value<'l>>> {
        content::insert(At::of(this)?, Place::Instead, x)
    }

    /// Takes the node out of the tree. It stays usable.
    ///
    /// @return lxp.dom.Node self
    fn remove<'l>(this: Obj<'l, Self>) -> Result<Option<Value<'l>>> {
        At::of(this)?.alter(Document::remove)
    }

    /// A copy of the node and all that is in it, without a parent. That of a document is a new document.
    ///
    /// @return lxp.dom.Node
    fn clone<'l>(this: Obj<'l, Self>) -> Result<Option<Value<'l>>> {
        let at = At::of(this)?;
        if at.node != Document::TOP {
            return at.change(|document| document.copy(at.node).map(Some).map_err(refused));
        }
        let copy = at.read()?.document.clone();
        adopt(at.lua(), copy).map(Some)
    }

    /// The value of an XPath 1.0 expression: a list of nodes in document order, or a number, a
    /// string or a boolean.
    ///
    /// @param expr string|lxp.dom.Query
    /// @param opts? lxp.dom.QueryOptions
    /// @return any
    fn xpath<'l>(
        this: Obj<'l, Self>,
        expr: Expression,
        opts: Option<QueryOptions<'l>>,
    ) -> Result<impl IntoLua<'l>> {
        query::evaluate(At::of(this)?, expr, opts)
    }

    /// The first node that an expression selects.
    ///
    /// @param expr string|lxp.dom.Query
    /// @param opts? lxp.dom.QueryOptions
    /// @return lxp.dom.Node?
    fn find<'l>(
        this: Obj<'l, Self>,
        expr: Expression,
        opts: Option<QueryOptions<'l>>,
    ) -> Result<Option<Value<'l>>> {
        query::find(At::of(this)?, expr, opts)
    }

    /// The string values of the nodes that an expression selects.
    ///
    /// @param expr string|lxp.dom.Query
    /// @param opts? lxp.dom.QueryOptions
    /// @return string[]
    fn texts<'l>(
        this: Obj<'l, Self>,
        expr: Expression,
        opts: Option<QueryOptions<'l>>,
    ) -> Result<Table<'l>> {
        query::texts(At::of(this)?, expr, opts)
    }

    /// The node as XML in UTF-8.
    ///
    /// @return string
    fn tostring<'l>(
        this: Obj<'l, Self>,
        #[default] opts: WriteOptions,
    ) -> Result<impl IntoLua<'l>> {
        write::bytes(At::of(this)?, &opts).map(perilune::Bytes)
    }

    /// Writes the node to a file, or gives it to a function in pieces.
    ///
    /// @param sink file*|fun(piece: string)
    /// @return true? ok
    /// @return string? message why the file could not be written
    /// @return integer? errno
    #[method(yields)]
    fn write<'l>(
        this: Obj<'l, Self>,
        sink: Value<'l>,
        #[default] opts: WriteOptions,
    ) -> Result<impl Return<'l>> {
        write::to_sink(At::of(this)?, sink, &opts)
    }

    /// An element as plain data: its text, or a table of its children by name, with `_attr` and `_text`.
    ///
    /// @return lxp.dom.Data
    fn data<'l>(this: Obj<'l, Self>, #[default] opts: DataOptions) -> Result<Value<'l>> {
        data::data(At::of(this)?, &opts)
    }

    /// Frees a document now. It may be repeated. Any other use of its nodes is then an error.
    fn close(this: Obj<'_, Self>) -> Result<()> {
        if this.borrow()?.node != Document::TOP {
            return Err("only a document can be closed".into());
        }
        this.tree().map(Obj::close)
    }

    fn __close(this: Obj<'_, Self>) -> Result<()> {
        Handle::close(this)
    }

    fn __tostring<'l>(this: Obj<'l, Self>) -> Result<impl IntoLua<'l>> {
        match At::of(this) {
            Ok(at) => write::bytes(at, &WriteOptions::default())
                .map(perilune::Bytes)
                .map(Either::A),
            Err(_) => Ok(Either::B("lxp.dom.Node (closed)")),
        }
    }
}
