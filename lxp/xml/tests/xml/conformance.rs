//! The W3C conformance suite, and real feeds. Both are read from the `shared` folder beside the project.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use perilune_xml::{Event, Parser};

use crate::invariants::{check_recovery, chunk_sizes_from};
use crate::trace::{Trace, namespaces, recovering, strict};

fn shared() -> PathBuf {
    let folder = std::env::var_os("PERILUNE_SHARED").unwrap_or("../shared".into());
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(folder)
}

fn escaped(text: &str) -> String {
    let references = [
        ("&", "&amp;"),
        ("<", "&lt;"),
        (">", "&gt;"),
        ("\"", "&quot;"),
        ("\t", "&#9;"),
        ("\n", "&#10;"),
        ("\r", "&#13;"),
    ];
    references
        .iter()
        .fold(text.to_owned(), |text, (c, reference)| {
            text.replace(c, reference)
        })
}

/// The canonical form that the suite's `canonxml.html` defines.
fn canonical(document: &[u8], chunk: usize) -> String {
    let (mut parser, mut xml) = (Parser::new(), String::new());
    for chunk in document.chunks(chunk).map(Some).chain([None]) {
        match chunk {
            Some(chunk) => parser.feed(chunk),
            None => parser.finish(),
        }
        while let Some(event) = parser.next_event().unwrap() {
            xml += &match event {
                Event::StartElement(element) => {
                    let mut attributes: Vec<_> = element.attributes().collect();
                    attributes.sort_by_key(|attribute| attribute.name);
                    let written = attributes
                        .iter()
                        .map(|it| format!(" {}=\"{}\"", it.name, escaped(it.value)));
                    format!("<{}{}>", element.name(), written.collect::<String>())
                }
                Event::EndElement(element) => format!("</{}>", element.name()),
                Event::Text(text) => escaped(text),
                Event::ProcessingInstruction { target, data } => format!("<?{target} {data}?>"),
                _ => continue,
            };
        }
    }
    xml
}

/// The expected output without its list of notations.
fn without_doctype(output: &str) -> String {
    match output.find("<!DOCTYPE").zip(output.find("]>\n")) {
        Some((start, end)) => [&output[..start], &output[end + 3..]].concat(),
        None => output.to_owned(),
    }
}

#[test]
#[ignore = "needs ../shared/xmlconf and unzip"]
fn every_case_of_the_w3c_suite_passes_whole_and_byte_by_byte() {
    let (suite, root) = (
        shared().join("xmlconf"),
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("engine-xmlconf"),
    );
    let unzip = Command::new("unzip")
        .arg("-qo")
        .arg(suite.join("xmlts20130923.zip"))
        .arg("-d")
        .arg(&root)
        .status();
    assert!(unzip.unwrap().success());
    let (mut cases, mut outputs) = (0, 0);
    for case in fs::read_to_string(suite.join("cases.tsv"))
        .unwrap()
        .lines()
        .skip(1)
    {
        let [id, expect, with_namespaces, path, output] = case.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("bad row: {case}");
        };
        let document = fs::read(root.join(path)).unwrap();
        let setup = if with_namespaces == "yes" {
            namespaces
        } else {
            strict
        };
        let trace = Trace::of(&document, setup, usize::MAX);
        assert_eq!(
            trace.error.is_none(),
            expect == "accept",
            "{id}: {:?}",
            trace.error
        );
        assert_eq!(trace, Trace::of(&document, setup, 1), "{id}");
        check_recovery(&document, &chunk_sizes_from(&document));
        cases += 1;
        if !output.is_empty() {
            let expected = without_doctype(&fs::read_to_string(root.join(output)).unwrap());
            assert_eq!(canonical(&document, usize::MAX), expected, "{id}");
            assert_eq!(canonical(&document, 1), expected, "{id}");
            outputs += 1;
        }
    }
    assert_eq!((cases, outputs), (1727, 262));
}

#[test]
#[ignore = "needs ../shared/feeds"]
fn recovery_finds_every_entry_of_the_real_feeds() {
    let folder = shared().join("feeds");
    let mut feeds = 0;
    for row in fs::read_to_string(folder.join("expected.tsv"))
        .unwrap()
        .lines()
        .skip(1)
    {
        let [path, "entries", entries] = row.split('\t').collect::<Vec<_>>()[..] else {
            continue;
        };
        let trace = Trace::of(&fs::read(folder.join(path)).unwrap(), recovering, 4096);
        let is_entry = |event: &str| {
            let name = event
                .strip_prefix("</")
                .and_then(|name| name.rsplit('|').next());
            matches!(name, Some("item>" | "entry>"))
        };
        let found = trace
            .events
            .iter()
            .filter(|event| is_entry(&event.0))
            .count();
        assert_eq!(
            (trace.error, found),
            (None, entries.parse().unwrap()),
            "{path}"
        );
        feeds += 1;
    }
    assert_eq!(feeds, 116);
}
