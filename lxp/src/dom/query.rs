//! XPath from Lua: compiled expressions, their variables, and their results.

use std::collections::HashMap;
use std::rc::Rc;

use perilune::{
    Error, FromLua, IntoLua, Kind, Result, Seq, Table, Value, function, methods, userdata,
};
use perilune_dom::{Bindings, Node, Value as XPathValue};

use super::tree::{At, refused};
use crate::shared::markup::shown;

/// A compiled XPath expression. It serves any document.
///
/// @class lxp.dom.Query
#[userdata(name = "lxp.dom.Query")]
pub struct Query(Rc<perilune_dom::Query>);

#[methods]
impl Query {}

/// Compiles an expression, to be given in its place. Recent strings are cached anyway.
///
/// @param expr string
/// @return lxp.dom.Query
#[function]
pub fn compile(expr: Expression) -> Query {
    Query(expr.0)
}

/// A state's recent expressions. When it is full it starts again.
#[userdata(name = "lxp.dom.Recent")]
#[derive(Default)]
struct Recent(HashMap<Box<str>, Rc<perilune_dom::Query>>);

#[methods]
impl Recent {}

const MOST_RECENT: usize = 128;
const LONGEST_RECENT: usize = 1 << 10;

/// An argument that is a string or a [`Query`].
pub struct Expression(Rc<perilune_dom::Query>);

impl<'l> FromLua<'l> for Expression {
    fn from_lua(value: Value<'l>) -> Result<Self> {
        if let Some(query) = value.as_obj::<Query>() {
            return Ok(Expression(query.borrow()?.0.clone()));
        }
        if value.kind() != Kind::String {
            return Err(Error::expected("string or lxp.dom.Query", value));
        }
        let text: &str = value.to()?;
        let mut recent = value.lua().shared::<Recent>()?.borrow_mut()?;
        if let Some(query) = recent.0.get(text) {
            return Ok(Expression(query.clone()));
        }
        let query = Rc::new(perilune_dom::Query::new(text).map_err(refused)?);
        if recent.0.len() == MOST_RECENT {
            recent.0.clear();
        }
        if text.len() <= LONGEST_RECENT {
            recent.0.insert(text.into(), query.clone());
        }
        Ok(Expression(query))
    }
}

pub struct QueryOptions<'l> {
    namespaces: Option<HashMap<String, String>>,
    variables: Option<Table<'l>>,
}

impl<'l> FromLua<'l> for QueryOptions<'l> {
    fn from_lua(value: Value<'l>) -> Result<Self> {
        let table: Table = value.to()?;
        table.deny_unknown(&["namespaces", "variables"])?;
        Ok(QueryOptions {
            namespaces: table.field("namespaces")?,
            variables: table.field("variables")?,
        })
    }
}

/// The document must stay borrowed from here on, so that the variables' nodes stay.
fn bindings<'l>(at: At<'l>, options: Option<QueryOptions<'l>>) -> Result<Bindings> {
    let mut bindings = Bindings::default();
    let Some(QueryOptions {
        namespaces,
        variables,
    }) = options
    else {
        return Ok(bindings);
    };
    bindings.namespaces = namespaces.unwrap_or_default();
    let owner = at.tree.value().address();
    let add = |(), name: Value<'_>, value: Value<'_>| {
        let name: String = name
            .to()
            .map_err(|error| error.context("a variable's name"))?;
        let place = |error: Error| error.context(format!("variable '{}'", shown(name.as_bytes())));
        let value = variable(value, owner).map_err(place)?;
        bindings.variables.insert(name, value);
        Ok(())
    };
    variables.map_or(Ok(()), |variables| variables.for_each((), add))?;
    Ok(bindings)
}

/// `owner` is the address of the tree that its nodes must be in.
fn variable(value: Value<'_>, owner: usize) -> Result<XPathValue> {
    let node = |value: Value<'_>| match value.to::<At>()? {
        at if at.tree.value().address() == owner => Ok(at.node),
        _ => Err(Error::new("the node is of another document")),
    };
    Ok(match value.kind() {
        Kind::String => XPathValue::String(value.to()?),
        Kind::Number => XPathValue::Number(value.to()?),
        Kind::Boolean => XPathValue::Boolean(value.is_truthy()),
        Kind::UserData => XPathValue::Nodes(vec![node(value)?]),
        Kind::Table => {
            let mut nodes = Vec::new();
            let add = |(), _: Value<'_>, item: Value<'_>| node(item).map(|node| nodes.push(node));
            value.to::<Table>()?.for_each((), add)?;
            XPathValue::Nodes(nodes)
        }
        _ => {
            return Err(Error::expected(
                "string, number, boolean, node or list of nodes",
                value,
            ));
        }
    })
}

/// Makes each text node that was found all that XPath took it for.
fn join_texts(at: At<'_>, found: &[Node]) -> Result<()> {
    let is_split = |tree: &super::tree::Tree, node| tree.document.is_split_text(node);
    if at
        .read()
        .map(|tree| found.iter().any(|&node| is_split(&tree, node)))?
    {
        let document = &mut at.tree.borrow_mut()?.document;
        found
            .iter()
            .try_for_each(|&node| document.join_text(node))
            .map_err(refused)?;
    }
    Ok(())
}

/// The value of an expression, as Lua gets it.
#[derive(IntoLua)]
enum Answer<N> {
    Nodes(N),
    Integer(i64),
    Float(f64),
    Text(String),
    Truth(bool),
}

pub fn evaluate<'l>(
    at: At<'l>,
    Expression(query): Expression,
    options: Option<QueryOptions<'l>>,
) -> Result<impl IntoLua<'l>> {
    /// Every Lua has the integers up to this.
    const EXACT: f64 = (1u64 << 53) as f64;
    let value = query.evaluate(&at.read()?.document, at.node, &bindings(at, options)?);
    Ok(match value.map_err(refused)? {
        XPathValue::Nodes(found) => {
            Answer::Nodes(join_texts(at, &found).and_then(|()| at.list(&found))?)
        }
        XPathValue::Number(n) if n.abs() <= EXACT && (n as i64 as f64).to_bits() == n.to_bits() => {
            Answer::Integer(n as i64)
        }
        XPathValue::Number(number) => Answer::Float(number),
        XPathValue::String(text) => Answer::Text(text),
        XPathValue::Boolean(truth) => Answer::Truth(truth),
    })
}

pub fn find<'l>(
    at: At<'l>,
    Expression(query): Expression,
    options: Option<QueryOptions<'l>>,
) -> Result<Option<Value<'l>>> {
    let found = query.first(&at.read()?.document, at.node, &bindings(at, options)?);
    let found = found.map_err(refused)?;
    join_texts(at, found.as_slice())?;
    found.map(|node| at.value(node)).transpose()
}

pub fn texts<'l>(
    at: At<'l>,
    Expression(query): Expression,
    options: Option<QueryOptions<'l>>,
) -> Result<Table<'l>> {
    let document = &at.read()?.document;
    let found = query
        .select(document, at.node, &bindings(at, options)?)
        .map_err(refused)?;
    let texts: Vec<_> = found
        .iter()
        .map(|&node| document.string_value(node))
        .collect();
    at.lua().make(Seq(texts.iter().map(|text| &**text)))
}
