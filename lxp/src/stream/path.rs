//! Reads the paths of `lxp.select`.
//!
//! ```text
//! path      = ( ( "/" | "//" ) name predicate* )+
//! predicate = "[" "@" name ( "=" quoted )? "]"
//! name      = local | URI separator local | "{" URI "}" local
//! local     = Name | "*"
//! ```
//!
//! The last two forms of a name need a separator, and their URI may be `*`.

use perilune_xml::{Element, Name, is_name};

pub const MOST_STEPS: usize = 63;

/// One element of a path.
pub struct Step {
    pub at_any_depth: bool,
    name: NameTest,
    predicates: Vec<Predicate>,
}

/// `None` stands for any.
struct NameTest {
    /// Empty for no namespace.
    namespace: Option<Box<str>>,
    local: Option<Box<str>>,
}

/// An attribute that must be there.
struct Predicate {
    name: NameTest,
    value: Option<Box<str>>,
}

fn fits(wanted: &Option<Box<str>>, found: &str) -> bool {
    wanted.as_deref().is_none_or(|wanted| wanted == found)
}

impl NameTest {
    fn new(namespace: Option<&str>, local: &str, separator: Option<char>) -> Result<Self, String> {
        check_local(local, separator)?;
        let unless_any = |part: &str| (part != "*").then(|| part.into());
        Ok(NameTest {
            namespace: unless_any(namespace.unwrap_or(if local == "*" { "*" } else { "" })),
            local: unless_any(local),
        })
    }

    #[inline]
    fn accepts(&self, name: Name<'_>) -> bool {
        fits(&self.local, name.local) && fits(&self.namespace, name.namespace.unwrap_or(""))
    }
}

impl Step {
    #[inline]
    pub fn accepts(&self, element: Element<'_>) -> bool {
        self.name.accepts(element.name_parts())
            && self
                .predicates
                .iter()
                .all(|predicate| predicate.holds(element))
    }
}

impl Predicate {
    fn holds(&self, element: Element<'_>) -> bool {
        element.attributes().enumerate().any(|(index, attribute)| {
            fits(&self.value, attribute.value)
                && element
                    .attribute_name_parts(index)
                    .is_some_and(|name| self.name.accepts(name))
        })
    }
}

/// The steps of a path, or what is wrong with it.
pub fn parse(path: &str, separator: Option<char>) -> Result<Vec<Step>, String> {
    if !path.starts_with('/') {
        return Err(
            "a path starts with '/' or '//', as in '/rss/channel/item' or '//entry'".into(),
        );
    }
    let (mut steps, mut rest) = (Vec::new(), path);
    while let Some(after_slash) = rest.strip_prefix('/') {
        let complain = |why| format!("step {} of the path: {why}", steps.len() + 1);
        let found;
        (found, rest) = step(after_slash, separator).map_err(complain)?;
        steps.push(found);
    }
    if steps.len() > MOST_STEPS {
        return Err(format!("a path has at most {MOST_STEPS} steps"));
    }
    Ok(steps)
}

/// The step after a slash, and all that follows it.
fn step(text: &str, separator: Option<char>) -> Result<(Step, &str), String> {
    let start = text.strip_prefix('/').unwrap_or(text);
    let (name, mut rest) = name(start, &['/', '['], separator)?;
    let mut predicates = Vec::new();
    while let Some(inside) = rest.strip_prefix('[') {
        let found;
        (found, rest) = predicate(inside, separator)?.ok_or_else(|| {
            let end = inside.find(']').map_or(0, |at| inside.len() - at - 1);
            format!(
                "'{}' is neither a name nor one with [@name] or [@name='value']; a path has no \
                 other part of XPath",
                start[..start.len() - end].escape_debug()
            )
        })?;
        predicates.push(found);
    }
    if !rest.is_empty() && !rest.starts_with('/') {
        return Err("'/' or '[' must follow a predicate".into());
    }
    let step = Step {
        at_any_depth: text.starts_with('/'),
        name,
        predicates,
    };
    Ok((step, rest))
}

/// The predicate after a bracket, and all that follows it, if it has one of the two forms.
fn predicate(text: &str, separator: Option<char>) -> Result<Option<(Predicate, &str)>, String> {
    let Some(text) = text.trim_start().strip_prefix('@') else {
        return Ok(None);
    };
    let (name, rest) = name(text, &[']', '=', '!', ' '], separator)?;
    Ok(value(rest).map(|(value, rest)| (Predicate { name, value }, rest)))
}

/// The value, if any, that ends a predicate, and all that follows its bracket.
fn value(text: &str) -> Option<(Option<Box<str>>, &str)> {
    let (mut value, mut rest) = (None, text);
    if let Some(quoted) = text.trim_start().strip_prefix('=').map(str::trim_start) {
        let quote = quoted.chars().next().filter(|c| matches!(c, '\'' | '"'))?;
        let (inside, after) = quoted[1..].split_once(quote)?;
        (value, rest) = (Some(inside.into()), after);
    }
    Some((value, rest.trim_start().strip_prefix(']')?))
}

/// The name whose local part one of `ends` ends, and all that follows it.
fn name<'a>(
    text: &'a str,
    ends: &[char],
    separator: Option<char>,
) -> Result<(NameTest, &'a str), String> {
    let (namespace, tail) = split_namespace(text, ends, separator)?;
    let (local, rest) = tail.split_at(tail.find(ends).unwrap_or(tail.len()));
    Ok((NameTest::new(namespace, local, separator)?, rest))
}

/// The namespace that a name starts with, if any, and all that follows it.
fn split_namespace<'a>(
    text: &'a str,
    ends: &[char],
    separator: Option<char>,
) -> Result<(Option<&'a str>, &'a str), String> {
    if let Some(braced) = text.strip_prefix('{') {
        let (uri, tail) = braced.split_once('}').ok_or("'{' has no '}'")?;
        separator.ok_or("a namespace needs opts.separator")?;
        return Ok((Some(uri), tail));
    }
    let Some(separator) = separator else {
        return Ok((None, text));
    };
    let ends_head = |c| c == '/' || (c != separator && ends.contains(&c));
    let head = text.split(ends_head).next().unwrap_or(text);
    // No local name has a colon, so one starts a URI, whose slashes do not end the step.
    let at = head
        .rfind(separator)
        .or_else(|| text.find(separator).filter(|_| head.contains(':')));
    Ok(match at.filter(|_| head.contains(':') || !is_name(head)) {
        Some(at) => (Some(&text[..at]), &text[at + separator.len_utf8()..]),
        None => (None, text),
    })
}

fn check_local(local: &str, separator: Option<char>) -> Result<(), String> {
    let shown = local.escape_debug();
    if local.is_empty() {
        Err("a name or '*' is missing".into())
    } else if separator.is_some() && local.contains(':') {
        Err(format!(
            "'{shown}' has a prefix, but with opts.separator names have URIs; write '{{URI}}name'"
        ))
    } else if local == "*" || is_name(local) {
        Ok(())
    } else {
        Err(format!(
            "'{shown}' is neither a name nor '*'; a path has no other part of XPath, \
             and a namespace needs opts.separator"
        ))
    }
}
