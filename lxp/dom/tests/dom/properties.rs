//! What holds for any document, expression and run of edits.

use perilune_dom::Document;

use crate::choices::Choices;
use crate::expressions::{Writer, check_expression};
use crate::generate::Generator;
use crate::model::{check_round_trip, of_events, of_tree, padded, parse_in_chunks};
use crate::{editing, random_bytes, seeds};

#[test]
fn a_well_formed_document_comes_back() {
    for seed in seeds(600) {
        let text = Generator::new(seed, seed % 4 > 0).document();
        assert!(
            check_round_trip(text.as_bytes()) && check_round_trip(&padded(text.as_bytes())),
            "{text}"
        );
    }
}

#[test]
fn a_damaged_document_is_refused_or_repaired_as_by_the_engine() {
    for seed in seeds(2000) {
        let bytes = padded(&Generator::new(seed, seed % 2 > 0).damaged_document());
        check_round_trip(&bytes);
        let repaired = parse_in_chunks(&bytes, usize::MAX, true).ok();
        let lines = repaired.map(|document| of_tree(&document, Document::TOP));
        assert_eq!(
            lines,
            of_events(&bytes, true).ok(),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn a_name_that_the_bulk_path_knows_is_still_checked_in_its_place() {
    let known = "<r xmlns:p='urn:p' xmlns:q='urn:p'><a x='1' p:x='2'/><b q:x='3'/><c xmlns:s='urn:s'><s:a/></c>";
    for (rest, is_well_formed) in [
        ("<a x='1' x='2'/>", false),
        ("<a p:x='1' q:x='2'/>", false),
        ("<a x='1'p:x='2'/>", false),
        ("<s:a/>", false),
        ("<a x='<'/>", false),
        ("<a></b>", false),
        ("<a/ >", false),
        ("<a:/>", false),
        ("<p:a:a/>", false),
        ("<a>]]></a>", false),
        ("<a x='1' p:x='2' x='1'/>", false),
        ("<a xmlns:p='urn:p' xmlns:p='urn:p'/>", false),
        ("<a xmlns:p='urn:p'/><a xmlns:p=''/>", false),
        (
            "<p:a xmlns:p='urn:p'/><p:a xmlns:p='urn:other'><p:a/></p:a><p:a/>",
            true,
        ),
        ("<c xmlns:s='urn:s'/><s:a/>", false),
        ("<c xmlns:s='urn:s' xmlns:s='urn:s'/>", false),
        ("<c xmlns:s='urn:s' xmlns:t=''/>", false),
        ("<c xmlns:xml='urn:s'/>", false),
        ("<c xmlns:='urn:s'/>", false),
        ("<xmlns:c xmlns:s='urn:s'/>", false),
        (
            "<c xmlns:s='urn:s' s:x='1' xmlns:t='urn:s' t:x='1'/>",
            false,
        ),
        (
            "<s:a s:x='1' xmlns:s='urn:s' xmlns:t = 'urn:t'><t:a/></s:a>",
            true,
        ),
        (
            "<c xmlns='urn:d'><c xmlns=''><a/></c><c xmlns:s='urn:s'><a/></c></c>",
            true,
        ),
        ("<c xmlns='urn:d'><a x='1'/></c><a/>", true),
        (
            "<c xmlns:p='urn:other'><a p:x='1' q:x='2'/></c><a p:x='1'/>",
            true,
        ),
        ("<aé xé='1'/><a x='1'  />", true),
    ] {
        let text = format!("{known}{rest}</r>");
        assert_eq!(
            check_round_trip(&padded(text.as_bytes())),
            is_well_formed,
            "{rest}"
        );
    }
}

#[test]
fn every_way_to_evaluate_an_expression_agrees() {
    for seed in seeds(300) {
        let bytes = random_bytes(seed, 2000);
        let mut choices = Choices(&bytes);
        let text = choices.document();
        for _ in 0..10 {
            let expression = Writer::new(&mut choices, &["a", "b", "p:a", "x"], true).any();
            assert!(check_expression(&text, &expression), "{expression}");
        }
    }
}

#[test]
fn edits_agree_with_a_model_and_stay_well_formed() {
    let done: usize = seeds(400)
        .map(|seed| editing::check_edits(&random_bytes(seed, 400)))
        .sum();
    assert!(done > 4000, "only {done} edits were accepted");
}
