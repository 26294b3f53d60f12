//! Each kind of repair, whole and byte by byte, with its warning.

use perilune_xml::{ErrorKind, Kinds, Parser};

use crate::trace::{Trace, recovering};

fn content(parser: &mut Parser) {
    recovering(parser);
    parser.set_wanted(Kinds::CONTENT);
}

/// Each case is a document, its events, and a part of its first warning.
#[track_caller]
fn check(cases: &[(&[u8], &str, &str)]) {
    for (document, events, warning) in cases {
        let trace = Trace::checked(document, content);
        assert_eq!(trace.summary(), *events, "{}", document.escape_ascii());
        let first = trace
            .warnings
            .first()
            .map_or("no warning", |first| first.message);
        assert!(
            first.contains(warning),
            "{}: {first}",
            document.escape_ascii()
        );
    }
}

#[test]
fn what_stands_around_the_document_is_skipped() {
    check(&[
        (
            b"\n\n<?xml version='1.0' encoding='koi8-r'?><a>\xC4</a>",
            "<a> 'д' </a>",
            "before the XML declaration",
        ),
        (
            b"<!-- c --><?xml version='1.0'?><a/>",
            "<a> </a>",
            "before the XML declaration",
        ),
        (
            b"Warning: can't open \"x\n<?xml version='1.0'?><a/>",
            "<a> </a>",
            "before the root",
        ),
        (
            b"<br />\n<b>Notice</b>: x<br />\n<?xml version='1.0'?><a/>",
            "<a> </a>",
            "before the XML declaration",
        ),
        (
            b"\xEF\xBB\xBF\xEF\xBB\xBF<?xml version='1.0'?><a/>",
            "<a> </a>",
            "before the root",
        ),
        (
            b"<?xml version='1.0'?><?xml version='1.0'?><a/>",
            "<a> </a>",
            "before the root",
        ),
        (b"<a/><b>more</b>\xFF", "<a> </a>", "after the root"),
        (b"mail <me@example.org> <a/>", "<a> </a>", "before the root"),
        (
            b"<br />\n<b>Notice</b>: x<br />\n<rss></rss>",
            "<rss> </rss>",
            "before the root",
        ),
        (
            b"<?xml version='1.0'?><b>Notice</b><feed></feed>",
            "<feed> </feed>",
            "before the root",
        ),
        (
            b"<div><div></div><rss></rss></div>",
            "<div> <div> </div> <rss> </rss> </div>",
            "no warning",
        ),
        (b"<a/>\0\0", "<a> </a>", "after the root"),
        (
            b"<p><![CDATA[<?xml ?>]]></p>",
            "<p> '<?xml ?>' </p>",
            "no warning",
        ),
    ]);
}

#[test]
fn bad_declarations_are_passed_over() {
    check(&[
        (
            b"<?xml encoding=koi8-r version='1.0'?><a>\xC4</a>",
            "<a> 'д' </a>",
            "malformed XML declaration",
        ),
        (
            b"<?xml version='1.0' encoding='koi8-r'><a>\xC4<?p?></a>",
            "<a> 'д' </a>",
            "without '?>'",
        ),
        (b"\n<?xml version='1.0'\n<a/>", "<a> </a>", "without '?>'"),
        (
            b"<?xml-stylesheet href='s'><a/>",
            "<a> </a>",
            "before the root",
        ),
        (b"<?xml version='1.0'\x01><a/>", "<a> </a>", "without '?>'"),
        (b"<!doctype html><a/>", "<a> </a>", "before the root"),
        (
            b"<!DOCTYPE a PUBLIC 'p'><a/>",
            "<a> </a>",
            "malformed declaration",
        ),
        (
            b"<!DOCTYPE a [<!ELEMENT><!ENTITY e 'v'>]><a>&e;</a>",
            "<a> 'v' </a>",
            "malformed declaration",
        ),
        (b"<!DOCTYPE a [<a/>", "<a> </a>", "without an end"),
        (
            b"<a>x<!-- a -- b -->y<!DOCTYPE b><?xml version='1.0'?><![if x]>z</a>",
            "<a> 'xyz' </a>",
            "malformed comment",
        ),
    ]);
}

#[test]
fn stray_markup_characters_stay_text() {
    check(&[
        (b"<a>Tom & Jerry</a>", "<a> 'Tom & Jerry' </a>", "'&'"),
        (
            b"<a b='?a=1&b=2'>?a=1&b=2</a>",
            "<a b='?a=1&b=2'> '?a=1&b=2' </a>",
            "'&'",
        ),
        (
            b"<a b='&bogus;'>&bogus;</a>",
            "<a b='&bogus;'> '&bogus;' </a>",
            "undefined",
        ),
        (
            b"<a>1 < 2 <3 a<b and c</a>",
            "<a> '1 < 2 <3 a<b and c' </a>",
            "'<'",
        ),
        (
            b"<a><me@example.org> <http://example.org></a>",
            "<a> '<me@example.org> <http://example.org>' </a>",
            "'<'",
        ),
        (b"<a b='<i>x</i>'/>", "<a b='<i>x</i>'> </a>", "'<'"),
        (b"<a>]]></a>", "<a> ']]>' </a>", "']]>'"),
        (
            b"<!DOCTYPE a [<!ENTITY e 'x&e;'>]><a>&e;</a>",
            "<a> 'x&e;' </a>",
            "unusable",
        ),
    ]);
}

#[test]
fn html_entities_become_their_characters() {
    check(&[
        (
            b"<a b='&eacute;'>&nbsp;&eacute;</a>",
            "<a b='é'> '\u{A0}é' </a>",
            "HTML entity",
        ),
        (
            b"<!DOCTYPE a SYSTEM 's'><a b='&eacute;'>&hellip;</a>",
            "<a b='é'> '…' </a>",
            "HTML entity",
        ),
        (
            b"<!DOCTYPE a [<!ENTITY nbsp 'own'>]><a>&nbsp;</a>",
            "<a> 'own' </a>",
            "no warning",
        ),
    ]);
}

#[test]
fn forbidden_characters_are_dropped() {
    check(&[
        (
            b"<a b='x\x08y'>x\x08\0y<![CDATA[\x1Bz]]></a>",
            "<a b='xy'> 'xyz' </a>",
            "dropped",
        ),
        (
            b"<a b='x&#8;y'>x&#8;&#xFFFF;\xEF\xBF\xBEy</a>",
            "<a b='xy'> 'xy' </a>",
            "dropped",
        ),
        (
            b"<a b='&#55357;&#56832;'>&#55357;&#56832;&#55357;x&#56832;</a>",
            "<a b='😀'> '😀x' </a>",
            "surrogate",
        ),
    ]);
}

#[test]
fn wrong_encodings_are_worked_around() {
    check(&[
        (b"<a>\xAB\xA0dou\xE9\xA0\xBB \x84Fu\xDF\x93</a>", "<a> '«\u{A0}doué\u{A0}» „Fuß“' </a>", "windows-1252"),
        (b"<a>caf\xE9</a>", "<a> 'café' </a>", "windows-1252"),
        (b"<?xml version='1.0' encoding='UTF-8'?><a>\xC3\xA9 caf\xE9 \xE2\x82\xAC</a>", "<a> 'é café €' </a>", "windows-1252"),
        (b"<a>caf\xE9 \xE2\x82\xAC</a>", "<a> 'café €' </a>", "windows-1252"),
        (b"<?xml version='1.0' encoding='ISO-8859-1'?><a>\x93\xE9\x94</a>", "<a> '“é”' </a>", "windows-1252"),
        (b"<?xml version='1.0' encoding='ISO-8859-1'?><a>\xC3\xA9 it\xE2\x80\x99s</a>", "<a> 'é it’s' </a>", "read as UTF-8"),
        (b"<?xml version='1.0' encoding='ISO-8859-1'?><a>CAF\xC9\x94 \x93</a>", "<a> 'CAFÉ” “' </a>", "windows-1252"),
        (b"<?xml version='1.0' encoding='ISO-8859-1'?><a>\xC3\xA9</a>", "<a> 'Ã©' </a>", "no warning"),
        ("<?xml version='1.0' encoding='GB2312'?><a>中文新闻网</a>".as_bytes(), "<a> '中文新闻网' </a>", "read as UTF-8"),
        (b"<?xml version='1.0' encoding='gb18030'?><a>\x81\x30 x</a>", "<a> '\u{FFFD}0 x' </a>", "replaced"),
        (b"\xEF\xBB\xBF<?xml version='1.0' encoding='ISO-8859-1'?><a>\xC3\xA9</a>", "<a> 'é' </a>", "does not fit"),
        (b"\0<?xml version='1.0'?><a/>", "<a> </a>", "before the root"),
        (b"\0\0\0\0\0<a/>", "<a> </a>", "before the root"),
        (b"<?xml version='1.0' encoding='US-ASCII'?><a>\xC3\xA9</a>", "<a> 'é' </a>", "US-ASCII"),
        (b"<?xml version='1.0' encoding='x'?><a>caf\xE9</a>", "<a> 'café' </a>", "unknown encoding"),
        (b"<?xml version='1.0' encoding='UTF-16'?><a>\xC3\xA9</a>", "<a> 'é' </a>", "does not fit"),
        (b"<?xml version='1.0' encoding='Shift_JIS'?><a>\x95</a>", "<a> '\u{FFFD}' </a>", "replaced"),
        (b"<a>\xCD\xEE\xE2\xEE\xF1\xF2\xE8 \xED\xE0\xF3\xEA\xE8 \xE8 \xF2\xE5\xF5\xED\xE8\xEA\xE8</a>", "<a> 'Новости науки и техники' </a>", "detected"),
    ]);
}

#[test]
fn tags_are_balanced_and_later_siblings_stay_siblings() {
    check(&[
        (
            b"<r><p>a<br>b</p><p/></r>",
            "<r> <p> 'a' <br> </br> 'b' </p> <p> </p> </r>",
            "without an end tag",
        ),
        (
            b"<r><p><img src=x>a<BR><i>b</i></r>",
            "<r> <p> <img src='x'> </img> 'a' <BR> </BR> <i> 'b' </i> </p> </r>",
            "without quotes",
        ),
        (
            b"<r><img>a<!--</r>--><br k='>'/></img><p><p/></p></r>",
            "<r> <img> 'a' <br k='>'> </br> </img> <p> <p> </p> </p> </r>",
            "no warning",
        ),
        (
            b"<r><li>a<li>b<li>c</li></r>",
            "<r> <li> 'a' </li> <li> 'b' </li> <li> 'c' </li> </r>",
            "without an end tag",
        ),
        (
            b"<r><item><t/><item><t/></item></r>",
            "<r> <item> <t> </t> </item> <item> <t> </t> </item> </r>",
            "without an end tag",
        ),
        (
            b"<r><title>a</titel><link/></r>",
            "<r> <title> 'a' </title> <link> </link> </r>",
            "malformed end tag",
        ),
        (
            b"<r><p>a</i>b</p><p/></r>",
            "<r> <p> 'ab' </p> <p> </p> </r>",
            "without a start tag",
        ),
        (
            b"<r><b><i>x</b></i><p/></r>",
            "<r> <b> <i> 'x' </i> </b> <p> </p> </r>",
            "without an end tag",
        ),
        (
            b"<r><p>a</P><p>b</ p x></r>",
            "<r> <p> 'a' </p> <p> 'b' </p> </r>",
            "malformed end tag",
        ),
        (
            b"<!DOCTYPE r [<!ENTITY e '<b></r>'>]><r>&e;x</r>",
            "<r> <b> </b> 'x' </r>",
            "without a start tag",
        ),
    ]);
}

#[test]
fn loose_attributes_and_names_are_accepted() {
    check(&[
        (
            b"<a href=x/y?z=1 b=2/>",
            "<a href='x/y?z=1' b='2'> </a>",
            "without quotes",
        ),
        (
            b"<a b c='1'd='2'/>",
            "<a b='' c='1' d='2'> </a>",
            "without a value",
        ),
        (
            b"<a b='the 'best' one' c='1'/>",
            "<a b='the 'best' one' c='1'> </a>",
            "quote inside",
        ),
        (b"<a b='1' b='2'/>", "<a b='1'> </a>", "repeated"),
        (
            b"<r><a b=\"x>t</a><c d=\"1\"/></r>",
            "<r> <a b='x'> 't' </a> <c d='1'> </c> </r>",
            "closing quote",
        ),
        (
            b"<r><a b='1'<c/></a></r>",
            "<r> <a b='1'> <c> </c> </a> </r>",
            "without '>'",
        ),
        (
            b"<p:a q:b='1'/>",
            "<p:a q:b='1'> </p:a>",
            "undeclared prefix",
        ),
        (b"<a xmlns:p=''/>", "<a> </a>", "namespace declaration"),
    ]);
}

#[test]
fn a_section_or_comment_without_an_end_does_not_swallow_what_follows() {
    check(&[
        (
            b"<r><a><![CDATA[<x></a><b/></r>",
            "<r> <a> '<x>' </a> <b> </b> </r>",
            "CDATA",
        ),
        (
            b"<r><a><![CDATA[x]></a><b><![CDATA[y]]></b></r>",
            "<r> <a> 'x]>' </a> <b> 'y' </b> </r>",
            "CDATA",
        ),
        (
            b"<r><a><![CDATA[<a></a>]]> </a></r>",
            "<r> <a> '<a></a> ' </a> </r>",
            "no warning",
        ),
        (
            b"<a><![cdata[<x>]]><![ CDATA [&]]><!CDATA[y]]></a>",
            "<a> '<x>&y' </a>",
            "misspelled",
        ),
        (
            b"<r><a>x<!-- y</a><b/></r>",
            "<r> <a> 'x<!-- y' </a> <b> </b> </r>",
            "'<'",
        ),
        (
            b"<r><a><!--x</a><b/><!--y--></r>",
            "<r> <a> '<!--x' </a> <b> </b> </r>",
            "'<'",
        ),
        (
            b"<r>x<?xml:namespace prefix = o /><?php y <b/></r>",
            "<r> 'x<?php y ' <b> </b> </r>",
            "skipped",
        ),
    ]);
}

#[test]
fn a_new_kind_of_repair_is_recorded_past_the_cap() {
    let document = [b"<a>", &b"&nbsp;".repeat(200)[..], b"\xE9 & \xE9 &"].concat();
    let warnings = Trace::checked(document, content).warnings;
    let kinds = ["windows-1252", "'&'", "cut off"];
    assert_eq!(warnings.len(), 100 + kinds.len());
    for (warning, kind) in warnings[100..].iter().zip(kinds) {
        assert!(warning.message.contains(kind), "{warning:?}");
    }
}

#[test]
fn looking_ahead_stays_within_the_limit_on_a_token() {
    let limited = |parser: &mut Parser| {
        content(parser);
        parser.limits_mut().token = 600;
    };
    let text = "x".repeat(3000);
    let document = format!("<r><img>{text}</img><![CDATA[</r>{text}]]></r>");
    let trace = Trace::checked(document, limited);
    assert_eq!((trace.error, trace.warnings), (None, vec![]));
}

#[test]
fn what_came_before_a_cut_is_kept() {
    check(&[
        (b"<a><b>text", "<a> <b> 'text' </b> </a>", "cut off"),
        (b"<a>text<b c='d", "<a> 'text' </a>", "cut off"),
        (b"<a>text</", "<a> 'text' </a>", "cut off"),
        (b"<a>text\xE2\x82", "<a> 'text' </a>", "cut off"),
        (b"<a><![CDATA[text]", "<a> 'text]' </a>", "CDATA"),
    ]);
}

#[test]
fn a_change_of_encoding_and_a_repair_at_the_same_byte_are_both_recorded() {
    let start = b"<?xml version='1.0' encoding='ascii'?><a>caf\xE9 ";
    let long = [start, " ".repeat(9000).as_bytes(), b"</a>"].concat();
    let after_utf8 = ["’".as_bytes(), start, b"</a>"].concat();
    for (document, repairs) in [(long, 2), (after_utf8, 3)] {
        let warnings = Trace::checked(document, content).warnings;
        assert_eq!(warnings.len(), repairs, "{warnings:?}");
        assert!(warnings[repairs - 2].message.contains("US-ASCII"));
        assert!(warnings[repairs - 1].message.contains("not UTF-8"));
    }
}

#[test]
fn warnings_have_positions_and_are_capped() {
    let trace = Trace::checked(format!("<a>\n{}</a>", "& ".repeat(500)), content);
    assert_eq!(trace.warnings.len(), 100);
    assert_eq!(
        (
            trace.warnings[2].position.line,
            trace.warnings[2].position.column
        ),
        (2, 5)
    );
    assert_eq!(trace.events[1].0.matches('&').count(), 500);
}

#[test]
fn input_without_an_element_is_still_an_error() {
    for document in ["", "{\"json\": 1}", "<!-- only"] {
        assert_eq!(
            Trace::checked(document, content).error.unwrap().kind,
            ErrorKind::NoElement
        );
    }
}
