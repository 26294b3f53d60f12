//! Where a document's bytes come from: a string, a list of strings, a function or a file.

use perilune::{
    Call, Either, Error, FromLua, IntoLua, Kind, Push, Result, Str, Table, Value, Varargs,
};
use perilune_xml::WINDOW;

/// A source, as a function's argument. Give it to a task, which takes it back as a [`Value`].
#[derive(Clone, Copy)]
pub struct Source<'l>(Value<'l>);

impl<'l> FromLua<'l> for Source<'l> {
    const LUA_TYPE: &'static str = "lxp.Source";

    fn from_lua(value: Value<'l>) -> Result<Self> {
        match value.kind() {
            Kind::String | Kind::Table | Kind::Function => Ok(Source(value)),
            Kind::UserData if read_method(value)?.is_some() => Ok(Source(value)),
            _ => Err(Error::expected("string, table, function or file", value)),
        }
    }
}

impl<'l> IntoLua<'l> for Source<'l> {
    fn into_lua(self) -> impl Push<'l> {
        self.0
    }
}

fn read_method(file: Value<'_>) -> Result<Option<Value<'_>>> {
    match file.metafield("__index")? {
        Some(methods) if methods.kind() == Kind::Table => methods.to::<Table>()?.get("read"),
        _ => Ok(None),
    }
}

/// The step that calls a function or reads a file. Its reply belongs to the next [`Cursor::next`].
pub type Request<'l> = Call<Value<'l>, Either<(), (Value<'l>, usize)>>;

/// What a source gives next.
pub enum Piece<'l> {
    /// Some of the document.
    Bytes(Window<'l>),
    /// Nothing yet: take this step, and ask again.
    Request(Request<'l>),
    /// The document is over.
    End,
    /// The file could not be read, for this reason.
    Unreadable(String),
}

/// A part of one of the source's chunks. It may be empty.
#[derive(Clone, Copy)]
pub struct Window<'l> {
    pub bytes: &'l [u8],
    /// The length of the whole chunk, if this is its first part.
    pub starts_chunk: Option<usize>,
    pub ends_chunk: bool,
}

/// How far a source has been read.
#[derive(Default)]
pub struct Cursor {
    /// The chunks that are used up.
    chunks: usize,
    /// The bytes that are used of the next.
    offset: usize,
    awaits_reply: bool,
}

impl Cursor {
    /// Takes the next piece. It makes handles, so call it at most once in a step.
    pub fn next<'l>(&mut self, reply: Varargs<'l>, source: Value<'l>) -> Result<Piece<'l>> {
        if std::mem::take(&mut self.awaits_reply) {
            return self.take_reply(reply, source);
        }
        let request = match source.kind() {
            Kind::String | Kind::Table => return self.next_at_hand(source),
            Kind::Function => Call(source, Either::A(())),
            _ => {
                let read = read_method(source)?.ok_or("the source has lost its 'read' method")?;
                Call(read, Either::B((source, WINDOW)))
            }
        };
        self.awaits_reply = true;
        Ok(Piece::Request(request))
    }

    fn next_at_hand<'l>(&mut self, source: Value<'l>) -> Result<Piece<'l>> {
        let chunk = match source.kind() {
            Kind::Table => source.to::<Table>()?.get(self.chunks + 1)?,
            _ => (self.chunks == 0).then_some(source),
        };
        chunk.map_or(Ok(Piece::End), |chunk| self.take(chunk, WINDOW))
    }

    fn take_reply<'l>(&mut self, reply: Varargs<'l>, source: Value<'l>) -> Result<Piece<'l>> {
        let (chunk, reason): (Option<Value>, Option<Value>) = reply.to()?;
        match (chunk, reason.and_then(Value::as_bytes)) {
            // A reply lasts for one step, so all of it is taken now.
            (Some(chunk), _) => self.take(chunk, usize::MAX),
            (None, Some(reason)) if source.kind() == Kind::UserData => {
                Ok(Piece::Unreadable(String::from_utf8_lossy(reason).into()))
            }
            (None, _) => Ok(Piece::End),
        }
    }

    fn take<'l>(&mut self, chunk: Value<'l>, most: usize) -> Result<Piece<'l>> {
        if !matches!(chunk.kind(), Kind::String | Kind::Number) {
            let (number, got) = (self.chunks + 1, chunk.type_name());
            return Err(format!(
                "bad chunk #{number} from the source (string expected, got {got})"
            )
            .into());
        }
        let chunk = chunk.to::<Str>()?.as_bytes();
        // A list's item may have been replaced by a shorter one since the last window.
        let rest = chunk.get(self.offset..).unwrap_or_default();
        let window = Window {
            bytes: &rest[..rest.len().min(most)],
            starts_chunk: (self.offset == 0).then_some(chunk.len()),
            ends_chunk: rest.len() <= most,
        };
        if window.ends_chunk {
            (self.chunks, self.offset) = (self.chunks + 1, 0);
        } else {
            self.offset += most;
        }
        Ok(Piece::Bytes(window))
    }
}
