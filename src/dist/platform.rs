//! The platforms that a module can be shipped for.

use anyhow::{Context, Result};
use object::Architecture::{self, Aarch64, Arm, I386, X86_64};

use self::System::{Glibc, MacOs, Musl, Windows};

/// The newest glibc 2.x that a module may need: RHEL 7's, and the oldest that Rust supports.
pub const GLIBC_FLOOR: u32 = 17;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    Glibc,
    Musl,
    MacOs,
    Windows,
}

#[derive(Debug)]
pub struct Platform {
    pub triple: &'static str,
    pub system: System,
    pub processor: Architecture,
}

const fn platform(triple: &'static str, system: System, processor: Architecture) -> Platform {
    Platform {
        triple,
        system,
        processor,
    }
}

/// `install.lua` has to arrive at these names.
pub const ALL: &[Platform] = &[
    platform("x86_64-unknown-linux-gnu", Glibc, X86_64),
    platform("aarch64-unknown-linux-gnu", Glibc, Aarch64),
    platform("armv7-unknown-linux-gnueabihf", Glibc, Arm),
    platform("i686-unknown-linux-gnu", Glibc, I386),
    platform("x86_64-unknown-linux-musl", Musl, X86_64),
    platform("aarch64-unknown-linux-musl", Musl, Aarch64),
    platform("armv7-unknown-linux-musleabihf", Musl, Arm),
    platform("i686-unknown-linux-musl", Musl, I386),
    platform("x86_64-apple-darwin", MacOs, X86_64),
    platform("aarch64-apple-darwin", MacOs, Aarch64),
    platform("x86_64-pc-windows-gnu", Windows, X86_64),
    platform("x86_64-pc-windows-msvc", Windows, X86_64),
];

impl Platform {
    pub fn named(triple: &str) -> Result<&'static Platform> {
        let found = ALL.iter().find(|platform| platform.triple == triple);
        found.with_context(|| {
            let known: Vec<_> = ALL.iter().map(|platform| platform.triple).collect();
            format!(
                "cannot ship for '{triple}'; choose --target among {}",
                known.join(", ")
            )
        })
    }

    pub fn is_linux(&self) -> bool {
        matches!(self.system, Glibc | Musl)
    }

    pub fn is_msvc(&self) -> bool {
        self.triple.ends_with("-msvc")
    }

    /// The processor, as both zig and LuaRocks call it.
    pub fn processor_name(&self) -> &'static str {
        match self.processor {
            Aarch64 => "aarch64",
            Arm => "arm",
            I386 => "x86",
            _ => "x86_64",
        }
    }
}
