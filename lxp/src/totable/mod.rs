//! `lxp.totable`: trees whose nodes are `{[0]=tag, name=value, child...}`, and their helpers.

pub use module::MODULE;
use perilune::task::{Open, OpenWith, Step};
use perilune::{Either, Error, Kind, Name, NewTable, Nil, Result, Spread, Table, Value};
use perilune_xml::Element;

use crate::shared::tree::Shape;
use crate::shared::walk::Place;

/// Reads XML into trees of `{[0]=tag, name=value, child...}`, and simplifies them.
#[perilune::module(name = "lxp.totable")]
mod module {
    use perilune::{Result, Return, Table, Value};

    use super::{fold, is_blank, retain};
    use crate::shared::options::LenientOptions;
    use crate::shared::walk::{Then, Visit, walk};

    /// Reads a document into a tree. Bad XML gives nil, a message, a line, a column and a position.
    ///
    /// @param source lxp.Source
    /// @param opts? lxp.Options
    /// @return table? root
    /// @return lxp.Warning[]|string|nil warnings_or_message the repairs, with `opts.recover`
    /// @return integer? line
    /// @return integer? column
    /// @return integer? position
    #[function(yields)]
    fn parse<'l>(source: Value<'l>, #[default] opts: LenientOptions) -> impl Return<'l> {
        crate::shared::tree::parse::<super::Flat>(source, opts.0, 0)
    }

    /// Removes the text that is only white space, at every depth. Changes `node`, and returns it.
    #[function]
    fn clean(node: Table<'_>) -> Result<Table<'_>> {
        walk(node, (), |_, visit| {
            if let Visit::Leave(node) = visit {
                retain(node, |child| child.is_truthy() && !is_blank(child))?;
            }
            Ok(Then::Continue)
        })?;
        Ok(node)
    }

    /// Closes the gaps that `false` leaves among the children. Changes `node`, and returns it.
    #[function]
    fn compact(node: Table<'_>) -> Result<Table<'_>> {
        retain(node, |child| child.is_truthy())?;
        Ok(node)
    }

    /// Turns each element that holds only text into a field of its parent, at every depth, unless
    /// the parent has that field. Changes `node`, and returns it.
    #[function]
    fn torecord(node: Table<'_>) -> Result<Table<'_>> {
        walk(node, (), |_, visit| match visit {
            Visit::Enter(child, Some(place)) if fold(child, place)? => Ok(Then::Skip),
            Visit::Leave(node) => retain(node, |child| child.is_truthy()).map(|()| Then::Continue),
            _ => Ok(Then::Continue),
        })?;
        Ok(node)
    }
}

struct Flat;

/// More attributes than this do not wait on Lua's stack, which is short in 5.1 and LuaJIT.
const MOST_WAITING: usize = 64;

impl Shape for Flat {
    type Keys<'l> = Value<'l>;

    #[inline(always)]
    fn open<'l>(element: Element<'l>, zero: Value<'l>) -> impl Step<'l> {
        // As in LuaExpat, a DTD's defaults are left out.
        let written = element.attributes().take(element.specified());
        let (tag, pairs) = (
            Name(element.name()),
            written.map(|a| (Name(a.name), a.value)),
        );
        if pairs.len() <= MOST_WAITING {
            Either::A(Open((zero, tag, Spread(pairs))))
        } else {
            Either::B(OpenWith(NewTable::new().field(zero, tag).pairs(pairs)))
        }
    }
}

/// Whether this is a string of nothing but what Lua's `%s` matches.
fn is_blank(value: Value<'_>) -> bool {
    let is_space = |byte: &u8| matches!(byte, b' ' | b'\t'..=b'\r');
    value
        .as_bytes()
        .is_some_and(|text| text.iter().all(is_space))
}

/// Removes the items that `keeps` refuses from a list, and moves the others down.
fn retain(list: Table<'_>, keeps: impl Fn(Value<'_>) -> bool) -> Result<()> {
    let (length, mut kept) = (list.len()?, 0);
    for index in 1..=length {
        list.value().lua().scope(list, |_, list| {
            let item: Value = list.get(index)?;
            if keeps(item) {
                kept += 1;
                if kept != index {
                    list.set(kept, item)?;
                }
            }
            Ok::<_, Error>(())
        })?;
    }
    (kept + 1..=length)
        .rev()
        .try_for_each(|index| list.set(index, Nil))
}

/// Makes a child a field of its parent if it can be one, and tells whether it did.
fn fold<'l>(child: Table<'l>, Place { parent, index }: Place<'l>) -> Result<bool> {
    if child.len()? != 1 {
        return Ok(false);
    }
    let (tag, text): (Value, Value) = (child.get(0)?, child.get(1)?);
    if text.kind() != Kind::String {
        return Ok(false);
    }
    if tag.is_nil() {
        return Err("a node has no tag at index 0; is the tree from lxp.totable.parse?".into());
    }
    if !parent.get::<Value>(tag)?.is_nil() {
        return Ok(false);
    }
    parent.set(tag, text)?;
    parent.set(index, false)?;
    Ok(true)
}
