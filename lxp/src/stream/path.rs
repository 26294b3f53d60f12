//! Reads the paths of `lxp.select`.
//!
//! ```text
//! path  = ( ( "/" | "//" ) step )+
//! step  = local | URI separator local | "{" URI "}" local
//! local = Name | "*"
//! ```
//!
//! The last two forms need a separator, and their URI may be `*`.

use perilune_xml::{Element, is_name};

use super::matcher::MOST_STEPS;

/// One name of a path. `None` stands for any.
pub struct Step {
    pub at_any_depth: bool,
    /// Empty for no namespace.
    namespace: Option<Box<str>>,
    local: Option<Box<str>>,
}

impl Step {
    #[inline]
    pub fn accepts(&self, element: Element<'_>) -> bool {
        let name = element.name_parts();
        let fits = |wanted: &Option<Box<str>>, found| wanted.as_deref().is_none_or(|w| w == found);
        fits(&self.local, name.local) && fits(&self.namespace, name.namespace.unwrap_or(""))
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
        let start = after_slash.strip_prefix('/').unwrap_or(after_slash);
        let complain = |why| format!("step {} of the path: {why}", steps.len() + 1);
        let (namespace, tail) = split_namespace(start, separator).map_err(complain)?;
        let local;
        (local, rest) = tail.split_at(tail.find('/').unwrap_or(tail.len()));
        check_local(local, separator).map_err(complain)?;
        let unless_any = |part: &str| (part != "*").then(|| part.into());
        steps.push(Step {
            at_any_depth: after_slash.starts_with('/'),
            namespace: unless_any(namespace.unwrap_or(if local == "*" { "*" } else { "" })),
            local: unless_any(local),
        });
    }
    if steps.len() > MOST_STEPS {
        return Err(format!("a path has at most {MOST_STEPS} steps"));
    }
    Ok(steps)
}

/// The namespace that a step starts with, if any, and all that follows it.
fn split_namespace(text: &str, separator: Option<char>) -> Result<(Option<&str>, &str), String> {
    if let Some(braced) = text.strip_prefix('{') {
        let (uri, tail) = braced.split_once('}').ok_or("'{' has no '}'")?;
        separator.ok_or("a namespace needs opts.separator")?;
        return Ok((Some(uri), tail));
    }
    let Some(separator) = separator else {
        return Ok((None, text));
    };
    let head = text.split('/').next().unwrap_or(text);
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
            "'{shown}' is neither an element's name nor '*'; a path has no other part of XPath, \
             and a namespace needs opts.separator"
        ))
    }
}
