//! `node:tostring` and `node:write`.

use perilune::task::{Done, Run, Step, Task, Turn};
use perilune::{Call, Error, FromLua, Kind, Result, Return, Value, Varargs};
use perilune_xml::WINDOW;

use super::tree::At;
use crate::shared::markup::Indent;

/// How to write a node.
///
/// @class lxp.dom.WriteOptions
#[derive(Default, FromLua)]
#[lua(deny_unknown)]
pub struct WriteOptions {
    /// Puts elements on lines of their own: `true` for two spaces a level, a number of spaces, or a
    /// string of spaces and tabs.
    ///
    /// @type boolean|integer|string
    #[lua(default)]
    indent: Indent,
    /// Starts with an XML declaration. Unless this is given, only a preserved one is written.
    declaration: Option<bool>,
}

pub fn bytes(at: At<'_>, options: &WriteOptions) -> Result<Vec<u8>> {
    let options = perilune_dom::WriteOptions {
        indent: options.indent.0.as_deref(),
        declaration: options.declaration,
    };
    Ok(at.read()?.document.write(at.node, &options))
}

/// All is written to memory first, so that the sink may change or close the document.
pub fn to_sink<'l>(
    at: At<'l>,
    sink: Value<'l>,
    options: &WriteOptions,
) -> Result<impl Return<'l> + use<'l>> {
    let write = match (sink.kind(), sink.metafield("__index")?) {
        (Kind::Function, _) => Some(sink),
        (Kind::Table, _) => sink.to::<perilune::Table>()?.get("write")?,
        (Kind::UserData, Some(methods)) if methods.kind() == Kind::Table => {
            methods.to::<perilune::Table>()?.get("write")?
        }
        _ => None,
    };
    let write = write.ok_or_else(|| Error::expected("file or function", sink).at(2))?;
    let bytes = bytes(at, options)?;
    Ok(Run(Pour { bytes, poured: 0 }, (sink, write)))
}

struct Pour {
    bytes: Vec<u8>,
    poured: usize,
}

#[derive(Step)]
enum Pouring<'l> {
    /// With what the sink returned.
    Failed(Done<Varargs<'l>>),
    Over(Done<bool>),
    ToFunction(Call<Value<'l>, &'l [u8]>),
    ToFile(Call<Value<'l>, (Value<'l>, &'l [u8])>),
}

impl Task for Pour {
    type Locals<'l> = (Value<'l>, Value<'l>);

    fn step<'l>(
        &'l mut self,
        turn: Turn<'l>,
        (sink, write): Self::Locals<'l>,
    ) -> Result<impl Step<'l>> {
        let (is_ok, reason): (bool, Option<Value>) = turn.reply().to()?;
        if !is_ok && reason.is_some() {
            return Ok(Pouring::Failed(Done(turn.reply())));
        }
        let rest = &self.bytes[self.poured..];
        // Each piece is valid UTF-8.
        let starts_character = |&at: &usize| !matches!(rest.get(at), Some(0x80..=0xBF));
        let len = (0..=rest.len().min(WINDOW))
            .rfind(starts_character)
            .unwrap_or(0);
        self.poured += len;
        Ok(match sink.kind() {
            _ if len == 0 => Pouring::Over(Done(true)),
            Kind::Function => Pouring::ToFunction(Call(write, &rest[..len])),
            _ => Pouring::ToFile(Call(write, (sink, &rest[..len]))),
        })
    }
}
