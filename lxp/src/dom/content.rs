//! What scripts put in a tree: text, nodes, and the tables of `lxp.lom`.

use perilune::{Error, Kind, Lua, Result, Table, Value, function};
use perilune_dom::{Content, Document, Draft, Drafted, Place};

use super::tree::{At, adopt, refused};
use crate::shared::attr::Attributes;
use crate::shared::markup::{checked, shown};
use crate::shared::walk::{Then, Visit, walk};

/// A document with this root.
///
/// @param attributes? table<string|integer, string|number> as the `attr` of a node of `lxp.lom`
/// @return lxp.dom.Node document
#[function]
pub fn new<'l>(lua: Lua<'l>, name: &str, attributes: Option<Table<'l>>) -> Result<Value<'l>> {
    let fill =
        |draft: &mut Draft<'_>| add_attributes(draft, attributes, &mut Attributes::default());
    adopt(lua, document(name, fill)?)
}

/// [`Document::new`], with the errors of this crate.
pub fn document(name: &str, fill: impl FnOnce(&mut Draft<'_>) -> Result<()>) -> Result<Document> {
    struct Failed(Error);
    impl From<perilune_dom::Error> for Failed {
        fn from(error: perilune_dom::Error) -> Failed {
            Failed(refused(error))
        }
    }
    Document::new(name, |draft| fill(draft).map_err(Failed)).map_err(|Failed(error)| error)
}

pub fn insert<'l>(at: At<'l>, place: Place, x: Value<'l>) -> Result<Option<Value<'l>>> {
    let put = |document: &mut Document, content: Content<'_>| {
        document
            .insert(at.node, place, content)
            .map(Some)
            .map_err(refused)
    };
    match x.kind() {
        Kind::String | Kind::Number => {
            let text = checked(x.to()?)?;
            at.change(|document| put(document, Content::Text(text)))
        }
        Kind::Table => at.change(|document| {
            let drafted = draft(document, x.to()?)?;
            put(document, Content::Drafted(drafted))
        }),
        Kind::UserData => match x.to::<At>().map_err(|error| error.at(2))? {
            own if own.tree == at.tree => {
                at.change(|document| put(document, Content::Own(own.node)))
            }
            other => at.change(|document| {
                put(
                    document,
                    Content::Foreign(&other.read()?.document, other.node),
                )
            }),
        },
        _ => Err(Error::expected("node, string or table", x).at(2)),
    }
}

fn draft(document: &mut Document, top: Table<'_>) -> Result<Drafted> {
    let mut draft = document.draft(top.field("tag")?).map_err(refused)?;
    let (mut attributes, mut path) = (Attributes::default(), Vec::new());
    let outcome = walk(top, (), |_, visit| {
        match visit {
            Visit::Enter(node, place) => {
                if let Some(place) = place {
                    path.push(place.index);
                    draft.open(node.field("tag")?).map_err(refused)?;
                }
                add_attributes(&mut draft, node.field("attr")?, &mut attributes)?;
            }
            Visit::Leaf(text, place) => {
                path.push(place.index);
                draft.text(checked(text.to()?)?).map_err(refused)?;
                path.pop();
            }
            Visit::Leave(_) if path.pop().is_some() => draft.close().map_err(refused)?,
            Visit::Leave(_) => {}
        }
        Ok(Then::Continue)
    });
    let place = || {
        const MOST: usize = 12;
        let last = &path[path.len().saturating_sub(MOST)..];
        let indexes: String = last.iter().map(|index| format!("[{index}]")).collect();
        format!(
            "cannot add node{}{indexes}",
            if path.len() > MOST { "..." } else { "" }
        )
    };
    outcome.map_err(|error| error.context(place()))?;
    Ok(draft.finish())
}

fn add_attributes(
    draft: &mut Draft<'_>,
    attr: Option<Table<'_>>,
    list: &mut Attributes,
) -> Result<()> {
    list.read(attr)?;
    list.iter()
        .try_for_each(|(name, value)| add_attribute(draft, name, value))
}

pub fn add_attribute(draft: &mut Draft<'_>, name: &[u8], value: &[u8]) -> Result<()> {
    let mut add = || {
        draft
            .attribute(checked(name)?, checked(value)?)
            .map_err(refused)
    };
    add().map_err(|error| error.context(format!("attribute '{}'", shown(name))))
}
