//! `lxp.lom`: the Lua Object Model, whose nodes are `{tag=, attr=, child...}`.

mod namespaces;
mod search;
mod write;

pub use module::MODULE;
use perilune::task::{Open, Step};
use perilune::{IntoLua, Name, Value};
use perilune_xml::Element;

use crate::parser::attributes;
use crate::shared::tree::Shape;

/// Reads XML into trees of `{tag=, attr=, child...}`, searches them and writes them.
#[perilune::module(name = "lxp.lom")]
mod module {
    use perilune::{Return, Value};

    #[export]
    use super::{
        search::{find_elem, list_children},
        write::tostring,
    };
    use crate::shared::options::LenientOptions;

    /// Reads a document into a tree. Bad XML gives nil, a message, a line, a column and a position.
    ///
    /// @param source lxp.Source
    /// @param opts? lxp.Options
    /// @return lxp.Element? root
    /// @return lxp.Warning[]|string|nil warnings_or_message the repairs, with `opts.recover`
    /// @return integer? line
    /// @return integer? column
    /// @return integer? position
    #[function(yields)]
    fn parse<'l>(source: Value<'l>, #[default] opts: LenientOptions) -> impl Return<'l> {
        crate::shared::tree::parse::<super::Lom>(source, opts.0, ("tag", "attr"))
    }
}

struct Lom;

impl Shape for Lom {
    type Keys<'l> = (Value<'l>, Value<'l>);

    #[inline(always)]
    fn open<'l>(element: Element<'l>, (tag, attr): Self::Keys<'l>) -> impl Step<'l> {
        open(element, tag, attr)
    }
}

/// The step that opens an element's node, given the keys `"tag"` and `"attr"`.
#[inline(always)]
pub fn open<'l, K: IntoLua<'l>>(element: Element<'l>, tag: K, attr: K) -> impl Step<'l> {
    Open((
        tag,
        Name(element.name_bytes()),
        attr,
        attributes::<K>(element),
    ))
}
