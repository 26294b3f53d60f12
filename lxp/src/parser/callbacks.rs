//! The table of callbacks: its keys, the events that they ask for, and finding one to call.

use perilune::task::Handler;
use perilune::{Callable, Error, ErrorKind, Result, Table, Value};
use perilune_xml::{Kind, Kinds};

const DEFAULT_EXPAND: &str = "DefaultExpand";

const CALLBACKS: [(&str, Kind); 22] = [
    ("StartElement", Kind::StartElement),
    ("EndElement", Kind::EndElement),
    ("CharacterData", Kind::Text),
    ("StartCdataSection", Kind::StartCdata),
    ("EndCdataSection", Kind::EndCdata),
    ("Comment", Kind::Comment),
    ("ProcessingInstruction", Kind::ProcessingInstruction),
    ("XmlDecl", Kind::XmlDecl),
    ("StartNamespaceDecl", Kind::StartNamespace),
    ("EndNamespaceDecl", Kind::EndNamespace),
    ("StartDoctypeDecl", Kind::StartDoctype),
    ("EndDoctypeDecl", Kind::EndDoctype),
    ("ElementDecl", Kind::ElementDecl),
    ("AttlistDecl", Kind::AttlistDecl),
    ("EntityDecl", Kind::EntityDecl),
    ("UnparsedEntityDecl", Kind::UnparsedEntityDecl),
    ("NotationDecl", Kind::NotationDecl),
    ("SkippedEntity", Kind::SkippedEntity),
    ("ExternalEntityRef", Kind::ExternalEntityRef),
    ("NotStandalone", Kind::NotStandalone),
    ("Default", Kind::Default),
    (DEFAULT_EXPAND, Kind::Default),
];

/// Either callback of a pair takes both events, which keeps them from `Default` and splits text there.
const PAIRS: [(Kind, Kind); 3] = [
    (Kind::StartElement, Kind::EndElement),
    (Kind::StartCdata, Kind::EndCdata),
    (Kind::StartNamespace, Kind::EndNamespace),
];

/// What the keys of a table ask for. A key counts even if its value is `false`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Interest {
    pub kinds: Kinds,
    /// `DefaultExpand` is there, and so takes the place of `Default`.
    expands: bool,
}

impl Interest {
    /// Fails on a key that is no callback nor `also`, unless the table has `_nonstrict`.
    pub fn read(table: Table<'_>, also: Option<&str>) -> Result<Interest> {
        let mut interest = Interest::default();
        let mut unknown = None;
        table.for_each((), |(), key, _| {
            let bytes = key.as_bytes();
            match CALLBACKS
                .iter()
                .find(|(name, _)| Some(name.as_bytes()) == bytes)
            {
                Some(&(name, kind)) => interest.add(name, kind),
                None if unknown.is_some()
                    || (bytes.is_some() && bytes == also.map(str::as_bytes)) => {}
                None => unknown = Some(bytes.map_or_else(|| format!("{key:?}").into(), Vec::from)),
            }
            Ok(())
        })?;
        if let Some(key) = unknown
            && table.get::<Value>("_nonstrict")?.is_nil()
        {
            return Err(Error::argument(
                1,
                [b"invalid option '", &key[..], b"'"].concat(),
            ));
        }
        if table.value().has_metatable() {
            for (name, kind) in CALLBACKS {
                if !table.get::<Value>(name)?.is_nil() {
                    interest.add(name, kind);
                }
            }
        }
        Ok(interest)
    }

    fn add(&mut self, name: &str, kind: Kind) {
        self.expands |= name == DEFAULT_EXPAND;
        self.kinds = self.kinds.with(kind);
        if let Some(&(start, end)) = PAIRS.iter().find(|pair| pair.0 == kind || pair.1 == kind) {
            self.kinds = self.kinds.with(start).with(end);
        }
    }

    /// Notices the three main callbacks if they came after `new`. `keys` are their names.
    #[inline]
    pub fn refresh<'l>(&mut self, table: Table<'l>, keys: [Value<'l>; 3]) -> Result<()> {
        for (&(name, kind), key) in CALLBACKS.iter().zip(keys) {
            if !self.kinds.contains(kind) && !table.get::<Value>(key)?.is_nil() {
                self.add(name, kind);
            }
        }
        Ok(())
    }

    pub fn expands_entities(self) -> bool {
        self.expands || !self.kinds.contains(Kind::Default)
    }

    /// The key of the callback for this kind of event.
    pub fn key(self, kind: Kind) -> &'static str {
        let named = CALLBACKS.iter().find(|callback| callback.1 == kind);
        match named {
            Some(&(name, _)) if !(self.expands && kind == Kind::Default) => name,
            _ => DEFAULT_EXPAND,
        }
    }
}

/// The callback under `key`, as the table is when it is needed. Nil and false are none.
#[inline(always)]
pub fn handler<'l>(table: Table<'l>, key: Value<'l>) -> Handler<'l> {
    Handler {
        table,
        key,
        otherwise: find_unusual,
    }
}

/// An inherited callback, or one that is callable but no function.
fn find_unusual<'l>(
    table: Table<'l>,
    key: Value<'l>,
    mut found: Value<'l>,
) -> Result<Option<Value<'l>>> {
    if found.is_nil() {
        found = table.get(key)?;
    }
    if !found.is_truthy() {
        return Ok(None);
    }
    match found.to::<Callable>() {
        Err(error) if error.kind() == ErrorKind::Conversion => {
            let name = key.as_bytes().unwrap_or_default();
            Err(Error::new(
                [b"lxp '", name, b"' callback is not a function"].concat(),
            ))
        }
        callable => callable.map(|callable| Some(callable.value())),
    }
}
