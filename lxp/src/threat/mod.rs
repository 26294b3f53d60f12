//! `lxp.threat`: tight limits for documents from strangers, checked on the engine's events.

pub use module::MODULE;

/// A parser that refuses documents past the limits in `callbacks.threat`.
#[perilune::module(name = "lxp.threat", definitions = include_str!("threat.d.lua"))]
mod module {
    use perilune::{Error, Result, Table, Value, WithValues};

    use crate::parser::Parser;
    use crate::shared::guard::Guard;
    use crate::shared::rules::{self, Rules};
    use crate::shared::separator::Separator;

    /// Like `lxp.new`, with the limits in the table `callbacks.threat`. Those that it leaves out
    /// get their defaults, and `false` turns one off.
    ///
    /// @param callbacks lxp.threat.Callbacks
    /// @param separator? string
    #[function]
    fn new<'l>(
        callbacks: Table<'l>,
        separator: Separator,
        merge_character_data: Option<bool>,
    ) -> Result<WithValues<Parser, Table<'l>>> {
        let limits = callbacks
            .get::<Value>("threat")?
            .to::<Table>()
            .map_err(|_| {
                Error::new("expected entry 'threat' in callbacks table to be a table with checks")
            })?;
        let guard = Guard::new(Rules::read(limits, separator.0.is_some())?);
        rules::fill_in(limits, separator.0.is_some())?;
        let parser = Parser::new(callbacks, separator, merge_character_data, Some(guard))?;
        Ok(WithValues(parser, callbacks))
    }
}
