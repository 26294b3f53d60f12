//! Ten times the nodes, depth, attributes or edits takes about ten times the work. Work is counted
//! as visits to records, so no clock is read.

use std::cell::Cell;

use crate::{Bindings, Content, Document, Node, Place, Query, WriteOptions};

thread_local! {
    static VISITS: Cell<usize> = const { Cell::new(0) };
}

pub fn count(visits: usize) {
    VISITS.set(VISITS.get() + visits);
}

fn assert_linear(name: &str, work: impl Fn(usize)) {
    let [small, large] = [300, 3000].map(|size| {
        VISITS.set(0);
        work(size);
        VISITS.get()
    });
    assert!(
        small >= 100 && large < 16 * small,
        "{name}: {small} visits, and then {large}"
    );
}

fn select(document: &Document, node: Node, path: &str) -> Vec<Node> {
    Query::new(path)
        .unwrap()
        .select(document, node, &Bindings::default())
        .unwrap()
}

fn wide(size: usize) -> String {
    format!("<r>{}</r>", "<a k='1'>t</a>".repeat(size))
}

fn deep(size: usize) -> String {
    "<a k='1'>t".repeat(size) + &"</a>".repeat(size)
}

#[test]
fn paths_are_linear_in_wide_and_deep_documents_parsed_or_edited() {
    let paths = [
        "//a//a//a",
        "//a/following-sibling::*[1]",
        "//a/preceding-sibling::none[1]",
        "//a/following-sibling::a[last()]",
        "//a/following-sibling::a",
        "//a/preceding-sibling::a",
        "//a/ancestor::a",
        "//a/ancestor::*[1]",
        "//a/following::a",
        "//a/preceding::a",
        "//a/following::none[1]",
        "//a/descendant::none[1]",
        "//a[last()]",
        "//a//@k/..",
        "//a | //text()",
        "//a[@k = //a/@k]",
        "//a[count(//a) > 1]",
        "//a[following-sibling::a]",
        "//a[.//a]",
        "//a[. | ..]",
    ];
    for path in paths {
        for (shape, make) in [("wide", wide as fn(usize) -> String), ("deep", deep)] {
            for is_edited in [false, true] {
                assert_linear(&format!("{path}, {shape}, edited: {is_edited}"), |size| {
                    let mut document = Document::parse(make(size).as_bytes(), false).unwrap();
                    if is_edited {
                        document
                            .set_attribute(document.root(), "new", Some(""))
                            .unwrap();
                    }
                    select(&document, Document::TOP, path);
                });
            }
        }
    }
}

#[test]
fn the_first_node_is_found_without_looking_at_the_rest() {
    let document = Document::parse(wide(3000).as_bytes(), false).unwrap();
    for path in [
        "//a",
        "//a[@k = 1]/text()",
        "/r/a/@k",
        "(//a)[1]",
        "/r/a[2]",
    ] {
        VISITS.set(0);
        let first = Query::new(path)
            .unwrap()
            .first(&document, Document::TOP, &Bindings::default());
        assert!(
            first.unwrap().is_some() && VISITS.get() < 100,
            "{path}: {}",
            VISITS.get()
        );
    }
}

fn add(document: &mut Document, at: Node, place: Place) -> Node {
    let mut draft = document.draft("a").unwrap();
    draft.text("t").unwrap();
    let drafted = draft.finish();
    document
        .insert(at, place, Content::Drafted(drafted))
        .unwrap()
}

#[test]
fn edits_are_linear_and_so_is_writing_their_result() {
    type Edit = fn(&mut Document, Node, usize) -> Option<Node>;
    let edits: [(&str, Edit); 6] = [
        ("attributes", |document, node, number| {
            document
                .set_attribute(node, &format!("p:a{number}"), Some(""))
                .unwrap();
            None
        }),
        ("children", |document, node, _| {
            Some(add(document, node, Place::First)).filter(|_| false)
        }),
        ("levels", |document, node, _| {
            Some(add(document, node, Place::Last))
        }),
        ("moves", |document, node, _| {
            add(document, node, Place::Last);
            let first = Content::Own(document.first_child(node).unwrap());
            document.insert(node, Place::Last, first).unwrap();
            None
        }),
        ("texts", |document, node, _| {
            document.set_text(node, &"t".repeat(1000)).unwrap();
            None
        }),
        ("queries between", |document, node, _| {
            let new = add(document, node, Place::Last);
            assert!(select(document, new, ". | .. | preceding-sibling::*[1]").len() > 1);
            None
        }),
    ];
    for (name, edit) in edits {
        assert_linear(name, |size| {
            let mut document =
                Document::parse(b"<r xmlns='urn:d' xmlns:p='urn:p'/>", true).unwrap();
            let mut node = document.root();
            for number in 0..size {
                node = edit(&mut document, node, number).unwrap_or(node);
                if document.wants_collection() {
                    document.collect([]);
                }
            }
            let (indent, declaration) = (Some(" "), None);
            document.write(
                Document::TOP,
                &WriteOptions {
                    indent,
                    declaration,
                },
            );
            document.copy(document.root()).unwrap();
        });
    }
}

#[test]
fn a_long_run_of_changes_stays_in_bounded_memory() {
    let mut document = Document::parse(b"<r/>", true).unwrap();
    let root = document.root();
    for number in 0..30_000 {
        let new = add(&mut document, root, Place::Last);
        document.rename(new, &format!("name{number}")).unwrap();
        document
            .set_text(root, "some text that is set again and again")
            .unwrap();
        if document.wants_collection() {
            document.collect([]);
        }
        assert!(
            document.size() < 300_000,
            "{} bytes after {number}",
            document.size()
        );
    }
}
