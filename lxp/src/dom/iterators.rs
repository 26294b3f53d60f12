//! The iterators of a node's children and attributes.

use perilune::{IntoLua, Iter, Obj, Result, Value, WithValues, function, methods, userdata};
use perilune_dom::{Document, Kind, Node};

use super::node::Handle;
use super::tree::At;

pub fn attributes<'l>(at: At<'l>) -> Result<impl IntoLua<'l>> {
    let document = &at.read()?.document;
    let pair = |node| {
        (
            document.name(node).to_owned(),
            document.text(node).into_owned(),
        )
    };
    let pairs: Vec<_> = document.attributes(at.node).map(pair).collect();
    Ok(Iter::new(pairs))
}

/// Where an iterator of children is. The script may change the tree between two calls.
#[userdata(name = "lxp.dom.Children", user_values(parent: Obj<'l, Handle>))]
struct Children {
    name: Option<String>,
    kind: Option<Kind>,
    place: Place,
}

#[methods]
impl Children {}

enum Place {
    Start,
    /// The last node that was given and its neighbours at that time, each of which shows the way on.
    Among {
        previous: Option<Handle>,
        given: Handle,
        next: Handle,
    },
    End,
}

pub fn children<'l>(
    parent: Obj<'l, Handle>,
    name: Option<String>,
    kind: Option<Kind>,
) -> Result<impl IntoLua<'l>> {
    let (lua, place) = (At::of(parent)?.lua(), Place::Start);
    let state: Obj<Children> = lua.make(WithValues(Children { name, kind, place }, parent))?;
    Ok(state.bind::<next_child>())
}

#[function(name = "children")]
fn next_child<'l>(#[upvalue] this: Obj<'l, Children>) -> Result<Option<Value<'l>>> {
    let at = At::of(this.parent()?)?;
    let found = this.borrow_mut()?.advance(&at.read()?.document, at.node)?;
    found.map(|node| at.value(node)).transpose()
}

impl Children {
    fn advance(&mut self, document: &Document, parent: Node) -> Result<Option<Node>> {
        let is_wanted = |&node: &Node| {
            self.kind.is_none_or(|kind| document.kind(node) == kind)
                && self
                    .name
                    .as_ref()
                    .is_none_or(|name| document.name(node) == name)
        };
        let onwards = |first| std::iter::successors(first, |&node| document.next(node));
        let found = onwards(self.resume(document, parent)?).find(is_wanted);
        // Looking ahead to the next that is wanted lets the script change all that lies between.
        let next = found.and_then(|found| onwards(document.next(found)).find(is_wanted));
        let hold = |node| Handle::new(document, node);
        self.place = found
            .zip(next)
            .map_or(Place::End, |(given, next)| Place::Among {
                previous: document.previous(given).map(hold),
                given: hold(given),
                next: hold(next),
            });
        Ok(found)
    }

    /// The first child that is still to be looked at.
    fn resume(&self, document: &Document, parent: Node) -> Result<Option<Node>> {
        let (previous, given, next) = match &self.place {
            Place::Start => return Ok(document.first_child(parent)),
            Place::Among {
                previous,
                given,
                next,
            } => (previous, given, next),
            Place::End => return Ok(None),
        };
        let child = |held: &Handle| {
            held.get(document)
                .filter(|&n| document.parent(n) == Some(parent))
        };
        if let Some(next) = child(next) {
            return Ok(Some(next));
        }
        match (child(given), previous.as_ref().map(child)) {
            (Some(before), _) | (None, Some(Some(before))) => Ok(document.next(before)),
            (None, None) => Ok(document.first_child(parent)),
            (None, Some(None)) => Err(
                "the iteration lost its place: the current, previous and next nodes were all removed".into(),
            ),
        }
    }
}
