//! Tells an author's name from their email address.

use crate::Person;
use crate::url::strip_prefix;

/// Reads `jo@example.org (Jo)`, `Jo <jo@example.org>`, `Jo (mailto:jo@example.org)`, or either alone.
pub(crate) fn parse(text: &str) -> Person {
    let mut words = text.split(|c: char| c.is_whitespace() || "<>()[],;\"".contains(c));
    let Some((word, email)) = words.find_map(|word| Some((word, address(word)?))) else {
        return Person {
            name: filled(text),
            email: None,
        };
    };
    let (before, after) = text.split_once(word).unwrap_or_default();
    let is_padding = |c: char| c.is_whitespace() || ",;:-|".contains(c);
    let before = before.trim_end_matches(|c| is_padding(c) || "<([".contains(c));
    let after = after.trim_start_matches(|c| is_padding(c) || ">)]".contains(c));
    let rest = format!("{before} {after}");
    let name = [('(', ')'), ('<', '>'), ('[', ']'), ('"', '"')]
        .iter()
        .fold(rest.trim(), |name, &(open, close)| {
            name.strip_prefix(open)
                .and_then(|name| name.strip_suffix(close))
                .unwrap_or(name)
        });
    Person {
        name: filled(name).filter(|name| name != email),
        email: Some(email.to_owned()),
    }
}

/// The address that this word is. A handle such as `@jo@example.org`, or a URL, is none.
pub(crate) fn address(word: &str) -> Option<&str> {
    let word = strip_prefix(word, "mailto:").unwrap_or(word);
    let (user, domain) = word.split_once('@')?;
    let is_address = !user.is_empty() && domain.contains('.') && !domain.contains('@');
    (is_address && !word.contains(['/', ':'])).then_some(word)
}

fn filled(text: &str) -> Option<String> {
    Some(text.trim())
        .filter(|text| !text.is_empty())
        .map(str::to_owned)
}
