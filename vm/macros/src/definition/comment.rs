//! Doc comments: their prose, and the lua-language-server tags in them.

use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Attribute, Expr, ExprLit, Lit, Meta};

use super::Text;

/// A line that starts with `@name`, and the indented lines after it.
pub struct Tag {
    name: String,
    pub text: String,
    pub span: Span,
}

impl Tag {
    /// The first word, and the rest.
    pub fn split(&self) -> (&str, &str) {
        self.text.split_once(' ').unwrap_or((&self.text, ""))
    }
}

#[derive(Default)]
pub struct Comment {
    prose: Vec<String>,
    tags: Vec<Tag>,
}

/// What the line before has started.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Prose,
    Tag,
    Example,
    /// A doctest, which says nothing to a Lua user.
    RustExample,
}

impl Comment {
    /// Reads the doc comment, and removes its tags, which rustdoc would show as broken prose.
    pub fn extract(attributes: &mut Vec<Attribute>) -> Self {
        let (mut comment, mut within) = (Comment::default(), Within::Prose);
        attributes.retain(|attribute| {
            let Some(text) = doc(attribute) else {
                return true;
            };
            let mut only_tags = true;
            for line in text.replace("\r\n", "\n").split(['\n', '\r']) {
                let line = line.strip_prefix(' ').unwrap_or(line).trim_end();
                within = comment.add(line, within, attribute.span());
                only_tags &= within == Within::Tag;
            }
            !only_tags
        });
        while comment.prose.pop_if(|line| line.is_empty()).is_some() {}
        comment
    }

    /// Reads the doc comment, where a derive macro cannot change it.
    pub fn read(attributes: &[Attribute]) -> Self {
        Self::extract(&mut attributes.to_vec())
    }

    fn add(&mut self, line: &str, within: Within, span: Span) -> Within {
        let fence = line.trim_start().strip_prefix("```");
        let next = match (within, fence) {
            (Within::RustExample, Some(_)) => return Within::Prose,
            (Within::RustExample, None) => return within,
            (Within::Example, Some(_)) => Within::Prose,
            (Within::Example, None) => within,
            (_, Some(language)) if is_rust(language) => return Within::RustExample,
            (_, Some(_)) => Within::Example,
            (_, None) if self.add_to_tags(line, within, span) => return Within::Tag,
            (_, None) => Within::Prose,
        };
        let is_gap = line.is_empty() && self.prose.last().is_none_or(String::is_empty);
        if !is_gap {
            self.prose.push(line.to_owned());
        }
        next
    }

    fn add_to_tags(&mut self, line: &str, within: Within, span: Span) -> bool {
        match (line.strip_prefix('@'), self.tags.last_mut()) {
            (Some(tag), _) => {
                let (name, text) = tag.split_once(' ').unwrap_or((tag, ""));
                self.tags.push(Tag {
                    name: name.to_owned(),
                    text: text.trim().to_owned(),
                    span,
                });
            }
            (None, Some(last)) if within == Within::Tag && line.starts_with(' ') => {
                last.text = format!("{} {}", last.text, line.trim_start());
            }
            _ => return false,
        }
        true
    }

    /// Removes the tags `@name`, and returns them.
    pub fn take(&mut self, name: &str) -> Vec<Tag> {
        self.tags.extract_if(.., |tag| tag.name == name).collect()
    }

    pub fn prose(&self) -> Text {
        lines(self.prose.iter().map(|line| format!("--- {line}")))
    }

    /// The prose on one line.
    pub fn summary(&self) -> String {
        self.prose.join(" ")
    }

    /// The tags that were not taken.
    pub fn tags(&self) -> Text {
        let line = |tag: &Tag| format!("---@{} {}", tag.name, tag.text);
        lines(self.tags.iter().map(line))
    }
}

/// Each on a line of its own, with no space at its end.
fn lines(each: impl Iterator<Item = String>) -> Text {
    String::from_iter(each.map(|line| line.trim_end().to_owned() + "\n")).into()
}

fn doc(attribute: &Attribute) -> Option<String> {
    match &attribute.meta {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => match &pair.value {
            Expr::Lit(ExprLit {
                lit: Lit::Str(text),
                ..
            }) => Some(text.value()),
            _ => None,
        },
        _ => None,
    }
}

/// Whether rustdoc takes a code block with this label for Rust.
fn is_rust(label: &str) -> bool {
    let first = label.trim().split([',', ' ']).next().unwrap_or_default();
    [
        "",
        "rust",
        "ignore",
        "no_run",
        "should_panic",
        "compile_fail",
    ]
    .contains(&first)
}
