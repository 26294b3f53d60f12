//! gzip on its way to the parser.

use std::io::Write;

use flate2::{Compression, GzBuilder};
use perilune_xml::{ErrorKind, Gunzip, GzipError, Parser, Unpacked};

fn pack(text: &[u8]) -> Vec<u8> {
    let builder = GzBuilder::new().filename("a.xml").comment("b").extra([1]);
    let mut encoder = builder.write(Vec::new(), Compression::default());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// What the parser is to be fed, and why that ended early.
fn unpack(packed: &[u8], size: usize, parser: &mut Parser) -> (Vec<u8>, Option<GzipError>) {
    let mut gunzip = Gunzip::detect(packed, parser).unwrap();
    let (mut chunks, mut text) = (packed.chunks(size), Vec::new());
    loop {
        match gunzip.unpack(parser) {
            Ok(Unpacked::Bytes(bytes)) => text.extend_from_slice(bytes),
            Ok(Unpacked::Starved) => match chunks.next() {
                Some(chunk) => gunzip.feed(chunk),
                None => gunzip.finish(),
            },
            Ok(Unpacked::End) => return (text, None),
            Err(error) => return (text, Some(error)),
        }
    }
}

fn recovering() -> Parser {
    let mut parser = Parser::new();
    parser.set_recover(true);
    parser
}

fn numbers(count: usize) -> Vec<u8> {
    let elements = (0..count).map(|number| format!("<a>{number}</a>"));
    elements.collect::<String>().into_bytes()
}

#[test]
fn members_and_padding_give_the_text_in_any_chunks() {
    let text = numbers(8000);
    let (first, second) = text.split_at(77);
    let packed = [pack(first), pack(b""), pack(second), b"\0\0\r\n".to_vec()].concat();
    for size in [1, 2, 1000, packed.len()] {
        assert!(unpack(&packed, size, &mut Parser::new()) == (text.clone(), None));
    }
}

#[test]
fn what_only_begins_like_gzip_passes_through() {
    for text in [&b"\x1F"[..], b"\x1F<a/>"] {
        assert_eq!(unpack(text, 1, &mut Parser::new()), (text.to_vec(), None));
    }
}

#[test]
fn a_cut_or_junk_is_refused_or_in_recovery_warned_of() {
    let text = numbers(30);
    let packed = pack(&text);
    let cuts = (2..packed.len()).map(|end| (packed[..end].to_vec(), GzipError::CutOff));
    let junk = [&packed[..], b"<!-- cached -->"].concat();
    for (input, fault) in cuts.chain([(junk, GzipError::Trailing)]) {
        assert_eq!(unpack(&input, 7, &mut Parser::new()).1, Some(fault));
        let mut parser = recovering();
        let (kept, error) = unpack(&input, 7, &mut parser);
        if kept.is_empty() {
            assert_eq!(error, Some(fault));
            continue;
        }
        assert!(text.starts_with(&kept) && error.is_none());
        assert!(kept == text || input.len() < packed.len() - 8);
        assert_eq!(parser.warnings()[0].message, fault.message());
    }
}

#[test]
fn no_damage_changes_the_text_unnoticed() {
    let text = numbers(30);
    let packed = pack(&text);
    for at in 2..packed.len() {
        let mut damaged = packed.clone();
        damaged[at] ^= 0x10;
        let mut parser = recovering();
        let (kept, error) = unpack(&damaged, damaged.len(), &mut parser);
        assert!(error.is_some() || kept == text || !parser.warnings().is_empty());
        assert!(at < packed.len() - 8 || error == Some(GzipError::Damaged));
    }
}

#[test]
fn a_bomb_is_refused_before_any_of_it_is_given_out() {
    let text = b"<a/>".repeat(100_000);
    let mut parser = recovering();
    assert!(unpack(&pack(&text), 100_000, &mut parser) == (text.clone(), None));
    let mut parser = recovering();
    parser.limits_mut().amplification_threshold = 300_000;
    let refused = (Vec::new(), Some(GzipError::Amplification));
    assert_eq!(unpack(&pack(&text), 100_000, &mut parser), refused);
}

#[test]
fn gzip_and_entities_share_one_limit() {
    let text = format!(
        "<!DOCTYPE a [<!ENTITY e '{}'>]><a>{}</a>",
        "e".repeat(60),
        "&e;".repeat(1000)
    );
    let error = |is_packed| {
        let mut parser = Parser::new();
        parser.limits_mut().amplification_threshold = 10_000;
        if is_packed {
            assert_eq!(unpack(&pack(text.as_bytes()), 1000, &mut parser).1, None);
        }
        parser.feed(text.as_bytes());
        while let Ok(Some(_)) = parser.advance() {}
        parser.error().map(|error| error.kind)
    };
    assert_eq!(error(false), None);
    assert_eq!(error(true), Some(ErrorKind::Amplification));
}
