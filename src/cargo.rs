//! Asking cargo about a module crate, and having it build.

use std::env;
use std::io::ErrorKind;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use perilune::Version;
use serde_json::Value;

const ADVICE: &str = "name a module crate's folder, or make one with `perilune new NAME`";

pub const DYNAMIC_LIBC: &str = "-Ctarget-feature=-crt-static";

/// A package with a library that depends on the toolkit.
pub struct Crate {
    pub name: String,
    /// What `--package` takes. The name will not do, since a dependency may have it too.
    pub id: String,
    pub folder: PathBuf,
    pub workspace: PathBuf,
    pub target_folder: PathBuf,
    /// All that `cargo metadata` says of it.
    pub metadata: Value,
}

impl Crate {
    /// The crate in `folder`, or else the one that the working directory is in.
    pub fn find(folder: Option<&Path>) -> Result<Crate> {
        let shown = folder.unwrap_or(Path::new("this folder")).display();
        let start = path::absolute(folder.unwrap_or(Path::new("."))).context(ADVICE)?;
        if !start.is_dir() {
            bail!("{shown} is not a folder; {ADVICE}");
        }
        let mut candidates = start
            .ancestors()
            .take(if folder.is_some() { 1 } else { usize::MAX });
        let Some(folder) = candidates.find(|folder| folder.join("Cargo.toml").is_file()) else {
            bail!("there is no Cargo.toml in {shown}; {ADVICE}");
        };
        let metadata = metadata(folder, &["--no-deps"])?;
        let (packages, real) = (list(&metadata["packages"]), folder.canonicalize()?);
        let is_here = |package: &&Value| {
            package_folder(package)
                .canonicalize()
                .is_ok_and(|own| own == real)
        };
        let found = packages.iter().find(is_here);
        let lack = found.map_or(Some("its Cargo.toml has no package"), lack);
        let (Some(package), None) = (found, lack) else {
            let advice = advice_among(packages);
            bail!(
                "{shown} is not a module crate: {}; {advice}",
                lack.unwrap_or_default()
            );
        };
        Ok(Crate {
            name: text(&package["name"]).to_owned(),
            id: text(&package["id"]).to_owned(),
            folder: folder.to_owned(),
            workspace: text(&metadata["workspace_root"]).into(),
            target_folder: text(&metadata["target_directory"]).into(),
            metadata: package.clone(),
        })
    }

    /// Cargo's description of the package `name`, which this crate depends on, directly or not.
    pub fn dependency(&self, name: &str) -> Result<Value> {
        let metadata = metadata(&self.folder, &[])?;
        let found = list(&metadata["packages"])
            .iter()
            .find(|package| package["name"] == name);
        found
            .cloned()
            .with_context(|| format!("{} does not depend on `{name}`", self.name))
    }
}

/// Names the module crates of a workspace, by paths that work from the current folder.
fn advice_among(packages: &[Value]) -> String {
    let here = env::current_dir().unwrap_or_default();
    let folders: Vec<_> = packages
        .iter()
        .filter(|package| lack(package).is_none() && has_library(package, "cdylib"))
        .map(|package| {
            let own = package_folder(package);
            let shown = own.strip_prefix(&here).ok();
            let shown = shown.filter(|inside| *inside != "").unwrap_or(&own);
            shown.display().to_string()
        })
        .collect();
    if folders.is_empty() {
        ADVICE.to_owned()
    } else {
        format!("name one of these: {}", folders.join(", "))
    }
}

/// Why a package cannot be a module crate.
fn lack(package: &Value) -> Option<&'static str> {
    let is_ours = |dependency: &Value| text(&dependency["name"]).starts_with("perilune");
    if !["lib", "rlib", "cdylib"]
        .iter()
        .any(|kind| has_library(package, kind))
    {
        Some("it has no library")
    } else if !list(&package["dependencies"]).iter().any(is_ours) {
        Some("it does not depend on `perilune`")
    } else {
        None
    }
}

pub fn has_library(package: &Value, kind: &str) -> bool {
    list(&package["targets"])
        .iter()
        .any(|target| list(&target["kind"]).contains(&kind.into()))
}

pub fn package_folder(package: &Value) -> PathBuf {
    let mut path = PathBuf::from(text(&package["manifest_path"]));
    path.pop();
    path
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// Cargo, run in `folder` so that it reads the configuration there.
pub fn command(folder: &Path, subcommand: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    // A relative one means the same folder as for the user.
    if let Some(Ok(target)) = env::var_os("CARGO_TARGET_DIR").map(path::absolute) {
        command.env("CARGO_TARGET_DIR", target);
    }
    command.current_dir(folder).arg(subcommand);
    command
}

/// Lets `command` make dynamic libraries, and programs that load them, for `triple` or else for this
/// machine. Rust's targets for musl can do neither until they are told to leave the C library out.
pub fn link_dynamically(command: &mut Command, triple: Option<&str>) {
    if triple.map_or(cfg!(target_env = "musl"), |triple| triple.contains("-musl")) {
        add_rustflags(command, vec![DYNAMIC_LIBC.into()]);
    }
}

/// Adds to the user's flags for every crate, in the place from which cargo will take them.
pub fn add_rustflags(command: &mut Command, flags: Vec<String>) {
    match users_rustflags() {
        Some(users) => command.env(
            "CARGO_ENCODED_RUSTFLAGS",
            [users, flags].concat().join("\x1F"),
        ),
        None => command.arg(format!(
            "--config=target.'cfg(all())'.rustflags={}",
            Value::from(flags)
        )),
    };
}

/// The flags in the variables that cargo prefers to its configuration.
pub fn users_rustflags() -> Option<Vec<String>> {
    let split = |name, separator| {
        let text = env::var(name).ok()?;
        let flags = text.split(separator).filter(|flag| !flag.is_empty());
        Some(flags.map(String::from).collect())
    };
    split("CARGO_ENCODED_RUSTFLAGS", "\x1F").or_else(|| split("RUSTFLAGS", " "))
}

/// Whether plain cargo builds for `version` too, as far as the environment tells.
pub fn is_usual(version: Version) -> bool {
    match env::var("PERILUNE_LUA").unwrap_or_default().as_str() {
        "" => version == Version::Lua54,
        chosen => chosen == version.flag(),
    }
}

fn metadata(folder: &Path, options: &[&str]) -> Result<Value> {
    let mut command = command(folder, "metadata");
    let output = output(
        command.arg("--format-version=1").args(options),
        "read the crate",
    )?;
    serde_json::from_slice(&output).context("cannot understand the answer of `cargo metadata`")
}

/// Runs a cargo command that builds one target for `version`, passing `rustc_flags` to its compiler.
/// Returns the file that it made.
pub fn build(
    mut command: Command,
    version: Version,
    rustc_flags: &[String],
    what: &str,
) -> Result<PathBuf> {
    command
        .args(["--message-format=json-render-diagnostics", "--"])
        .args(rustc_flags);
    let messages = |command: &mut Command| -> Result<Vec<Value>> {
        let output = output(command, &format!("build {what} for {version}"))?;
        let lines = output.split(|&byte| byte == b'\n');
        Ok(lines
            .filter_map(|line| serde_json::from_slice(line).ok())
            .collect())
    };
    let wanted = Value::from(format!("lua={:?}", version.flag()));
    let is_right = |messages: &Vec<Value>| {
        messages
            .iter()
            .any(|message| list(&message["cfgs"]).contains(&wanted))
    };
    // Cargo would compile the toolkit again if the variable changed, even from unset to `5.4`. But
    // while it is unset, `[env]` in cargo's configuration may choose another Lua.
    let usual = is_usual(version).then(|| messages(&mut command));
    let messages = match usual.transpose()?.filter(is_right) {
        Some(messages) => messages,
        None => messages(command.env("PERILUNE_LUA", version.flag()))?,
    };
    // The target itself comes after all that it needs.
    let last = messages
        .into_iter()
        .rfind(|message| message["reason"] == "compiler-artifact")
        .unwrap_or_default();
    let is_library = |file: &&str| {
        [".so", ".dylib", ".dll"]
            .iter()
            .any(|end| file.ends_with(end))
    };
    let file = last["executable"]
        .as_str()
        .or_else(|| list(&last["filenames"]).iter().map(text).find(is_library));
    Ok(file
        .with_context(|| format!("cargo made no dynamic library of {what}"))?
        .into())
}

/// What cargo prints on standard output. Its messages go straight to the user.
fn output(command: &mut Command, purpose: &str) -> Result<Vec<u8>> {
    match command
        .stdin(Stdio::inherit())
        .stderr(Stdio::inherit())
        .output()
    {
        Ok(output) if output.status.success() => Ok(output.stdout),
        Ok(_) => bail!("cargo could not {purpose}; its message is above"),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            bail!(
                "cargo was not found; install Rust from https://rustup.rs, or add cargo's folder to PATH"
            )
        }
        Err(error) => Err(error).context("cannot run cargo"),
    }
}
