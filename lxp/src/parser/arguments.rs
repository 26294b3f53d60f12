//! What each callback gets after the parser.

use perilune::{Either, IntoLua, Lua, Name, NewTable, Result, Table, Varargs};
use perilune_xml::{Element, ElementDecl, Event, ExternalId, Particle, ParticleKind};

/// Name → value, with the names that are written in the tag as its list.
#[inline(always)]
pub fn attributes<'l>(element: Element<'_>) -> impl IntoLua<'l> {
    let pairs = element
        .attributes()
        .map(|attribute| (Name(attribute.name), attribute.value));
    NewTable::new().listed_pairs(pairs, element.specified())
}

/// The arguments of any event, made now. An external entity's subparser is not among them.
pub fn of<'l>(lua: Lua<'l>, event: Event<'_>) -> Result<Varargs<'l>> {
    match event {
        Event::StartElement(element) => lua.pack((element.name(), attributes(element))),
        Event::EndElement(element) => lua.pack(element.name()),
        Event::Text(text) | Event::Comment(text) | Event::Default(text) => lua.pack(text),
        Event::ProcessingInstruction { target, data } => lua.pack((target, data)),
        Event::XmlDecl(it) => lua.pack((it.version, it.encoding, or_absent(it.standalone))),
        Event::StartNamespace { prefix, uri } => lua.pack((prefix, uri)),
        Event::EndNamespace { prefix } => lua.pack(prefix),
        Event::StartDoctype(it) => {
            lua.pack((it.name, it.id.system, it.id.public, it.has_internal_subset))
        }
        Event::ElementDecl(it) => element_declaration(lua, it),
        Event::AttlistDecl(it) => lua.pack((
            it.element,
            it.attribute,
            it.value_type,
            it.default,
            it.required,
        )),
        Event::EntityDecl(it) => lua.pack((
            it.name,
            it.is_parameter,
            it.value,
            location(it.id),
            it.notation,
        )),
        Event::UnparsedEntityDecl(it) => lua.pack((it.name, location(it.id), it.notation)),
        Event::NotationDecl { name, id } => lua.pack((name, location(id))),
        Event::SkippedEntity(name) => lua.pack((name, false)),
        Event::ExternalEntityRef(id) => lua.pack(location(id)),
        _ => lua.pack(()),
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

fn element_declaration<'l>(lua: Lua<'l>, declaration: ElementDecl<'_>) -> Result<Varargs<'l>> {
    let Some((root, descendants)) = declaration.model.split_first() else {
        return lua.pack(declaration.name);
    };
    let children = (root.children > 0)
        .then(|| model(lua, root, descendants))
        .transpose()?;
    lua.pack((
        declaration.name,
        type_name(root),
        root.quantifier,
        or_absent(children),
    ))
}

/// The children of `root` as nested tables, made without recursion.
fn model<'l>(lua: Lua<'l>, root: &Particle, descendants: &[Particle]) -> Result<Table<'l>> {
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
