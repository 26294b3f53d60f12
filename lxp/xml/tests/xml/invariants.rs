//! What must hold for any input at all. The property tests and the fuzz targets both check it.

use perilune_xml::{ErrorKind, Kind, Kinds, is_char};

use crate::trace::{Setup, Trace, namespaces, recovering, strict};

/// Cuts a document into chunks whose sizes go round this list.
fn chunks<'a>(mut rest: &'a [u8], sizes: &[usize]) -> impl Iterator<Item = &'a [u8]> {
    sizes.iter().cycle().map_while(move |&size| {
        (!rest.is_empty()).then(|| rest.split_off(..size.min(rest.len())))?
    })
}

/// Compares two traces, and shows only their first difference.
#[track_caller]
fn assert_same(a: &Trace, b: &Trace, document: &[u8]) {
    let shown = document.escape_ascii();
    for index in 0..a.events.len().max(b.events.len()) {
        assert_eq!(a.events.get(index), b.events.get(index), "{shown}");
    }
    for index in 0..a.warnings.len().max(b.warnings.len()) {
        assert_eq!(a.warnings.get(index), b.warnings.get(index), "{shown}");
    }
    assert_eq!(a.error, b.error, "{shown}");
}

fn whole_and_split(document: &[u8], sizes: &[usize], setup: Setup) -> Trace {
    let whole = Trace::of(document, setup, usize::MAX);
    let split = Trace::of_chunks(chunks(document, sizes), setup);
    assert_same(&whole, &split, document);
    whole
}

/// Neither the chunks nor the events wanted change what the strict parser finds.
pub fn check_strict(document: &[u8], sizes: &[usize]) {
    let mut joined = whole_and_split(document, sizes, namespaces);
    // The fast path takes namespace declarations only if they need no events.
    let undeclared: Setup = |parser| {
        namespaces(parser);
        parser.set_wanted(
            Kinds::PARSED
                .without(Kind::StartNamespace)
                .without(Kind::EndNamespace),
        );
    };
    let mut undeclared = Trace::of_chunks(chunks(document, sizes), undeclared);
    for trace in [&mut joined, &mut undeclared] {
        let is_tag = |kind| matches!(kind, Kind::StartElement | Kind::EndElement);
        trace.events.retain(|event| is_tag(event.3));
    }
    assert_same(&undeclared, &joined, document);
    let full = whole_and_split(document, sizes, strict);
    let silent = Trace::of(
        document,
        |parser| parser.set_wanted(Kinds::NONE),
        usize::MAX,
    );
    assert_eq!(silent.error, full.error, "{}", document.escape_ascii());
    // Wanting raw text turns the fast path off.
    let careful: Setup = |parser| parser.set_wanted(Kinds::PARSED.with(Kind::Default));
    let mut careful = Trace::of(document, careful, usize::MAX);
    careful.events.retain(|event| event.3 != Kind::Default);
    assert_same(&careful, &full, document);
}

/// Recovery ends, balances its events, gives only legal characters, warns of whatever the strict
/// parser refuses, and changes nothing in what that accepts.
pub fn check_recovery(document: &[u8], sizes: &[usize]) {
    let shown = document.escape_ascii();
    let recovered = whole_and_split(document, sizes, recovering);
    let strict = Trace::of(document, namespaces, usize::MAX);
    let reread = |warning: &perilune_xml::Warning| warning.message.starts_with("ISO-8859-1");
    if strict.error.is_some() {
        assert!(
            recovered.error.is_some() || !recovered.warnings.is_empty(),
            "{shown}"
        );
    } else if !recovered
        .warnings
        .iter()
        .any(|warning| reread(warning) || warning.message.starts_with("HTML"))
    {
        assert_same(&recovered, &strict, document);
    }
    // The usual settings have a path of their own, which wanting no text turns off.
    let mut usual = whole_and_split(document, sizes, |parser| parser.set_recover(true));
    let untexted: Setup = |parser| {
        parser.set_recover(true);
        parser.set_wanted(Kinds::PARSED.without(Kind::Text));
    };
    usual.events.retain(|event| event.3 != Kind::Text);
    assert_same(&usual, &Trace::of(document, untexted, usize::MAX), document);
    let mut open = Vec::new();
    for (event, .., kind) in &recovered.events {
        assert!(event.chars().all(is_char), "{event:?} in {shown}");
        if *kind == Kind::StartElement {
            open.push(&event[1..]);
        } else if *kind == Kind::EndElement {
            let name = &event[2..event.len() - 1];
            assert!(
                open.pop().is_some_and(|start| start.starts_with(name)),
                "{event} in {shown}"
            );
        }
    }
    match recovered.error.map(|error| error.kind) {
        None => assert!(open.is_empty(), "{shown}"),
        Some(ErrorKind::NoElement | ErrorKind::PartialCharacter | ErrorKind::UnclosedToken) => {
            assert!(
                !recovered
                    .events
                    .iter()
                    .any(|event| event.3 == Kind::StartElement),
                "{shown}"
            );
        }
        Some(kind) => assert!(kind.message().starts_with("limit"), "{kind:?} in {shown}"),
    }
}

/// Chunk sizes that vary with the document, so that a fuzzer's whole input can be the document.
pub fn chunk_sizes_from(document: &[u8]) -> [usize; 3] {
    let sum = document
        .iter()
        .map(|&byte| usize::from(byte))
        .sum::<usize>();
    [1 + sum % 3, 1 + sum % 7, 1 + sum % 64 * (sum % 2)]
}
