//! When events come, and what may be done between them.

use perilune_xml::{ErrorKind, Event, Kind, Kinds, Parser, TextMode};

use crate::trace::Trace;

fn summary_after(parser: &mut Parser, chunk: &str) -> String {
    let mut trace = Trace::default();
    parser.feed(chunk.as_bytes());
    trace.drain(parser);
    trace.summary()
}

#[test]
fn a_token_is_delivered_by_the_byte_that_completes_it() {
    let long = "x>'".repeat(400);
    let tokens = [
        format!("<b c=\"{long}\">"),
        format!("<!--{long}-->"),
        format!("<?p {long}?>"),
        format!("&#{}65;", "0".repeat(999)),
        format!("</root{}>", " ".repeat(999)),
    ];
    for token in tokens {
        let mut parser = Parser::new();
        assert_eq!(summary_after(&mut parser, "<root>"), "<root>");
        for fed in 1..token.len() {
            assert_eq!(summary_after(&mut parser, &token[fed - 1..fed]), "");
            assert_eq!(parser.buffered(), fed as u64);
        }
        assert_ne!(
            summary_after(&mut parser, &token[token.len() - 1..]),
            "",
            "{token}"
        );
        assert_eq!(parser.buffered(), 0);
    }
}

#[test]
fn the_text_mode_says_where_text_is_split() {
    let cases = [
        (TextMode::Pieces, ["<root> 'a' '&' 'b' 'c'", "'d' </root>"]),
        (TextMode::Merged, ["<root> 'a&bc'", "'d' </root>"]),
        (TextMode::Whole, ["<root>", "'a&bcd' </root>"]),
    ];
    for (mode, expected) in cases {
        let mut parser = Parser::new();
        parser.set_wanted(Kinds::CONTENT);
        parser.set_text_mode(mode);
        assert_eq!(
            ["<root>a&amp;b<!---->c", "d</root>"].map(|chunk| summary_after(&mut parser, chunk)),
            expected
        );
    }
}

#[test]
fn pieces_of_an_entity_are_split_where_expat_splits_them() {
    let mut parser = Parser::new();
    parser.set_wanted(Kinds::of(&[Kind::Text]));
    let document = "<!DOCTYPE d [<!ENTITY e 'a]b\nc]]'>]><d>&e;";
    assert_eq!(summary_after(&mut parser, document), "'a]b' '\n' 'c' ']]'");
}

#[test]
fn pieces_that_are_asked_for_inside_an_entity_are_split_there_too() {
    let tags = Kinds::CONTENT.without(Kind::Text);
    for (mode, wanted) in [(TextMode::Merged, Kinds::CONTENT), (TextMode::Pieces, tags)] {
        let mut parser = Parser::new();
        parser.set_text_mode(mode);
        parser.set_wanted(wanted);
        parser.feed(b"<!DOCTYPE r [<!ENTITY e '<b>x\ny</b>'>]><r>&e;</r>");
        while parser.depth() < 2 {
            parser.advance().unwrap().unwrap();
        }
        parser.set_text_mode(TextMode::Pieces);
        parser.set_wanted(Kinds::CONTENT);
        assert_eq!(summary_after(&mut parser, ""), "'x' '\n' 'y' </b> </r>");
    }
}

#[test]
fn merged_text_has_its_own_depth_and_the_next_position() {
    let mut parser = Parser::new();
    parser.set_text_mode(TextMode::Merged);
    parser.feed(b"<a>x<b>y</b>z");
    let mut seen = Vec::new();
    while parser.advance().unwrap().is_some() {
        seen.push((parser.depth(), parser.position().byte, parser.byte_count()));
    }
    assert_eq!(
        seen,
        [
            (1, 1, 3),
            (1, 5, 3),
            (2, 5, 3),
            (2, 9, 4),
            (1, 9, 4),
            (1, 14, 0)
        ]
    );
}

#[test]
fn the_wanted_events_may_change_between_any_two() {
    let mut parser = Parser::new();
    parser.set_wanted(Kinds::of(&[Kind::StartElement]));
    parser.feed(b"<a>x<b/>y</a>");
    parser.advance().unwrap();
    assert!(
        matches!(parser.next_event(), Ok(Some(Event::StartElement(element))) if element.name() == "b")
    );
    parser.set_wanted(Kinds::CONTENT);
    assert_eq!(summary_after(&mut parser, ""), "</b> 'y' </a>");
}

#[test]
fn the_tag_that_ended_a_text_is_left_out_once_it_is_unwanted() {
    let mut parser = Parser::new();
    parser.set_wanted(Kinds::CONTENT);
    parser.set_text_mode(TextMode::Merged);
    parser.feed(b"<a><b>x<c/></b></a>");
    while parser.advance().unwrap() != Some(Kind::Text) {}
    assert_eq!(parser.kind(), Some(Kind::Text));
    parser.set_wanted(Kinds::of(&[Kind::EndElement]));
    assert_eq!(summary_after(&mut parser, ""), "</c> </b> </a>");
}

#[test]
fn a_fault_can_be_asked_for_once_it_is_found() {
    let mut parser = Parser::new();
    parser.feed(b"<a></b>");
    assert_eq!(parser.advance(), Ok(Some(Kind::StartElement)));
    assert_eq!(parser.error(), None);
    let error = parser.advance().unwrap_err();
    assert_eq!((parser.error(), parser.kind()), (Some(error), None));
}

#[test]
fn input_may_be_fed_before_the_events_are_used_up() {
    let mut parser = Parser::new();
    parser.set_wanted(Kinds::CONTENT);
    parser.feed(b"<!DOCTYPE a [<!ENTITY e '<b>x</b>'>]><a>&e;");
    parser.advance().unwrap();
    parser.advance().unwrap();
    parser.feed(b"y</");
    assert!(matches!(parser.event(), Some(Event::StartElement(element)) if element.name() == "b"));
    assert_eq!(summary_after(&mut parser, "a>"), "'x' </b> 'y' </a>");
}

#[test]
fn input_after_the_end_is_refused() {
    let mut parser = Parser::new();
    summary_after(&mut parser, "<a/>");
    parser.finish();
    parser.feed(b" ");
    assert_eq!(parser.advance().unwrap_err().kind, ErrorKind::Finished);
}

#[test]
fn a_parser_can_move_to_another_thread() {
    let mut parser = Parser::new();
    summary_after(&mut parser, "<root>");
    assert_eq!(
        std::thread::spawn(move || summary_after(&mut parser, "</root>"))
            .join()
            .unwrap(),
        "</root>"
    );
}
