//! Building a library that loads on other machines: the tools that it takes, and their flags.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use perilune::Version;

use super::archive::TIME;
use super::platform::{GLIBC_FLOOR, Platform, System};
use super::unwinder::Unwinder;
use crate::build::{Library, Target};
use crate::cargo::{self, Crate};

/// It runs cargo with zig as the linker and the C compiler.
const ZIGBUILD: &str = "cargo-zigbuild";

pub struct Toolchain<'a> {
    package: &'a Crate,
    /// This machine's triple.
    pub host: String,
}

impl<'a> Toolchain<'a> {
    pub fn find(package: &'a Crate) -> Result<Self> {
        let flags = cargo::users_rustflags().unwrap_or_default();
        ensure!(
            !flags.iter().any(|flag| flag.ends_with("target-cpu=native")),
            "with target-cpu=native the module would crash on older processors; take it out of RUSTFLAGS"
        );
        let host = ask_rustc(package, &["--print=host-tuple"])?;
        Ok(Toolchain { package, host })
    }

    /// On macOS and Windows the system's own linker will do. That of Linux would ask for its own glibc.
    fn needs_zig(&self, platform: &Platform) -> bool {
        match platform.system {
            System::Glibc | System::Musl => true,
            System::MacOs => !self.host.contains("-apple-"),
            System::Windows => !platform.is_msvc() && self.host != platform.triple,
        }
    }

    /// Says what to install, if `platform` cannot be built for.
    pub fn check(&self, platform: &Platform) -> Result<()> {
        let triple = platform.triple;
        ensure!(
            !platform.is_msvc() || self.host.contains("-windows-"),
            "{triple} is built only on Windows; use --target x86_64-pc-windows-gnu, whose modules load in the same programs"
        );
        let has_zig = || {
            zig_cc()
                .arg("--version")
                .output()
                .is_ok_and(|output| output.status.success())
        };
        ensure!(
            !self.needs_zig(platform) || has_zig(),
            "building for {triple} takes zig and {ZIGBUILD}; install both with `pip install {ZIGBUILD} ziglang`"
        );
        let folder = ask_rustc(self.package, &["--print=target-libdir", "--target", triple])?;
        let mut files = fs::read_dir(folder).into_iter().flatten().flatten();
        ensure!(
            files.any(|file| file.file_name().as_encoded_bytes().starts_with(b"libstd-"))
                || env::var_os("CARGO_UNSTABLE_BUILD_STD").is_some(),
            "Rust has no standard library for {triple}; install it with `rustup target add {triple}`"
        );
        Ok(())
    }

    pub fn build(
        &self,
        version: Version,
        platform: &Platform,
        unwinder: Unwinder,
    ) -> Result<Library> {
        let package = self.package;
        let mut command = if self.needs_zig(platform) {
            let mut command = Command::new(ZIGBUILD);
            command.current_dir(&package.folder).arg("rustc");
            // It would leave the user's cross compiler in zig's place.
            let name = platform.triple.replace('-', "_");
            command.env_remove(format!("CARGO_TARGET_{}_LINKER", name.to_uppercase()));
            command.env_remove(format!("CC_{name}"));
            command.env_remove(format!("CXX_{name}"));
            command
        } else {
            cargo::command(&package.folder, "rustc")
        };
        command.args(["--lib", "--crate-type=cdylib", "--release"]);
        command.args(["--package", &package.id]);
        command.arg("--target-dir").arg(&package.target_folder);
        command.arg(match platform.system {
            System::Glibc => format!("--target={}.2.{GLIBC_FLOOR}", platform.triple),
            _ => format!("--target={}", platform.triple),
        });
        // The linker stamps a DLL with the time, and C code may hold it too.
        command.env("SOURCE_DATE_EPOCH", TIME.to_string());
        cargo::add_rustflags(&mut command, self.flags_for_all(platform));

        let mut target = Target::default();
        target.triple = Some(platform.triple.into());
        let mut flags = target.link_flags();
        flags.push("-Cstrip=symbols".into());
        if platform.system == System::MacOs {
            // The default is the file's path on this machine.
            flags.push(format!("-Clink-arg=-Wl,-install_name,{}", package.name));
        } else if platform.is_msvc() {
            // A hash in place of the time.
            flags.push("-Clink-arg=/Brepro".into());
        } else if platform.is_linux() {
            let folder = package.target_folder.join("perilune/unwinder");
            let arguments = unwinder.link_args(platform, &folder.join(platform.triple))?;
            flags.extend(arguments.iter().map(|word| format!("-Clink-arg={word}")));
        }
        let what = format!("{} on {}", package.name, platform.triple);
        let path = cargo::build(command, version, &flags, &what)?;
        Library::read(&path, package, target.extension())
    }

    /// The flags that the dependencies need too.
    fn flags_for_all(&self, platform: &Platform) -> Vec<String> {
        let cargo_home = env::var_os("CARGO_HOME")
            .map(PathBuf::from)
            .or_else(|| Some(env::home_dir()?.join(".cargo")));
        // A panic's message names its source file. Those of the workspace have relative paths already.
        let folders = [
            (cargo_home, "cargo"),
            (Some(self.package.target_folder.clone()), "target"),
        ];
        let remap = |(folder, name): (Option<PathBuf>, _)| {
            Some(format!("--remap-path-prefix={}={name}", folder?.to_str()?))
        };
        let mut flags: Vec<_> = folders.into_iter().filter_map(remap).collect();
        if platform.system == System::Musl {
            flags.push(cargo::DYNAMIC_LIBC.into());
        } else if platform.is_msvc() {
            // Microsoft's runtime is no part of Windows.
            flags.push("-Ctarget-feature=+crt-static".into());
        }
        flags
    }
}

pub fn zig_cc() -> Command {
    let mut command = Command::new(ZIGBUILD);
    command.args(["zig", "cc", "--"]);
    command
}

/// One line from the compiler that cargo would run in the crate's folder.
fn ask_rustc(package: &Crate, question: &[&str]) -> Result<String> {
    let rustc = env::var_os("RUSTC").unwrap_or("rustc".into());
    let output = Command::new(&rustc)
        .current_dir(&package.folder)
        .args(cargo::users_rustflags().unwrap_or_default())
        .args(question)
        .output()
        .with_context(|| format!("cannot run {}", Path::new(&rustc).display()))?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        bail!("rustc failed: {}", message.lines().next().unwrap_or("?"));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim_end().into())
}
