//! What each callback gets after the parser.

use std::marker::PhantomData;

use perilune::{Either, IntoLua, Lua, Name, NewTable, Push, Result, Table, Varargs};
use perilune_xml::{Element, Event, ExternalId, Particle, ParticleKind};

/// Name → value, with the names that are written in the tag as its list.
///
/// Each `Caller` gets its own copy of the code. The compiler inlines the guard around the iterator
/// only where that has one user, and a call for each attribute is slow.
#[inline(always)]
pub fn attributes<'l, Caller>(element: Element<'_>) -> impl IntoLua<'l> {
    Attributes::<Caller>(element, PhantomData)
}

/// One pointer wide until it is pushed, which keeps a step small.
struct Attributes<'a, Caller>(Element<'a>, PhantomData<Caller>);

impl<'l, Caller> IntoLua<'l> for Attributes<'_, Caller> {
    #[inline(always)]
    fn into_lua(self) -> impl Push<'l> {
        let pairs = self
            .0
            .attribute_bytes()
            .map(|(name, value)| (Name(name), Name(value)));
        // Most tags have none.
        match pairs.len() {
            0 => Either::A(NewTable::new()),
            _ => Either::B(NewTable::new().listed_pairs(pairs, self.0.specified())),
        }
        .into_lua()
    }
}

/// The arguments of any event but a tag or text, made now, after `first`.
pub fn of<'l>(
    lua: Lua<'l>,
    first: impl IntoLua<'l>,
    event: Option<Event<'_>>,
) -> Result<Varargs<'l>> {
    let Some(event) = event else {
        return lua.pack(first);
    };
    match event {
        Event::Comment(text) | Event::Default(text) => lua.pack((first, text)),
        Event::ProcessingInstruction { target, data } => lua.pack((first, target, data)),
        Event::XmlDecl(it) => lua.pack((first, it.version, it.encoding, or_absent(it.standalone))),
        Event::StartNamespace { prefix, uri } => lua.pack((first, prefix, uri)),
        Event::EndNamespace { prefix } => lua.pack((first, prefix)),
        Event::StartDoctype(it) => lua.pack((
            first,
            it.name,
            it.id.system,
            it.id.public,
            it.has_internal_subset,
        )),
        Event::ElementDecl(it) => lua.pack((first, it.name, content_model(lua, it.model)?)),
        Event::AttlistDecl(it) => {
            let names = (it.element, it.attribute);
            lua.pack((first, names, it.value_type, it.default, it.required))
        }
        Event::EntityDecl(it) => {
            let entity = (it.name, it.is_parameter, it.value);
            lua.pack((first, entity, location(it.id), it.notation))
        }
        Event::UnparsedEntityDecl(it) => lua.pack((first, it.name, location(it.id), it.notation)),
        Event::NotationDecl { name, id } => lua.pack((first, name, location(id))),
        Event::SkippedEntity(name) => lua.pack((first, name, false)),
        Event::ExternalEntityRef(id) => lua.pack((first, location(id))),
        _ => lua.pack(first),
    }
}

fn location(id: ExternalId<'_>) -> (Option<&[u8]>, Option<&str>, Option<&str>) {
    (id.base, id.system, id.public)
}

/// A last argument that is left out, and not nil, when there is none.
fn or_absent<T>(value: Option<T>) -> Either<T, ()> {
    value.map_or(Either::B(()), Either::A)
}

fn type_name(particle: &Particle) -> &'static str {
    match particle.kind {
        ParticleKind::Empty => "EMPTY",
        ParticleKind::Any => "ANY",
        ParticleKind::Mixed => "MIXED",
        ParticleKind::Name => "NAME",
        ParticleKind::Choice => "CHOICE",
        ParticleKind::Sequence => "SEQUENCE",
    }
}

/// The type and quantifier of a model's root, and its children if it has any.
fn content_model<'l>(lua: Lua<'l>, model: &[Particle]) -> Result<Varargs<'l>> {
    let Some((root, descendants)) = model.split_first() else {
        return lua.pack(());
    };
    let children = (root.children > 0)
        .then(|| children(lua, root, descendants))
        .transpose()?;
    lua.pack((type_name(root), root.quantifier, or_absent(children)))
}

/// The children of `root` as nested tables, made without recursion.
fn children<'l>(lua: Lua<'l>, root: &Particle, descendants: &[Particle]) -> Result<Table<'l>> {
    let outermost = lua.table()?;
    // The lists of children that are not yet full, and how many each still lacks.
    let lists: Table = lua.make([outermost])?;
    let mut lacking = vec![root.children];
    for particle in descendants {
        lua.scope(lists, |lua, lists| -> Result<()> {
            let children = (particle.children > 0).then(|| lua.table()).transpose()?;
            let node = NewTable::new()
                .field("type", type_name(particle))
                .field("name", particle.name.as_deref())
                .field("quantifier", particle.quantifier)
                .field("children", children);
            lists.raw_get::<Table>(lacking.len())?.push(node)?;
            let left = lacking.pop().map_or(0, |count| count - 1);
            lacking.extend(
                [left, particle.children]
                    .into_iter()
                    .filter(|&count| count > 0),
            );
            children.map_or(Ok(()), |children| lists.raw_set(lacking.len(), children))
        })?;
    }
    Ok(outermost)
}
