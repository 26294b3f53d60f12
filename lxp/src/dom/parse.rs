//! `dom.parse`: reads a source into a tree.

use perilune::task::{Done, Run, Step, Task, Turn};
use perilune::{Either, Error, FromLua, Result, Return, Table, Value, function};
use perilune_dom::Builder;
use perilune_xml::Parser;

use super::tree::{adopt, refused};
use crate::shared::failure::{Failure, warnings};
use crate::shared::guard::Guard;
use crate::shared::options::Options;
use crate::shared::reader::{Pull, Reader};
use crate::shared::source::Source;
use crate::shared::tree::Parsed;

#[derive(Default)]
pub struct ParseOptions {
    reading: Options,
    preserve: bool,
}

impl<'l> FromLua<'l> for ParseOptions {
    const LUA_TYPE: &'static str = "lxp.dom.ParseOptions";

    fn from_lua(value: Value<'l>) -> Result<Self> {
        let table: Table = value.to()?;
        if !table.field::<Value>("separator")?.is_nil() {
            return Err(Error::conversion(
                "there is no 'separator': namespaces are always read",
            ));
        }
        table.deny_unknown(&["preserve", "recover", "encoding", "limits", "threat"])?;
        Ok(ParseOptions {
            reading: Options::read(table, true)?,
            preserve: table.field("preserve")?,
        })
    }
}

/// Reads a document. Bad XML gives nil, a message, a line, a column and a position.
///
/// @return lxp.dom.Node? document
/// @return lxp.Warning[]|string|nil warnings_or_message the repairs, with `opts.recover`
/// @return integer? line
/// @return integer? column
/// @return integer? position
#[function(yields)]
pub fn parse<'l>(source: Source<'l>, #[default] opts: ParseOptions) -> impl Return<'l> {
    let mut reader = Reader::new(&opts.reading);
    let builder = Some(Builder::new(&mut reader.parser, opts.preserve));
    let lists_warnings = opts.reading.recover == Some(true);
    Run(
        Box::new(Build {
            reader,
            builder,
            lists_warnings,
        }),
        source,
    )
}

struct Build {
    reader: Reader,
    /// Until the end.
    builder: Option<Builder>,
    lists_warnings: bool,
}

impl Task for Box<Build> {
    type Locals<'l> = Value<'l>;

    fn step<'l>(&'l mut self, turn: Turn<'l>, source: Value<'l>) -> Result<impl Step<'l>> {
        let Build {
            reader,
            builder: slot,
            lists_warnings,
        } = &mut **self;
        let builder = slot.as_mut().ok_or("the document was read already")?;
        if let Some(whole) = source.as_bytes().filter(|_| turn.is_first()) {
            builder.expect(&mut reader.parser, whole.len());
        }
        if reader.drain(|parser, guard| read(builder, parser, guard)) == Pull::Starved {
            return Ok(Either::A(reader.refill(turn.reply(), source)?));
        }
        let Some(builder) = slot.take().filter(|_| reader.fault().is_none()) else {
            return Ok(Either::B(Done(Parsed::Failed(
                reader.fault().ok_or("no fault")?,
            ))));
        };
        let document = builder.finish(&mut reader.parser).map_err(refused)?;
        let document = adopt(source.lua(), document)?;
        Ok(Either::B(Done(match lists_warnings {
            true => Parsed::Recovered(document, warnings(reader.parser.warnings())),
            false => Parsed::Whole(document),
        })))
    }
}

/// Takes all that the parser has been fed.
fn read(
    builder: &mut Builder,
    parser: &mut Parser,
    guard: Option<&mut Guard>,
) -> Result<(), Failure> {
    let failure = |error| match error {
        perilune_dom::Error::Xml(error) => Failure::from(error),
        _ => Failure::new(perilune_dom::Error::TOO_LARGE),
    };
    let Some(guard) = guard else {
        return builder.read(parser).map_err(failure);
    };
    parser.set_wanted(Guard::WANTED);
    while parser.advance()?.is_some() {
        guard.check(parser)?;
        builder.event(parser).map_err(failure)?;
    }
    Ok(())
}
