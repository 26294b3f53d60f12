//! What XML and its namespaces allow as a name and as a value.

use perilune_xml::is_name;
use perilune_xml::write::{check_characters, is_simple_name};

use crate::Result;
use crate::error::{refuse, shown};
use crate::names::{XML, XMLNS};

pub fn name(name: &str) -> Result<()> {
    match name.split_once(':') {
        Some((prefix, local)) if is_simple_name(prefix) && is_simple_name(local) => Ok(()),
        None if is_name(name) => Ok(()),
        _ => refuse(format!("'{}' is not an XML name", shown(name))),
    }
}

pub fn element_name(text: &str) -> Result<()> {
    name(text)?;
    match text.starts_with("xmlns:") {
        true => refuse("an element cannot have the prefix 'xmlns'"),
        false => Ok(()),
    }
}

pub fn target(text: &str) -> Result<()> {
    name(text)?;
    match text.contains(':') || text.eq_ignore_ascii_case("xml") {
        true => refuse(format!("'{}' cannot name an instruction", shown(text))),
        false => Ok(()),
    }
}

pub fn characters(text: &str) -> Result<()> {
    check_characters(text).or_else(refuse)
}

pub fn comment(text: &str) -> Result<()> {
    match text.contains("--") || text.ends_with('-') {
        true => refuse("a comment cannot hold '--' or end in '-'"),
        false => characters(text),
    }
}

pub fn instruction(text: &str) -> Result<()> {
    match text.contains("?>") {
        true => refuse("an instruction cannot hold '?>'"),
        false => characters(text),
    }
}

/// The constraints of "Namespaces in XML". An empty prefix is the default namespace.
pub fn declaration(prefix: &str, uri: &str) -> Result<()> {
    let is_reserved = prefix == "xmlns" || uri == XMLNS || (prefix == "xml") != (uri == XML);
    if is_reserved || (uri.is_empty() && !prefix.is_empty()) {
        let (prefix, uri) = (shown(prefix), shown(uri));
        return refuse(format!("'{prefix}' cannot be a prefix for '{uri}'"));
    }
    Ok(())
}
