//! Faults get Expat's message, line, column and position.

use perilune_xml::{Kind, Parser};

use crate::trace::{Setup, Trace, namespaces, strict};

const INVALID: &str = "not well-formed (invalid token)";

/// Each case is a one-line ASCII document with a `^` before the place of its fault.
#[track_caller]
fn check(setup: Setup, cases: &[(&str, &[&str])]) {
    for (message, documents) in cases {
        for marked in *documents {
            let column = marked.find('^').unwrap() as u64 + 1;
            let error = Trace::checked(marked.replace('^', ""), setup).error;
            let found =
                error.map(|error| (error.message(), error.position.column, error.position.byte));
            assert_eq!(found, Some((*message, column, column)), "{marked}");
        }
    }
}

#[test]
fn faults_in_content() {
    check(
        strict,
        &[
            (
                INVALID,
                &[
                    "<a>^\u{1}</a>",
                    "<a>^\0</a>",
                    "<a>^\u{FFFF}</a>",
                    "<a>]]^></a>",
                    "<a>&^ </a>",
                    "<a>&b^ </a>",
                    "<a>&#^X1;</a>",
                    "<a><^1/></a>",
                    "<a b^></a>",
                    "<a b=^c/>",
                    "<a b='^<'/>",
                    "<a b='1'^c='2'/>",
                    "<a/^ >",
                    "<a></a ^b>",
                    "<a><!--x--^y--></a>",
                    "<a><![CDAT^X[]]></a>",
                    "<a><?XML^ x?></a>",
                    "<a><!^DOCTYPE a></a>",
                ],
            ),
            ("no element found", &[" ^", "<a>^", "<a>]]^", "<a>^\r"]),
            (
                "unclosed token",
                &["^<a", "<a>^&am", "<a>^<!-- x", "<a/>^<!--"],
            ),
            (
                "unclosed CDATA section",
                &["<a><![CDATA[x^", "<a><![CDATA[x^]]"],
            ),
            (
                "mismatched tag",
                &["<a></^b>", "<a><bc></^b></a>", "<a><b></^bc></a>"],
            ),
            (
                "duplicate attribute",
                &["<a b='1' ^b='2'/>", "<r><a b='' c='' ^b=''/></r>"],
            ),
            ("junk after document element", &["<a/>^<b/>", "<a/> ^x"]),
            ("undefined entity", &["<a>^&e;</a>", "^<a b='&e;'/>"]),
            (
                "reference to invalid character number",
                &[
                    "<a>^&#0;</a>",
                    "<a b='^&#xD800;'/>",
                    "<a>^&#99999999999;</a>",
                ],
            ),
        ],
    );
}

#[test]
fn faults_in_the_prolog() {
    check(
        strict,
        &[
            (
                "XML or text declaration not at start of entity",
                &[" ^<?xml version='1.0'?><a/>", "<a>^<?xml?></a>"],
            ),
            (
                "XML declaration not well-formed",
                &[
                    "<?xml^?><a/>",
                    "<?xml ^encoding='a'?>",
                    "<?xml version='1.0' standalone='^x'?>",
                ],
            ),
            (
                "unknown encoding",
                &["<?xml version='1.0' encoding='^x'?><a/>"],
            ),
            (
                "encoding specified in XML declaration is incorrect",
                &["<?xml version='1.0' encoding='^UTF-16'?><a/>"],
            ),
            (
                "syntax error",
                &[
                    "^text <a/>",
                    "<!DOCTYPE a>^<!DOCTYPE a>",
                    "<!DOCTYPE a [<!ELEMENT a (b|c^,d)>]>",
                    "<!DOCTYPE a [<!ELEMENT a (#PCDATA|b^)>]>",
                    "<!DOCTYPE a [<!ATTLIST a b ^TEXT #IMPLIED>]>",
                    "<!DOCTYPE a [^<![INCLUDE[]]>]>",
                ],
            ),
            (
                "illegal character(s) in public id",
                &["<!DOCTYPE a PUBLIC '^{' 's'>"],
            ),
            (
                "illegal parameter entity reference",
                &[
                    "<!DOCTYPE a [<!ENTITY e '^%p;'>]>",
                    "<!DOCTYPE a [<!ELEMENT a ^%p;>]>",
                ],
            ),
        ],
    );
}

#[test]
fn faults_in_entities() {
    check(
        strict,
        &[
            (
                "recursive entity reference",
                &[
                    "<!DOCTYPE a [<!ENTITY e '&e;'>]><a>^&e;</a>",
                    "<!DOCTYPE a [<!ENTITY e '&e;'>]>^<a b='&e;'/>",
                ],
            ),
            (
                "asynchronous entity",
                &[
                    "<!DOCTYPE a [<!ENTITY e '<b>'>]><a>^&e;</b></a>",
                    "<!DOCTYPE a [<!ENTITY e '</b>'>]><a><b>^&e;</a>",
                ],
            ),
            (
                "reference to binary entity",
                &["<!DOCTYPE a [<!ENTITY e SYSTEM 's' NDATA n>]><a>^&e;</a>"],
            ),
            (
                "reference to external entity in attribute",
                &["<!DOCTYPE a [<!ENTITY e SYSTEM 's'>]><a b='^&e;'/>"],
            ),
            (INVALID, &["<!DOCTYPE a [<!ENTITY e '<'>]>^<a b='&e;'/>"]),
            (
                "undefined entity",
                &["<?xml version='1.0' standalone='yes'?><!DOCTYPE a SYSTEM 's'><a>^&e;</a>"],
            ),
        ],
    );
}

#[test]
fn faults_in_namespaces() {
    check(
        namespaces,
        &[
            (
                INVALID,
                &[
                    "<^:a/>",
                    "<a:^/>",
                    "<r><a:b^:c/></r>",
                    "<r><a b:^1=''/></r>",
                    "<?a^:b?>",
                ],
            ),
            (
                "unbound prefix",
                &[
                    "^<p:a/>",
                    "<r>^<a p:b=''/></r>",
                    "<r><a xmlns:p='u'/>^<p:a/></r>",
                ],
            ),
            ("must not undeclare prefix", &["^<a xmlns:p=''/>"]),
            (
                "duplicate attribute",
                &["<r xmlns:p='u' xmlns:q='u'>^<a p:b='' q:b=''/></r>"],
            ),
            (
                "reserved prefix (xml) must not be undeclared or bound to another namespace name",
                &["^<a xmlns:xml='u'/>"],
            ),
            (
                "reserved prefix (xmlns) must not be declared or undeclared",
                &["^<a xmlns:xmlns='u'/>"],
            ),
            (
                "prefix must not be bound to one of the reserved namespace names",
                &["^<a xmlns='http://www.w3.org/2000/xmlns/'/>"],
            ),
            ("syntax error", &["^<a xmlns='u|v'/>"]),
        ],
    );
}

#[test]
fn a_fault_comes_after_all_that_came_before_it() {
    let cases: [(&[u8], &str); 11] = [
        (
            b"<a>\r\n\xC3\xA9\r<b/>x]]>",
            "<a> '\né\n' <b> </b> 'x' !not well-formed (invalid token) 3:8:16",
        ),
        (
            b"<a>x\xE9</a>",
            "<a> 'x' !not well-formed (invalid token) 1:5:5",
        ),
        (b"<a>x\xE2\x82", "<a> 'x' !partial character 1:5:5"),
        (
            b"<a xmlns='u' b='' b=''>",
            "ns(-,u) !duplicate attribute 1:19:19",
        ),
        (b"<a>\r\xE2", "<a> '\n' !partial character 2:1:5"),
        (b"<a/>\r\xE2", "<a> </a> !partial character 2:1:6"),
        (
            b"<a><![CDATA[]\xE2",
            "<a> StartCdata ']' !partial character 1:14:14",
        ),
        (
            b"<\0a\0/\0>\0<\0\x98\0",
            "<a> </a> !not well-formed (invalid token) 1:6:11",
        ),
        (b"<\0!\0\xC9\0 \0", "!syntax error 1:1:1"),
        (b"<\0a\0>\0\r\0", "<a> '\n' !no element found 2:1:9"),
        (b"", "!no element found 1:1:0"),
    ];
    for (document, expected) in cases {
        assert_eq!(Trace::checked(document, namespaces).summary(), expected);
    }
}

#[test]
fn a_character_that_is_cut_off_is_partial_only_where_one_could_stand() {
    let partial = ["<a ", "<a b", "<a b='", "<a></a", "<a>&", "<a><!--", "<a/>"];
    let invalid = [
        "<a/", "<a b=", "<a b=''", "<a></a ", "<a>&#", "<a><!", "<a><?a?", "<!D",
    ];
    for (message, starts) in [("partial character", &partial[..]), (INVALID, &invalid)] {
        for start in starts {
            let error = Trace::checked([start.as_bytes(), b"\xE2\x82"].concat(), strict).error;
            assert_eq!(error.unwrap().message(), message, "{start}");
        }
    }
    for start in [&b"\0"[..], b"\xFF", b"\xEF\xBB"] {
        assert_eq!(
            Trace::checked(start, strict).summary(),
            "!unclosed token 1:1:1"
        );
    }
}

#[test]
fn faults_in_an_external_entity() {
    let cases = [
        ("x\0y", "'x' !not well-formed (invalid token) 1:2:2"),
        ("<b>\r", "<b> '\n' !asynchronous entity 1:4:4"),
        (
            "<?xml version='1.0' ?>",
            "!text declaration not well-formed 1:20:20",
        ),
    ];
    for (entity, expected) in cases {
        let mut parser = Parser::new();
        parser.feed(b"<!DOCTYPE a [<!ENTITY x SYSTEM 's'>]><a>&x;");
        while parser.advance().unwrap().unwrap() != Kind::ExternalEntityRef {}
        let (mut inner, mut trace) = (parser.subparser().unwrap(), Trace::default());
        inner.feed(entity.as_bytes());
        inner.finish();
        trace.drain(&mut inner);
        assert_eq!(trace.summary(), expected);
    }
}
