//! The kinds of event, and sets of them.

/// An [`Event`](crate::Event) without its data. Each variant stands for the event of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Kind {
    StartElement,
    EndElement,
    Text,
    StartCdata,
    EndCdata,
    Comment,
    ProcessingInstruction,
    XmlDecl,
    StartNamespace,
    EndNamespace,
    StartDoctype,
    EndDoctype,
    ElementDecl,
    AttlistDecl,
    EntityDecl,
    UnparsedEntityDecl,
    NotationDecl,
    SkippedEntity,
    ExternalEntityRef,
    NotStandalone,
    Default,
}

/// A set of [`Kind`]s: the events that a consumer wants.
///
/// ```
/// use perilune_xml::{Kind, Kinds};
/// const TAGS: Kinds = Kinds::of(&[Kind::StartElement, Kind::EndElement]);
/// assert!(TAGS.with(Kind::Text).contains(Kind::Text));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds(u32);

impl Kinds {
    /// No events: the document is only checked.
    pub const NONE: Kinds = Kinds(0);
    /// Every kind but [`Kind::Default`]. A new parser wants these.
    pub const PARSED: Kinds = Kinds((1 << Kind::Default as u32) - 1);
    /// Start tags, end tags and text.
    pub const CONTENT: Kinds = Kinds::of(&[Kind::StartElement, Kind::EndElement, Kind::Text]);

    /// The set of these kinds.
    pub const fn of(mut kinds: &[Kind]) -> Kinds {
        let mut set = Kinds::NONE;
        while let [kind, rest @ ..] = kinds {
            set = set.with(*kind);
            kinds = rest;
        }
        set
    }

    /// This set and one more kind.
    #[must_use]
    #[inline]
    pub const fn with(self, kind: Kind) -> Kinds {
        Kinds(self.0 | 1 << kind as u32)
    }

    /// This set less one kind.
    #[must_use]
    #[inline]
    pub const fn without(self, kind: Kind) -> Kinds {
        Kinds(self.0 & !(1 << kind as u32))
    }

    /// Whether the kind is in the set.
    #[inline]
    pub const fn contains(self, kind: Kind) -> bool {
        self.0 & 1 << kind as u32 != 0
    }
}
