//! Which Lua this build is for, and what that version can do.

use std::fmt;

/// A Lua implementation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Version {
    /// Lua 5.1.
    Lua51,
    /// Lua 5.2.
    Lua52,
    /// Lua 5.3.
    Lua53,
    /// Lua 5.4.
    Lua54,
    /// Lua 5.5.
    Lua55,
    /// LuaJIT 2.1.
    LuaJit,
}

/// The version that this build is for.
pub const VERSION: Version = cfg_select! {
    lua = "5.1" => Version::Lua51,
    lua = "5.2" => Version::Lua52,
    lua = "5.3" => Version::Lua53,
    lua = "5.4" => Version::Lua54,
    lua = "5.5" => Version::Lua55,
    _ => Version::LuaJit,
};

impl Version {
    /// Every supported version.
    pub const ALL: &[Version] = &[
        Self::Lua51,
        Self::Lua52,
        Self::Lua53,
        Self::Lua54,
        Self::Lua55,
        Self::LuaJit,
    ];

    /// The spelling that `PERILUNE_LUA` and `--lua` take: `5.4`, `jit`.
    pub const fn flag(self) -> &'static str {
        match self {
            Self::Lua51 => "5.1",
            Self::Lua52 => "5.2",
            Self::Lua53 => "5.3",
            Self::Lua54 => "5.4",
            Self::Lua55 => "5.5",
            Self::LuaJit => "jit",
        }
    }

    /// Whether a native function can go on after a yield: 5.2 and later.
    pub const fn has_continuations(self) -> bool {
        !matches!(self, Self::Lua51 | Self::LuaJit)
    }

    /// Whether numbers have an integer subtype: 5.3 and later.
    pub const fn has_integers(self) -> bool {
        matches!(self, Self::Lua53 | Self::Lua54 | Self::Lua55)
    }

    /// Whether `<close>` variables exist, and a `for` loop closes its iterator: 5.4 and later.
    pub const fn has_close(self) -> bool {
        matches!(self, Self::Lua54 | Self::Lua55)
    }

    /// Whether a module built for this version runs in `host`. Lua 5.1 and LuaJIT share one binary
    /// interface, and a module for either uses nothing else.
    pub fn runs_in(self, host: Version) -> bool {
        self == host || !(self.has_continuations() || host.has_continuations())
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LuaJit => f.write_str("LuaJIT"),
            _ => write!(f, "Lua {}", self.flag()),
        }
    }
}
