//! Seeded properties, on generated documents.

use perilune_xml::{Kind, Kinds, Parser, TextMode};
use xml::reader::{ParserConfig, XmlEvent};

use crate::generate::Generator;
use crate::invariants::{check_recovery, check_strict};
use crate::trace::{Trace, namespaces};

/// The seeds to try. `SEEDS` in the environment asks for more.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("SEEDS").map_or(300, |count| count.parse().unwrap())
}

#[test]
fn well_formed_documents_give_the_same_events_in_any_chunks_and_with_recovery() {
    for seed in seeds() {
        let mut generator = Generator::new(seed, true);
        let (document, sizes) = (generator.document(), generator.chunk_sizes());
        assert_eq!(
            Trace::of(document.as_bytes(), namespaces, usize::MAX).error,
            None,
            "{document}"
        );
        check_strict(document.as_bytes(), &sizes);
        check_recovery(document.as_bytes(), &sizes);
    }
}

#[test]
fn damaged_documents_give_the_same_error_in_any_chunks() {
    for seed in seeds() {
        let mut generator = Generator::new(seed, seed % 2 == 0);
        check_strict(&generator.damaged_document(), &generator.chunk_sizes());
    }
}

#[test]
fn recovery_gives_balanced_and_legal_events_for_damaged_documents() {
    for seed in seeds() {
        let mut generator = Generator::new(seed, seed % 2 == 0);
        check_recovery(&generator.damaged_document(), &generator.chunk_sizes());
    }
}

#[test]
fn the_same_holds_for_markup_in_no_order() {
    for seed in seeds() {
        let mut generator = Generator::new(seed, false);
        let (document, sizes) = (generator.soup(), generator.chunk_sizes());
        check_strict(&document, &sizes);
        check_recovery(&document, &sizes);
    }
}

#[test]
fn raw_text_adds_up_to_the_document() {
    for seed in seeds() {
        let document = Generator::new(seed, true).document();
        let only_raw = |parser: &mut Parser| {
            parser.set_wanted(Kinds::of(&[Kind::Default]));
            parser.set_expand_entities(false);
        };
        let trace = Trace::of(document.as_bytes(), only_raw, 7);
        let raw = trace.events.iter().map(|event| event.0.trim_matches('`'));
        assert_eq!(raw.collect::<String>(), document);
    }
}

#[test]
fn byte_counts_tile_the_input_in_any_encoding() {
    for seed in seeds() {
        let document = Generator::new(seed, false).document();
        let utf16 = document
            .replace("UTF-8", "UTF-16")
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect();
        for bytes in [document.into_bytes(), utf16] {
            let every_piece = |parser: &mut Parser| {
                parser.set_wanted(Kinds::PARSED.with(Kind::Default));
                parser.set_text_mode(TextMode::Pieces);
            };
            let mut next = 1;
            for (event, position, count, _) in Trace::of(&bytes, every_piece, 11).events {
                assert_eq!(position.byte, next, "{event}");
                next += count;
            }
            assert_eq!(next, bytes.len() as u64 + 1);
        }
    }
}

/// The elements and text that xml-rs finds, written as a [`Trace`] writes them.
fn summary_by_xml_rs(document: &str) -> String {
    let joined = |name: &xml::name::OwnedName| match &name.namespace {
        Some(uri) => format!("{uri}|{}", name.local_name),
        None => name.local_name.clone(),
    };
    let config = ParserConfig::new()
        .whitespace_to_characters(true)
        .cdata_to_characters(true);
    let (mut events, mut text) = (Vec::new(), String::new());
    for event in config.create_reader(document.as_bytes()) {
        let tag = match event.unwrap() {
            XmlEvent::StartElement {
                name, attributes, ..
            } => {
                let attributes = attributes
                    .iter()
                    .map(|it| format!(" {}='{}'", joined(&it.name), it.value));
                format!("<{}{}>", joined(&name), attributes.collect::<String>())
            }
            XmlEvent::EndElement { name } => format!("</{}>", joined(&name)),
            XmlEvent::Characters(characters) => {
                text += &characters;
                continue;
            }
            _ => continue,
        };
        if !text.is_empty() {
            events.push(format!("'{}'", std::mem::take(&mut text)));
        }
        events.push(tag);
    }
    events.join(" ")
}

#[test]
fn xml_rs_finds_the_same_elements_and_text() {
    for seed in seeds() {
        let document = Generator::new(seed, false).document();
        let content = |parser: &mut Parser| {
            namespaces(parser);
            parser.set_wanted(Kinds::CONTENT);
        };
        let ours = Trace::of(document.as_bytes(), content, usize::MAX).summary();
        assert_eq!(ours, summary_by_xml_rs(&document), "{document}");
    }
}
