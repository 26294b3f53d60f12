//! Limits, and input that is shaped to exhaust time, memory or the stack.

use perilune_xml::{ErrorKind, Kind, Kinds, Limits, Parser};

use crate::trace::{Setup, namespaces, recovering, strict};

fn outcome(
    document: &str,
    setup: Setup,
    limit: impl Fn(&mut Limits),
    chunk: usize,
) -> Option<ErrorKind> {
    let mut parser = Parser::new();
    setup(&mut parser);
    parser.set_wanted(Kinds::NONE);
    limit(parser.limits_mut());
    for chunk in document.as_bytes().chunks(chunk) {
        parser.feed(chunk);
        if let Err(error) = parser.advance() {
            return Some(error.kind);
        }
    }
    parser.finish();
    parser.advance().err().map(|error| error.kind)
}

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn nested(depth: usize) -> String {
    "<a>".repeat(depth) + &"</a>".repeat(depth)
}

fn attributes(count: usize) -> String {
    format!("<r><a{}/></r>", numbered(count, |n| format!(" a{n}=''")))
}

fn model(depth: usize) -> String {
    format!(
        "<!DOCTYPE a [<!ELEMENT a {}b{}>]><a/>",
        "(".repeat(depth),
        ")".repeat(depth)
    )
}

fn entity_chain(depth: usize, root: &str) -> String {
    let chain = numbered(depth - 1, |n| format!("<!ENTITY e{n} '&e{};'>", n + 1));
    format!("<!DOCTYPE a [{chain}<!ENTITY e{} 'x'>]>{root}", depth - 1)
}

#[test]
fn each_limit_holds_exactly_at_its_boundary_also_in_recovery() {
    type Case = (fn(usize) -> String, fn(&mut Limits), ErrorKind);
    let cases: [Case; 6] = [
        (nested, |limits| limits.depth = 9, ErrorKind::DepthLimit),
        (
            attributes,
            |limits| limits.attributes = 9,
            ErrorKind::AttributeLimit,
        ),
        (
            model,
            |limits| limits.nesting = 9,
            ErrorKind::ModelDepthLimit,
        ),
        (
            |n| entity_chain(n, "<a>&e0;</a>"),
            |limits| limits.nesting = 9,
            ErrorKind::EntityDepthLimit,
        ),
        (
            |n| entity_chain(n, "<a b='&e0;'/>"),
            |limits| limits.nesting = 9,
            ErrorKind::EntityDepthLimit,
        ),
        (
            |n| format!("<{}/>", "a".repeat(n - 2)),
            |limits| limits.token = 9,
            ErrorKind::TokenLimit,
        ),
    ];
    for (document, limit, kind) in cases {
        for setup in [strict, recovering] {
            assert_eq!(outcome(&document(9), setup, limit, 1), None, "{kind:?}");
            assert_eq!(outcome(&document(10), setup, limit, 1), Some(kind));
        }
    }
    assert_eq!(
        outcome(&attributes(10), strict, |limits| limits.attributes = 9, 999),
        Some(ErrorKind::AttributeLimit)
    );
}

#[test]
fn every_way_to_amplify_the_input_is_guarded() {
    let laughs = numbered(12, |n| {
        format!("<!ENTITY e{} '{}'>", n + 1, format!("&e{n};").repeat(10))
    });
    let (long, many) = ("x".repeat(10_000), "<b/>".repeat(1000));
    let documents = [
        format!("<!DOCTYPE a [<!ENTITY e0 'ha'>{laughs}]><a>&e12;</a>"),
        format!("<!DOCTYPE a [<!ENTITY e0 ''>{laughs}]><a b='&e12;'/>"),
        format!("<!DOCTYPE a [<!ENTITY e0 ''>{laughs}<!ATTLIST a b CDATA '&e12;'>]><a/>"),
        format!(
            "<!DOCTYPE a [<!ENTITY e '{long}'>]><a>{}</a>",
            "&e;".repeat(1000)
        ),
        format!("<!DOCTYPE a [<!ATTLIST b c CDATA '{long}'>]><a>{many}</a>"),
        format!("<a xmlns='{long}'>{many}</a>"),
    ];
    for document in documents {
        for setup in [namespaces, recovering] {
            let found = outcome(
                &document,
                setup,
                |limits| limits.amplification_threshold = 1 << 16,
                4096,
            );
            assert_eq!(found, Some(ErrorKind::Amplification), "{}", &document[..60]);
        }
    }
}

#[test]
fn a_subparsers_chunk_is_counted_before_any_of_it_is_reported() {
    let mut parser = Parser::new();
    parser.set_wanted(Kinds::CONTENT.with(Kind::ExternalEntityRef));
    parser.feed(b"<!DOCTYPE a [<!ENTITY e SYSTEM 'e'>]><a>&e;</a>");
    while parser.advance().unwrap().unwrap() != Kind::ExternalEntityRef {}
    let mut inner = parser.subparser().unwrap();
    inner.feed(b"<b>");
    assert_eq!(inner.advance(), Ok(Some(Kind::StartElement)));
    assert_eq!(inner.advance(), Ok(None));
    inner.limits_mut().amplification_threshold = 1000;
    inner.feed("<c/>".repeat(10_000).as_bytes());
    let message = inner.advance().unwrap_err().message();
    assert!(message.contains("amplification"), "{message}");
}

#[test]
fn a_subparser_counts_towards_the_limits_of_its_document() {
    let cases = [
        ("x".repeat(10_000), ErrorKind::Amplification),
        (nested(3), ErrorKind::DepthLimit),
    ];
    for (entity, kind) in cases {
        let mut parser = Parser::new();
        (
            parser.limits_mut().amplification_threshold,
            parser.limits_mut().depth,
        ) = (1000, 3);
        parser.set_wanted(Kinds::of(&[Kind::ExternalEntityRef]));
        parser.feed(b"<!DOCTYPE a [<!ENTITY x SYSTEM 's'>]><a>&x;");
        parser.advance().unwrap();
        let mut inner = parser.subparser().unwrap();
        inner.feed(entity.as_bytes());
        assert_eq!(inner.advance().unwrap_err().kind, kind);
    }
}

#[test]
fn no_depth_of_input_touches_the_stack() {
    let documents = [
        nested(50_000),
        model(20_000),
        entity_chain(10_000, "<a b='&e0;'>&e0;</a>"),
    ];
    let parse_all = move || {
        documents.map(|document| {
            outcome(
                &document,
                namespaces,
                |limits| limits.nesting = 1 << 20,
                1 << 16,
            )
        })
    };
    let thread = std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(parse_all);
    assert_eq!(thread.unwrap().join().unwrap(), [None; 3]);
}

/// At these sizes, work that grew with the square of the input would take many minutes.
#[test]
fn huge_tokens_and_long_lists_are_accepted_in_tiny_chunks() {
    let long = "x".repeat(300_000);
    let documents = [
        format!("<a b='{}'/>", ">\"".repeat(150_000)),
        format!("<a><!--{}--></a>", "->".repeat(150_000)),
        format!("<?p {long}?><{long}/>"),
        format!("<!DOCTYPE {long} [<!ENTITY e '{long}'>]><a/>"),
        attributes(30_000),
        format!(
            "<a{}/>",
            numbered(15_000, |n| format!(" xmlns:p{n}='u{n}' p{n}:a=''"))
        ),
    ];
    for document in documents {
        assert_eq!(
            outcome(&document, namespaces, |_| {}, 5),
            None,
            "{}",
            &document[..40]
        );
    }
}

#[test]
fn long_runs_of_faults_are_repaired() {
    let runs = [
        "<a>",
        "</b>",
        "<a></b>",
        "<!--",
        "<?a ",
        "<a b=\"",
        "<a b='<",
        "&a",
        "\u{1}",
        "<a b=c ",
        "<br>",
        "<li>",
        "<a><![CDATA[</a>",
        "<a><!--</a>",
        "<a b=''''",
    ];
    for run in runs {
        let document = format!("<r>{}", run.repeat(40_000));
        assert_eq!(outcome(&document, recovering, |_| {}, 50), None, "{run}");
    }
    for run in ["<b ", "<?a ", "<!a '", "<b/><?xml ?>"] {
        let document = format!("{}<r/>", run.repeat(40_000));
        assert_eq!(outcome(&document, recovering, |_| {}, 50), None, "{run}");
    }
}
