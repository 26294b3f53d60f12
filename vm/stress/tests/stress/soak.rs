//! Makes a million objects of a kind, and checks that memory stays flat and no descriptor is left.

use crate::accounts::{Balance, take_peak};
use crate::host::Host;
use crate::sweeps::ensure;

/// The keys of `soak.lua`.
pub const SUBJECTS: [&str; 5] = [
    "parsers",
    "documents",
    "iterators",
    "deferred_calls",
    "waits",
];

const ROUNDS: usize = 10;
const EACH_ROUND: usize = 100_000;

pub fn run(subject: &str) -> Result<(), String> {
    let descriptors = Balance::now().descriptors;
    let host = Host::new();
    host.run(include_str!("soak.lua"))?;
    let collect = || {
        host.run("collectgarbage() collectgarbage()")
            .map(|()| Balance::now())
    };
    let round = || {
        host.run(&format!("stress.soak('{subject}', {EACH_ROUND})"))
            .map(|()| take_peak())
    };

    take_peak();
    let (first_peak, first) = (round()?, collect()?);
    // From here on, only the collector's own pace keeps the garbage down.
    let peaks = (1..ROUNDS)
        .map(|_| round())
        .collect::<Result<Vec<_>, _>>()?;
    let (peak, last) = (peaks.iter().copied().max().unwrap_or(0), collect()?);
    print!(
        "({} then {} bytes live, {first_peak} then {peak} at most) ",
        first.bytes, last.bytes
    );

    // A state that has slept keeps one pair of sockets until it closes.
    let sockets = if subject == "waits" { 2 } else { 0 };
    drop(host);
    let closed = Balance::now().descriptors;
    ensure(
        last.descriptors == descriptors + sockets && closed == descriptors,
        || {
            format!(
                "{descriptors} descriptors became {}, then {closed}",
                last.descriptors
            )
        },
    )?;
    // One byte for each object would be 900,000.
    ensure(last.bytes - first.bytes < 100_000, || {
        "memory was lost".into()
    })?;
    ensure(peak < 2 * first_peak, || {
        format!("garbage piled up: {peaks:?}")
    })
}
