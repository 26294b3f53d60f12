//! The `--lua` option.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use perilune::{VERSION, Version};

#[derive(clap::Args)]
pub struct Choice {
    /// The Lua that the module is for
    #[arg(
        long = "lua",
        value_name = "VERSION",
        env = "PERILUNE_LUA",
        hide_env_values = true
    )]
    #[arg(default_value = "5.4", value_parser = versions())]
    pub version: Version,
}

pub fn versions() -> impl TypedValueParser<Value = Version> {
    // An empty variable counts as unset, as it does for the crates.
    let value = |version: &Version| match version {
        Version::LuaJit => PossibleValue::new("jit").alias("luajit"),
        Version::Lua54 => PossibleValue::new("5.4").alias(""),
        _ => PossibleValue::new(version.flag()),
    };
    PossibleValuesParser::new(Version::ALL.iter().map(value)).map(move |chosen| {
        let found = Version::ALL
            .iter()
            .find(|version| value(version).matches(&chosen, false));
        *found.expect("clap has checked the value")
    })
}

/// What `--version` prints after the command's name.
pub fn version_line() -> &'static str {
    format!("{} ({VERSION})", env!("CARGO_PKG_VERSION")).leak()
}
