//! The tree, tested through its public interface.

mod choices;
mod editing;
mod expressions;
mod model;
mod oracle;
mod preserving;
mod properties;
mod round_trips;
mod suites;
mod xpath;

#[path = "../../../xml/tests/xml/generate.rs"]
#[allow(dead_code)]
mod generate;

use std::path::{Path, PathBuf};

fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn shared() -> PathBuf {
    project().join(std::env::var_os("PERILUNE_SHARED").unwrap_or("../shared".into()))
}

/// The files in a folder and below it, in order.
fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder
        .read_dir()
        .unwrap_or_else(|_| panic!("{} is missing", folder.display()));
    let paths = entries.map(|entry| entry.unwrap().path());
    let mut all: Vec<_> = paths
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect();
    all.sort();
    all
}

/// The seeds of a property test. `SEEDS` gives another count.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("SEEDS").map_or(count, |count| count.parse().unwrap())
}

fn random_bytes(seed: u64, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}
