//! Tells an author's name from their email address.

use crate::Person;
use crate::names::strip_prefix;
use crate::syntax::filled;

/// Reads one person, or a list in which commas or semicolons part those who have an address.
pub(crate) fn parse(text: &str) -> Vec<Person> {
    let (mut depth, mut is_quoted) = (0usize, false);
    let is_separator = |c| {
        match c {
            '"' => is_quoted = !is_quoted,
            '(' | '<' | '[' => depth += 1,
            ')' | '>' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        matches!(c, ',' | ';') && depth == 0 && !is_quoted
    };
    // Where each part with an address ends. What follows the last is still that person's.
    let (mut ends, mut end) = (Vec::new(), 0);
    for part in text.split_inclusive(is_separator) {
        end += part.len();
        ends.extend(find_address(part).map(|_| end));
    }
    ends.pop();
    let (mut persons, mut start) = (Vec::new(), 0);
    for end in ends {
        persons.push(parse_one(&text[start..end - 1]));
        start = end;
    }
    persons.push(parse_one(&text[start..]));
    persons
}

/// Reads `jo@example.org (Jo)`, `Jo <jo@example.org>`, `Jo (mailto:jo@example.org)`, or either alone.
fn parse_one(text: &str) -> Person {
    let Some((word, email)) = find_address(text) else {
        return Person {
            name: filled(text.to_owned()),
            ..Person::default()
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
                // The brackets of `(Jo) and (Al)` are not one pair.
                .filter(|inside| inside.chars().find(|&c| c == open || c == close) != Some(close))
                .unwrap_or(name)
        });
    Person {
        name: filled(name.to_owned()).filter(|name| name != email),
        email: Some(email.to_owned()),
        url: None,
    }
}

/// The first word that is an address, and that address.
fn find_address(text: &str) -> Option<(&str, &str)> {
    text.split(|c: char| c.is_whitespace() || "<>()[],;\"".contains(c))
        .find_map(|word| Some((word, address(word)?)))
}

/// The address that this word is. A handle such as `@jo@example.org`, or a URL, is none.
pub(crate) fn address(word: &str) -> Option<&str> {
    let word = strip_prefix(word, "mailto:").unwrap_or(word);
    let (user, domain) = word.split_once('@')?;
    let is_address = !user.is_empty() && domain.contains('.') && !domain.contains('@');
    (is_address && !word.contains(['/', ':'])).then_some(word)
}
