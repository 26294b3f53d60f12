//! Documents in encodings other than UTF-8.

use perilune_xml::{ErrorKind, Kinds, Parser};

use crate::trace::{Setup, Trace};

fn content(parser: &mut Parser) {
    parser.set_wanted(Kinds::CONTENT);
}

fn declared(label: &str, text: &[u8]) -> Vec<u8> {
    [
        format!("<?xml version='1.0' encoding='{label}'?><a>").as_bytes(),
        text,
        b"</a>",
    ]
    .concat()
}

#[test]
fn declared_encodings_are_decoded_and_positions_count_their_bytes() {
    let cases: &[(&[&str], &[u8], &str)] = &[
        (&["UTF-8", "utf8", "UTF_8"], "é😀".as_bytes(), "é😀"),
        (
            &["ISO-8859-1", "latin1", "iso8859_1"],
            b"\xE9\x93\xEF\xBF\xBF",
            "é\u{93}ï¿¿",
        ),
        (&["US-ASCII", "ascii"], b"e", "e"),
        (&["windows-1252", "cp1252"], b"\x93", "“"),
        (&["windows-1251", "cp-1251", "win1251"], b"\xE4\xE0", "да"),
        (&["MacCyrillic"], b"\xE4\xE0", "да"),
        (&["KOI8-R"], b"\xC4\xC1", "да"),
        (&["ISO-8859-15", "latin9"], b"\xA4", "€"),
        (&["Shift_JIS", "cp932", "sjis"], b"\x95\x5C\xB1", "表ｱ"),
        (&["EUC-JP"], b"\xC6\xFC\x8E\xB1\x8F\xB0\xA1", "日ｱ丂"),
        (&["ISO-2022-JP"], b"\x1B$BF|\x1B(Bx", "日x"),
        (&["GB2312", "gbk", "cp936"], b"\xD6\xD0", "中"),
        (&["gb18030"], b"\x94\x39\xFC\x36", "😀"),
        (&["Big5"], b"\xA4\xA4\x88\x62", "中Ê\u{304}"),
        (&["EUC-KR", "cp949"], b"\xC7\xD1", "한"),
    ];
    for (labels, bytes, text) in cases {
        for label in *labels {
            // The first label also gets enough text to cross the decoder's steps.
            let times = if *label == labels[0] { 1100 } else { 1 };
            let (document, text) = (declared(label, &bytes.repeat(times)), text.repeat(times));
            let trace = Trace::checked(&document, content);
            assert_eq!(trace.summary(), format!("<a> '{text}' </a>"), "{label}");
            assert_eq!(
                (trace.events[2].1.byte, trace.events[2].2),
                (document.len() as u64 - 3, 4),
                "{label}"
            );
        }
    }
}

#[test]
fn utf16_and_utf32_are_known_with_or_without_a_mark_or_a_declaration() {
    type Encode = fn(&str) -> Vec<u8>;
    let encodings: [(&str, Encode); 5] = [
        ("UTF-8", |text| text.into()),
        ("UTF-16", |text| {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        }),
        ("UTF-16BE", |text| {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        }),
        ("UTF-32LE", |text| {
            text.chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect()
        }),
        ("UTF-32", |text| {
            text.chars()
                .flat_map(|c| u32::from(c).to_be_bytes())
                .collect()
        }),
    ];
    for (label, encode) in encodings {
        let declaration = format!("<?xml version='1.0' encoding='{label}'?>");
        for start in [
            "",
            "\u{FEFF}",
            &declaration,
            &format!("\u{FEFF}{declaration}"),
        ] {
            let (head, tail) = (encode(&format!("{start}<a>é😀")), encode("</a>"));
            let trace = Trace::checked([&head[..], &tail].concat(), content);
            assert_eq!(trace.summary(), "<a> 'é😀' </a>", "{label} {start}");
            assert_eq!(
                (trace.events[2].1.byte, trace.events[2].2),
                (head.len() as u64 + 1, tail.len() as u64)
            );
        }
    }
}

#[test]
fn bytes_that_the_encoding_lacks_are_refused_where_they_stand() {
    let cases: [(&str, &[u8]); 7] = [
        ("gb18030", b"\x84\x31\xA4\x39"),
        ("US-ASCII", b"\xC3\xA9"),
        ("UTF-8", b"\xC0\x80"),
        ("UTF-8", b"\xED\xA0\x80"),
        ("Shift_JIS", b"\x95\x20"),
        ("EUC-KR", b"\xFF"),
        ("ISO-8859-7", b"\xD2"),
    ];
    for (label, bytes) in cases {
        let error = Trace::checked(declared(label, bytes), content)
            .error
            .unwrap();
        let start = declared(label, b"").len() as u64 - 3;
        assert_eq!(
            (error.kind, error.position.byte),
            (ErrorKind::InvalidToken, start),
            "{label}"
        );
    }
    let lone_surrogate = Trace::checked(b"<\0a\0>\0\0\xD8<\0/\0a\0>\0", content);
    assert_eq!(
        lone_surrogate.summary(),
        "<a> !not well-formed (invalid token) 1:4:7"
    );
}

#[test]
fn the_caller_overrides_the_declaration_but_not_a_byte_order_mark() {
    let cyrillic: Setup = |parser| {
        content(parser);
        assert!(parser.set_encoding("windows-1251"));
    };
    assert_eq!(
        Trace::checked(declared("UTF-8", b"\xE4"), cyrillic).summary(),
        "<a> 'д' </a>"
    );
    assert_eq!(
        Trace::checked("\u{FEFF}<a>é</a>", cyrillic).summary(),
        "<a> 'é' </a>"
    );
    let unknown = Trace::checked("<a/>", |parser| assert!(parser.set_encoding("x")));
    assert_eq!(unknown.summary(), "!unknown encoding 1:1:0");

    let mut started = Parser::new();
    started.feed(b"<");
    assert!(!started.set_encoding("latin1"));
}

#[test]
fn undeclared_text_that_is_partly_utf8_by_chance_is_detected() {
    let pond = "เราไปดูกบที่สระน้ำหลังบ้าน อากาศดีมากและมีปลาตัวเล็กว่ายอยู่เต็มไปหมด";
    let russian = "Сегодня мы ходили к пруду за домом и смотрели на лягушек";
    for (encoding, text) in [
        (encoding_rs::WINDOWS_874, format!("วันนี้{pond}")),
        // These start with two bytes that are a character of UTF-8.
        (encoding_rs::WINDOWS_874, format!("ลงไป{pond}")),
        (encoding_rs::WINDOWS_1251, format!("Пётр: {russian}")),
    ] {
        let document = [b"<a>", &*encoding.encode(&text).0, b"</a>"].concat();
        let trace = Trace::checked(&document, |parser| {
            parser.set_recover(true);
            content(parser);
        });
        assert_eq!(trace.summary(), format!("<a> '{text}' </a>"));
    }
}
