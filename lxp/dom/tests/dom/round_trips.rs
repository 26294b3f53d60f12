//! Real documents come back byte for byte with `preserve`, and as an equal tree without.

use std::fs;

use perilune_dom::Document;

use crate::model::{check_round_trip, of_events, of_tree, parse_in_chunks};
use crate::{files, project, shared};

#[test]
#[ignore = "needs the W3C suite, which .ci/prepare unpacks"]
fn every_document_of_the_w3c_suite_comes_back_or_is_refused_as_by_the_engine() {
    let cases = fs::read_to_string(shared().join("xmlconf/cases.tsv")).unwrap();
    let mut accepted = 0;
    for case in cases.lines().skip(1) {
        let fields: Vec<_> = case.split('\t').collect();
        let bytes = fs::read(project().join("target/inputs/xmlconf").join(fields[3])).unwrap();
        let is_accepted = check_round_trip(&bytes);
        assert!(
            fields[2] != "yes" || is_accepted == (fields[1] == "accept"),
            "{case}"
        );
        // Far enough into a document, the bulk path reads it.
        check_round_trip(&crate::model::padded(&bytes));
        accepted += usize::from(is_accepted);
    }
    assert!(accepted > 700, "{accepted}");
}

#[test]
#[ignore = "needs the six documents, which .ci/prepare fetches"]
fn the_six_documents_come_back() {
    for name in ["gl", "glib", "iso", "mime", "ml", "podcast"] {
        let path = project().join(format!("target/documents/{name}.xml"));
        assert!(check_round_trip(&fs::read(path).unwrap()), "{name}");
    }
}

#[test]
#[ignore = "needs ../shared/feeds"]
fn real_feeds_come_back_or_are_repaired_as_by_the_engine() {
    let mut accepted = 0;
    for path in files(&shared().join("feeds")) {
        let bytes = fs::read(&path).unwrap();
        accepted += usize::from(check_round_trip(&bytes));
        let repaired = parse_in_chunks(&bytes, 4096, true).ok();
        let lines = repaired.map(|document| of_tree(&document, Document::TOP));
        assert!(lines == of_events(&bytes, true).ok(), "{}", path.display());
    }
    assert!(accepted > 100, "{accepted}");
}
