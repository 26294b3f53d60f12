//! The events of well-formed documents.

use perilune_xml::{Event, Kind, Kinds, Parser, TextMode};

use crate::trace::{Setup, Trace, namespaces, strict};

#[track_caller]
fn check(setup: Setup, cases: &[(&str, &str)]) {
    for (document, expected) in cases {
        assert_eq!(
            Trace::checked(document, setup).summary(),
            *expected,
            "{document}"
        );
    }
}

#[test]
fn content_is_reported_with_references_and_line_ends_replaced() {
    check(
        strict,
        &[
            ("<a/>", "<a> </a>"),
            ("<a b = '1'\n c=\"'\" ></a >", "<a b='1' c='''> </a>"),
            ("<a>x&amp;&#65;&#x1F600;]]y]</a>", "<a> 'x&A😀]]y]' </a>"),
            ("<a>1\r\n2\r3\n&#13;</a>", "<a> '1\n2\n3\n\r' </a>"),
            ("<a b='1\r\n2\t3&#10;&lt;'/>", "<a b='1 2 3\n<'> </a>"),
            (
                "<a><![CDATA[<&]]]\r\n]]></a>",
                "<a> StartCdata '<&]]]\n' EndCdata </a>",
            ),
            (
                "<!--a-b\r\n--><a><?p  d?e\r?></a><?q?>",
                "comment(a-b\n) <a> pi(p,d?e\n) </a> pi(q,)",
            ),
            (
                "<?xml version='1.0' standalone='no'?><a/>",
                "xml(1.0,-,Some(false)) <a> </a>",
            ),
            ("<?xml-stylesheet x?><a/>", "pi(xml-stylesheet,x) <a> </a>"),
            ("<ș ក='1' a:b:c='2'/>", "<ș ក='1' a:b:c='2'> </ș>"),
        ],
    );
}

#[test]
fn declarations_are_reported() {
    let cases = [
        (
            "<!ELEMENT a EMPTY><!ELEMENT b ANY>",
            "element(a,Empty0) element(b,Any0)",
        ),
        ("<!ELEMENT a (#PCDATA|b)*>", "element(a,Mixed1*,b)"),
        (
            "<!ELEMENT a (b?,(c|d+)*,e)>",
            "element(a,Sequence3,b?,Choice2*,c,d+,e)",
        ),
        (
            "<!ATTLIST b c ( x | 1 ) #REQUIRED>",
            "attlist(b,c,(x|1),-,true)",
        ),
        (
            "<!ATTLIST b c NOTATION (n) #FIXED ' n '>",
            "attlist(b,c,NOTATION(n),n,true)",
        ),
        (
            "<!ENTITY e '&#65;&f;'><!ENTITY e 'again'><!ENTITY lt '&#38;#60;'>",
            "entity(e,A&f;,-,-)",
        ),
        ("<!ENTITY % p PUBLIC ' x\n y ' 's'>", "entity(%p,-,s,x y)"),
        ("<!ENTITY u SYSTEM 's' NDATA n>", "unparsed(u,s,-,n)"),
        (
            "<!NOTATION n PUBLIC 'p'><!NOTATION m SYSTEM 's'>",
            "notation(n,-,p) notation(m,s,-)",
        ),
        (
            "%p;<!ENTITY e 'ignored'><!ELEMENT a ANY>",
            "NotStandalone element(a,Any0)",
        ),
    ];
    for (subset, expected) in cases {
        let expected = format!("doctype(a,-,-,true) {expected} EndDoctype <a> </a>");
        check(
            strict,
            &[(&format!("<!DOCTYPE a [{subset}]><a/>"), &expected)],
        );
    }
}

#[test]
fn entities_and_defaults_shape_the_content() {
    let content = Kinds::CONTENT
        .with(Kind::SkippedEntity)
        .with(Kind::ExternalEntityRef);
    let cases = [
        (
            "<!ENTITY e 'x<b>&f;</b>'><!ENTITY f 'y'>",
            "<a>&e;&f;</a>",
            "<a> 'x' <b> 'y' </b> 'y' </a>",
        ),
        (
            "<!ENTITY e '&#13;&#10;'>",
            "<a b='&e;'>&e;</a>",
            "<a b='  '> '\r\n' </a>",
        ),
        (
            "<!ENTITY e SYSTEM 's'>",
            "<a>&e;</a>",
            "<a> external(s,-) </a>",
        ),
        ("%p;", "<a b='&e;'>&e;</a>", "<a b=''> skipped(e) </a>"),
        (
            "<!ATTLIST a b CDATA '1' c CDATA '2' b CDATA '3'>",
            "<a c='4'/>",
            "<a c='4' b~'1'> </a>",
        ),
        (
            "<!ATTLIST a b NMTOKENS #IMPLIED>",
            "<a b=' x  y ' c=' z '/>",
            "<a b='x y' c=' z '> </a>",
        ),
        (
            "<!ATTLIST a b NMTOKENS #IMPLIED c ID #IMPLIED d ID #IMPLIED>",
            "<a b='\tx\n\ny' c='z' d='&#32;w'/>",
            "<a b='x y' c='z' d='w'> </a>",
        ),
    ];
    for (subset, root, expected) in cases {
        let mut parser = Parser::new();
        parser.set_wanted(content);
        parser.feed(format!("<!DOCTYPE a [{subset}]>{root}").as_bytes());
        parser.set_text_mode(TextMode::Merged);
        let mut trace = Trace::default();
        trace.drain(&mut parser);
        assert_eq!(trace.summary(), expected);
    }
}

#[test]
fn names_are_joined_with_their_namespaces() {
    check(
        namespaces,
        &[
            (
                "<a xmlns='u' b='1'><c xmlns=''/><d/></a>",
                "ns(-,u) <u|a b='1'> ns(-,-) <c> </c> /ns(-) <u|d> </u|d> </u|a> /ns(-)",
            ),
            (
                "<p:a p:b='1' xmlns:p='u' xmlns:q='v'/>",
                "ns(p,u) ns(q,v) <u|a u|b='1'> </u|a> /ns(q) /ns(p)",
            ),
            (
                "<a><b xml:lang='en' xmlnsx='1'/></a>",
                "<a> <b http://www.w3.org/XML/1998/namespace|lang='en' xmlnsx='1'> </b> </a>",
            ),
        ],
    );
    let triplets: Setup = |parser| {
        namespaces(parser);
        parser.set_triplet(true);
        parser.set_wanted(Kinds::CONTENT);
    };
    check(
        triplets,
        &[(
            "<!DOCTYPE a [<!ATTLIST a xmlns:p CDATA 'u' p:d CDATA '1'>]><a xmlns='v'><p:b/></a>",
            "<v|a u|d|p~'1'> <u|b|p> </u|b|p> </v|a>",
        )],
    );
}

#[test]
fn a_prefix_means_its_innermost_declaration_among_many() {
    let many: String = (0..40).map(|n| format!(" xmlns:p{n}='u{n}'")).collect();
    let document = format!(
        "<a{many}><b xmlns:p1='x' xmlns:p30='y' p1:c='' p30:c=''/><b p1:c='' p30:c=''/></a>"
    );
    let summary = Trace::checked(document, namespaces).summary();
    assert!(
        summary.contains("<b x|c='' y|c=''>") && summary.contains("<b u1|c='' u30|c=''>"),
        "{summary}"
    );
}

#[test]
fn names_come_in_parts_without_a_separator() {
    let mut parser = Parser::new();
    parser.set_namespaces(true);
    parser.set_wanted(Kinds::CONTENT);
    parser.feed(b"<r xmlns='d' xmlns:p='u'><p:a b='1' p:c='2'/><e f='3'/></r>");
    let mut seen = Vec::new();
    while let Some(Event::StartElement(element) | Event::EndElement(element)) =
        parser.next_event().unwrap()
    {
        let attributes = (0..).map_while(|index| element.attribute_name_parts(index));
        for name in [element.name_parts()].into_iter().chain(attributes) {
            seen.push(format!(
                "{}/{}/{}",
                name.namespace.unwrap_or(""),
                name.prefix.unwrap_or(""),
                name.local
            ));
        }
    }
    assert_eq!(
        seen,
        [
            "d//r", "u/p/a", "//b", "u/p/c", "u/p/a", "d//e", "//f", "d//e", "d//r"
        ]
    );
}

#[test]
fn what_no_event_takes_is_raw_text() {
    let mut parser = Parser::new();
    parser.set_wanted(Kinds::of(&[Kind::Default, Kind::EntityDecl]));
    parser.set_expand_entities(false);
    parser.feed(b"<!DOCTYPE a [<!ENTITY e 'v'>]>\n<a>x\ny&e;<b/></a>");
    let mut trace = Trace::default();
    trace.drain(&mut parser);
    assert_eq!(
        trace.summary(),
        "`<!DOCTYPE` ` ` `a` ` ` `[` entity(e,v,-,-) `]` `>` `\n` `<a>` `x` `\n` `y` `&e;` `<b/>` `</a>`"
    );
}

#[test]
fn each_piece_has_its_position_and_byte_count() {
    let pieces: Setup = |parser| parser.set_text_mode(TextMode::Pieces);
    let trace = Trace::of(
        "<é>&amp;\r\n<e a='1'/><![CDATA[x]]></é>".as_bytes(),
        pieces,
        usize::MAX,
    );
    let found: Vec<_> = trace
        .events
        .iter()
        .map(|(_, at, count, _)| (at.line, at.column, at.byte, *count))
        .collect();
    let expected = [
        (1, 1, 1, 4),
        (1, 4, 5, 5),
        (1, 9, 10, 2),
        (2, 1, 12, 10),
        (2, 11, 22, 0),
        (2, 11, 22, 9),
        (2, 20, 31, 1),
        (2, 21, 32, 3),
        (2, 24, 35, 5),
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_subparser_shares_entities_defaults_and_namespaces() {
    let cases = [
        (
            "<?xml encoding='latin1'?>t<p:b>&e;</p:b>",
            "xml(-,latin1,None) 't' <u|b d~'1'> 'v' </u|b>",
        ),
        ("", ""),
        ("<b>", "<b> !asynchronous entity 1:4:4"),
        ("</a>", "!asynchronous entity 1:1:1"),
        ("&x;", "!recursive entity reference 1:1:1"),
        (
            "<?xml version='1.0'?>",
            "!text declaration not well-formed 1:20:20",
        ),
    ];
    let mut parser = Parser::new();
    namespaces(&mut parser);
    parser.set_base(Some(b"here"));
    parser.feed(b"<!DOCTYPE a [<!ENTITY x SYSTEM 's'><!ENTITY e 'v'><!ATTLIST p:b d CDATA '1'>]><a xmlns:p='u'>&x;");
    while parser.advance().unwrap() != Some(Kind::ExternalEntityRef) {
        assert!(parser.subparser().is_none());
    }
    assert!(
        matches!(parser.event(), Some(Event::ExternalEntityRef(id)) if id.base == Some(b"here"))
    );
    for (entity, expected) in cases {
        let (mut inner, mut trace) = (parser.subparser().unwrap(), Trace::default());
        inner.feed(entity.as_bytes());
        inner.finish();
        trace.drain(&mut inner);
        assert_eq!(
            (trace.summary().as_str(), inner.is_done()),
            (expected, !expected.contains('!'))
        );
    }
}
