//! `perilune new`.

mod name;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};

use self::name::Name;
use crate::say;
use crate::source::Source;

/// Each file, and its template. `{{key}}` stands for a value in both.
const FILES: [(&str, &str); 9] = [
    ("Cargo.toml", include_str!("template/Cargo.toml.in")),
    ("src/lib.rs", include_str!("template/lib.rs.in")),
    (
        "tests/{{library}}.lua",
        include_str!("template/test.lua.in"),
    ),
    ("tests/scripts.rs", include_str!("template/scripts.rs.in")),
    (
        "{{package}}-0.1.0-1.rockspec",
        include_str!("template/rockspec.in"),
    ),
    ("rock.lua", include_str!("../build/rock.lua")),
    (
        ".cargo/config.toml",
        include_str!("template/config.toml.in"),
    ),
    (
        ".github/workflows/release.yml",
        include_str!("template/release.yml.in"),
    ),
    (".gitignore", "/target/\n/dist/\n*.so\n*.dll\n*.rock\n"),
];

/// Create a module crate, with a function, a userdata type, a Lua test, a rockspec and a release workflow
///
/// The crate gets the toolkit from where this command was installed from, unless --git or --path
/// names another source.
#[derive(clap::Args)]
pub struct Options {
    /// The module's name, such as `greeter` or `acme.greeter`, and its folder. A path may lead to it
    #[arg(value_name = "NAME")]
    folder: PathBuf,

    /// Get the toolkit from this git repository
    #[arg(long, value_name = "URL", conflicts_with = "path")]
    git: Option<String>,

    /// The commit or tag in that repository
    #[arg(long, requires = "git")]
    rev: Option<String>,

    /// Get the toolkit from this checkout, or folder of unpacked packages
    #[arg(long, value_name = "DIR")]
    path: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let folder = &options.folder;
    let name = Name::of(folder)?;
    check_empty(folder)?;
    let source = match (&options.git, &options.path) {
        (Some(url), _) if !url.contains("://") => {
            bail!(
                "cargo needs a git URL with a scheme, such as https://, ssh:// or file://; for a folder, use --path"
            )
        }
        (Some(url), _) => Source::Git {
            url: url.clone(),
            rev: options.rev.clone(),
        },
        (None, Some(path)) => Source::at(path)?,
        (None, None) => Source::own()?,
    };
    let mut values = name.values();
    values.extend([
        ("toolkit", source.dependency("perilune")?),
        ("host", source.dependency("perilune-host")?),
        ("patches", source.patches()?),
    ]);
    for (file, template) in FILES {
        let path = folder.join(fill(file, &values));
        fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, fill(template, &values)))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    say(&format!(
        "Created the module `{}` in {}. In that folder:",
        name.module,
        folder.display()
    ));
    say("  perilune test     runs tests/*.lua");
    say("  perilune build    leaves the module, for `require`");
    say("  perilune dist     leaves archives and rocks, for its users");
    say("  luarocks make     installs it");
    Ok(ExitCode::SUCCESS)
}

fn check_empty(folder: &Path) -> Result<()> {
    let shown = folder.display();
    if folder.is_dir() {
        let mut entries = folder
            .read_dir()
            .with_context(|| format!("cannot read {shown}"))?;
        if entries.next().is_some() {
            bail!("{shown} is not empty; choose another name, or empty the folder");
        }
    } else if folder.symlink_metadata().is_ok() {
        bail!("{shown} exists and is not a folder; choose another name");
    }
    Ok(())
}

/// Fills in each `{{key}}`. The values are not searched in turn, since a path may hold any text.
/// A `{{` that a space follows is GitHub's, and stays.
fn fill(template: &str, values: &[(&str, String)]) -> String {
    let mut pieces = template.split("{{");
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, piece| {
        if piece.starts_with(' ') {
            return text + "{{" + piece;
        }
        let (key, rest) = piece
            .split_once("}}")
            .expect("the templates close each key");
        let value = values
            .iter()
            .find(|value| value.0 == key)
            .expect("the templates use known keys");
        text + &value.1 + rest
    })
}
