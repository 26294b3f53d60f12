//! What the parser reports. Every event borrows from the parser.

use crate::Element;

/// One thing found in the document.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A start tag, or the first half of an empty tag.
    StartElement(Element<'a>),
    /// An end tag, or the second half of an empty tag. The element has no attributes here.
    EndElement(Element<'a>),
    /// Character data, never empty, with references replaced and line ends normalized.
    /// [`TextMode`](crate::TextMode) says where it is split.
    Text(&'a str),
    /// `<![CDATA[`
    StartCdata,
    /// The `]]>` that ends a CDATA section.
    EndCdata,
    /// What stands between `<!--` and `-->`.
    Comment(&'a str),
    /// `<?target data?>`
    ProcessingInstruction {
        /// The name after `<?`.
        target: &'a str,
        /// The rest, without the white space before it.
        data: &'a str,
    },
    /// The XML declaration, or an external entity's text declaration.
    XmlDecl(XmlDecl<'a>),
    /// A namespace declaration. It comes before its element's start.
    StartNamespace {
        /// `None` for the default namespace.
        prefix: Option<&'a str>,
        /// `None` for `xmlns=""`.
        uri: Option<&'a str>,
    },
    /// A namespace declaration goes out of scope. It comes after its element's end.
    EndNamespace {
        /// `None` for the default namespace.
        prefix: Option<&'a str>,
    },
    /// `<!DOCTYPE`, reported at its `[`, or at its `>` if it has none.
    StartDoctype(Doctype<'a>),
    /// The `>` of the document type declaration.
    EndDoctype,
    /// `<!ELEMENT`
    ElementDecl(ElementDecl<'a>),
    /// One attribute of an `<!ATTLIST`.
    AttlistDecl(AttlistDecl<'a>),
    /// The first `<!ENTITY` of a name.
    EntityDecl(EntityDecl<'a>),
    /// An `<!ENTITY` with `NDATA`. If this kind is not wanted, it comes as [`Event::EntityDecl`].
    UnparsedEntityDecl(EntityDecl<'a>),
    /// `<!NOTATION`
    NotationDecl {
        /// The notation's name.
        name: &'a str,
        /// Where it is described.
        id: ExternalId<'a>,
    },
    /// The name in a reference to a general entity that was not expanded: it may be declared in
    /// a part of the DTD that was not read, or expansion is turned off.
    SkippedEntity(&'a str),
    /// A reference to an external entity. [`Parser::subparser`](crate::Parser::subparser) gives
    /// a parser for its bytes, should the consumer choose to fetch them.
    ExternalEntityRef(ExternalId<'a>),
    /// The DTD has an external subset or refers to a parameter entity, and the document does not
    /// say `standalone="yes"`.
    NotStandalone,
    /// The raw text of a token that no wanted event stands for.
    Default(&'a str),
}

/// `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>`
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct XmlDecl<'a> {
    /// Absent only in a text declaration, or in one that was repaired.
    pub version: Option<&'a str>,
    /// The label as written.
    pub encoding: Option<&'a str>,
    /// True for `yes`, false for `no`.
    pub standalone: Option<bool>,
}

/// `SYSTEM "system"` or `PUBLIC "public" "system"`
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ExternalId<'a> {
    /// What [`Parser::set_base`](crate::Parser::set_base) had set when this was declared.
    pub base: Option<&'a [u8]>,
    /// The system identifier, as written.
    pub system: Option<&'a str>,
    /// The public identifier, with its white space folded.
    pub public: Option<&'a str>,
}

/// The head of a document type declaration.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Doctype<'a> {
    /// The name of the root element.
    pub name: &'a str,
    /// The external subset, which is never read.
    pub id: ExternalId<'a>,
    /// Whether declarations follow in brackets.
    pub has_internal_subset: bool,
}

/// An element's declaration.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ElementDecl<'a> {
    /// The element's name.
    pub name: &'a str,
    /// The content model, flattened: the root first, and each group before its children.
    pub model: &'a [Particle],
}

/// One node of a content model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Particle {
    /// What the node is.
    pub kind: ParticleKind,
    /// `?`, `*` or `+`.
    pub quantifier: Option<char>,
    /// The element's name, for [`ParticleKind::Name`].
    pub name: Option<Box<str>>,
    /// How many direct children follow.
    pub children: usize,
}

/// What a [`Particle`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParticleKind {
    /// `EMPTY`
    Empty,
    /// `ANY`
    Any,
    /// `(#PCDATA | a | b)`. Its children are the names.
    Mixed,
    /// An element's name.
    Name,
    /// `(a | b)`
    Choice,
    /// `(a, b)`, or `(a)`
    Sequence,
}

/// An attribute's declaration.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct AttlistDecl<'a> {
    /// The element's name.
    pub element: &'a str,
    /// The attribute's name.
    pub attribute: &'a str,
    /// Its type without white space: `CDATA`, `(a|b)`, `NOTATION(a|b)` and so on.
    pub value_type: &'a str,
    /// Its default value, normalized.
    pub default: Option<&'a str>,
    /// True for `#REQUIRED` and `#FIXED`.
    pub required: bool,
}

/// An entity's declaration.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct EntityDecl<'a> {
    /// The entity's name.
    pub name: &'a str,
    /// Whether it was declared with `%`.
    pub is_parameter: bool,
    /// The replacement text of an internal entity.
    pub value: Option<&'a str>,
    /// Where an external entity is. An internal one has only the base.
    pub id: ExternalId<'a>,
    /// The name after `NDATA`.
    pub notation: Option<&'a str>,
}
