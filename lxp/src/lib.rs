//! The Lua module `lxp` and its submodules, all in one library: the interface of LuaExpat over the
//! events of `perilune-xml`.

#![forbid(unsafe_code)]

#[cfg(feature = "dom")]
mod dom;
#[cfg(feature = "feed")]
mod feed;
mod lom;
mod parser;
mod shared;
mod stream;
mod threat;
mod totable;

pub use lxp::MODULE;

/// `lxp` and every submodule, for a host to preload.
pub const MODULES: &[perilune::Module] = &[
    MODULE,
    #[cfg(feature = "dom")]
    dom::MODULE,
    #[cfg(feature = "feed")]
    feed::MODULE,
    lom::MODULE,
    threat::MODULE,
    totable::MODULE,
];

/// A streaming XML parser, with the interface of LuaExpat.
///
/// @field _EXPAT_FEATURES table<string, integer>
/// @field feed lxp.feed
#[perilune::module(definitions = concat!(include_str!("parser/parser.d.lua"), "\n", include_str!("shared/trees.d.lua")))]
mod lxp {
    use perilune::{ErrorKind, NewTable, Result, Table};
    use perilune_xml::Limits;

    #[export]
    use crate::parser::new;
    #[export]
    use crate::stream::{events::events, select::select};

    /// The level of LuaExpat's interface that this module has.
    #[constant(name = "_VERSION")]
    const VERSION: &str = "LuaExpat 1.5.2";

    /// What this module is. It tells Perilune's from LuaExpat.
    #[constant(name = "_DESCRIPTION")]
    const DESCRIPTION: &str =
        "Perilune lxp is a streaming XML parser with the interface of LuaExpat";

    /// Who holds the copyright.
    #[constant(name = "_COPYRIGHT")]
    const COPYRIGHT: &str = "Copyright (C) the Perilune contributors, under the MIT licence";

    /// The name and version of the XML engine.
    #[constant(name = "_EXPAT_VERSION")]
    const EXPAT_VERSION: &str = concat!("Perilune_", env!("CARGO_PKG_VERSION"));

    #[init]
    fn add_features(module: Table<'_>) -> Result<()> {
        let limits = Limits::default();
        let features = NewTable::new()
            .field("sizeof(XML_Char)", 1)
            .field("sizeof(XML_LChar)", 1)
            .field("XML_DTD", 0)
            .field("XML_NS", 0)
            .field("XML_CONTEXT_BYTES", 1024)
            .field("XML_BLAP_MAX_AMP", limits.amplification as i64)
            .field("XML_BLAP_ACT_THRES", limits.amplification_threshold);
        module.raw_set("_EXPAT_FEATURES", features)
    }

    /// `require` looks for Lua files first, so an installed LuaExpat's would shadow the submodules.
    #[init]
    fn preload_submodules(module: Table<'_>) -> Result<()> {
        let lua = module.value().lua();
        match crate::MODULES[1..]
            .iter()
            .try_for_each(|&submodule| lua.preload(submodule))
        {
            // A state without `package.preload` has no such files either.
            Err(error) if matches!(error.kind(), ErrorKind::Other | ErrorKind::Conversion) => {
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// `lxp.feed` is the submodule, as its name suggests. A state without `require` gets a copy.
    #[cfg(feature = "feed")]
    #[init]
    fn add_feed(module: Table<'_>) -> Result<()> {
        let (lua, feed) = (module.value().lua(), crate::feed::MODULE);
        let feed: Table = match lua.require(feed.name()) {
            Err(error) if error.kind() != ErrorKind::Memory => {
                lua.make::<perilune::Value>(feed)?.call(())?
            }
            outcome => outcome?,
        };
        module.raw_set("feed", feed)
    }
}
