//! The benchmarks that need no Lua.
//!
//! `native quick-xml FILE...` prints the engine beside quick-xml's reader, as a Markdown table.
//! `native feed-rs FILE` and `native feedparser-rs FILE` print that crate's best time in seconds,
//! and how many entries it found.

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use perilune_xml::{Event, Parser, TextMode};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Elements, and the attributes written in their tags.
type Counts = (usize, usize);

const ROUNDS: usize = 25;

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.split_first() {
        Some((peer, files)) if peer == "quick-xml" => compare_readers(files),
        Some((peer, [file])) if peer == "feed-rs" => time_feed(file, |document| {
            Ok(feed_rs::parser::parse(document)?.entries.len())
        }),
        // It sanitizes by default.
        Some((peer, [file])) if peer == "feedparser-rs" => time_feed(file, |document| {
            Ok(feedparser_rs::parse(document)?.entries.len())
        }),
        _ => Err("usage: native quick-xml FILE... | native feed-rs|feedparser-rs FILE".into()),
    }
}

/// Runs `work` once, and lowers `best` to its time in seconds.
fn timed<T>(best: &mut f64, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *best = best.min(start.elapsed().as_secs_f64());
    result
}

fn time_feed(file: &str, count_entries: impl Fn(&[u8]) -> Result<usize>) -> Result<()> {
    let document = std::fs::read(file)?;
    let (mut best, mut entries) = (f64::INFINITY, 0);
    for _ in 0..ROUNDS {
        entries = timed(&mut best, || count_entries(&document))?;
    }
    println!("{best} {entries}");
    Ok(())
}

fn compare_readers(files: &[String]) -> Result<()> {
    let (mut names, mut ratios, mut product) = (String::new(), String::new(), 1.0);
    for file in files {
        let document = std::fs::read(file)?;
        let (mut theirs, mut ours) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..ROUNDS {
            let expected = timed(&mut theirs, || read_with_quick_xml(&document))?;
            if timed(&mut ours, || read_with_engine(&document))? != expected {
                return Err(format!("the readers disagree on {file}").into());
            }
        }
        names += &format!(
            " {} |",
            Path::new(file).file_stem().unwrap_or_default().display()
        );
        ratios += &format!(" {:.2} |", theirs / ours);
        product *= theirs / ours;
    }
    let mean = product.powf(1.0 / files.len() as f64);
    println!("\n| Times as fast as quick-xml |{names} mean |");
    println!("{}|", "|---".repeat(files.len() + 2));
    println!("| the engine, every check on |{ratios} {mean:.2} |");
    Ok(())
}

fn read_with_engine(document: &[u8]) -> Result<Counts> {
    let (mut parser, mut counts) = (Parser::new(), (0, 0));
    parser.set_text_mode(TextMode::Whole);
    for chunk in document.chunks(1 << 16).map(Some).chain([None]) {
        match chunk {
            Some(chunk) => parser.feed(chunk),
            None => parser.finish(),
        }
        while let Some(event) = parser.next_event()? {
            match event {
                Event::StartElement(element) => {
                    black_box(element.name());
                    for attribute in element.attributes() {
                        black_box((attribute.name, attribute.value));
                    }
                    counts = (counts.0 + 1, counts.1 + element.specified());
                }
                Event::EndElement(element) => _ = black_box(element.name()),
                Event::Text(text) => _ = black_box(text),
                _ => {}
            }
        }
    }
    Ok(counts)
}

fn read_with_quick_xml(document: &[u8]) -> Result<Counts> {
    use quick_xml::events::Event;
    let (mut reader, mut counts) = (quick_xml::Reader::from_reader(document), (0, 0));
    loop {
        match reader.read_event()? {
            Event::Start(element) | Event::Empty(element) => {
                black_box(element.name());
                counts.0 += 1;
                for attribute in element.attributes() {
                    black_box(&attribute?);
                    counts.1 += 1;
                }
            }
            Event::Eof => return Ok(counts),
            other => _ = black_box(&other),
        }
    }
}
