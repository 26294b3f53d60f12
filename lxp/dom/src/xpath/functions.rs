//! The 27 functions. One that takes the context node by default is given it as it is compiled.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::eval::{Evaluator, Focus};
use super::number;
use super::syntax::{Expr, Type};
use crate::source::is_space;
use crate::tree::{Id, TOP};
use crate::{Document, Node};

macro_rules! functions {
    ($($variant:ident $name:literal ($least:literal, $most:expr) -> $result:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Function {
            $($variant,)*
        }

        impl Function {
            /// The function, with the least and the most arguments that it takes.
            pub fn named(name: &str) -> Option<(Function, usize, usize)> {
                match name {
                    $($name => Some((Function::$variant, $least, $most)),)*
                    _ => None,
                }
            }

            #[inline]
            pub fn result(self) -> Type {
                match self {
                    $(Function::$variant => Type::$result,)*
                }
            }
        }
    };
}

functions! {
    Last "last" (0, 0) -> Number,
    Position "position" (0, 0) -> Number,
    Count "count" (1, 1) -> Number,
    Id "id" (1, 1) -> Nodes,
    LocalName "local-name" (0, 1) -> String,
    NamespaceUri "namespace-uri" (0, 1) -> String,
    Name "name" (0, 1) -> String,
    String "string" (0, 1) -> String,
    Concat "concat" (2, usize::MAX) -> String,
    StartsWith "starts-with" (2, 2) -> Boolean,
    Contains "contains" (2, 2) -> Boolean,
    SubstringBefore "substring-before" (2, 2) -> String,
    SubstringAfter "substring-after" (2, 2) -> String,
    Substring "substring" (2, 3) -> String,
    StringLength "string-length" (0, 1) -> Number,
    NormalizeSpace "normalize-space" (0, 1) -> String,
    Translate "translate" (3, 3) -> String,
    Boolean "boolean" (1, 1) -> Boolean,
    Not "not" (1, 1) -> Boolean,
    True "true" (0, 0) -> Boolean,
    False "false" (0, 0) -> Boolean,
    Lang "lang" (1, 1) -> Boolean,
    Number "number" (0, 1) -> Number,
    Sum "sum" (1, 1) -> Number,
    Floor "floor" (1, 1) -> Number,
    Ceiling "ceiling" (1, 1) -> Number,
    Round "round" (1, 1) -> Number,
}

impl Function {
    pub fn takes_nodes(self) -> bool {
        use Function::*;
        matches!(self, Count | LocalName | NamespaceUri | Name | Sum)
    }
}

impl<'a> Evaluator<'a> {
    /// Calls a function that gives a boolean.
    pub fn test(&self, function: Function, arguments: &'a [Expr], focus: &Focus) -> bool {
        let string = |index: usize| self.string(&arguments[index], focus);
        match function {
            Function::StartsWith => string(0).starts_with(&*string(1)),
            Function::Contains => string(0).contains(&*string(1)),
            Function::Boolean => self.boolean(&arguments[0], focus),
            Function::Not => !self.boolean(&arguments[0], focus),
            Function::Lang => is_language(self.document, focus.node, &string(0)),
            _ => function == Function::True,
        }
    }

    /// Calls a function that gives a number.
    pub fn measure(&self, function: Function, arguments: &'a [Expr], focus: &Focus) -> f64 {
        let nodes = || self.node_list(&arguments[0], focus);
        let number = || self.number(&arguments[0], focus);
        match function {
            Function::Last => focus.size as f64,
            Function::Position => focus.position as f64,
            Function::Count => self.count(&arguments[0], focus) as f64,
            Function::StringLength => self.string(&arguments[0], focus).chars().count() as f64,
            Function::Sum => nodes()
                .iter()
                .fold(0.0, |sum, &node| sum + self.number_of(node)),
            Function::Floor => number().floor(),
            Function::Ceiling => number().ceil(),
            Function::Round => number::round(number()),
            _ => number(),
        }
    }

    /// Calls a function that gives a string.
    pub fn compose(
        &self,
        function: Function,
        arguments: &'a [Expr],
        focus: &Focus,
    ) -> Cow<'a, str> {
        let string = |index: usize| self.string(&arguments[index], focus);
        let of_first = |part: fn(&'a Document, Node) -> &'a str| {
            let first = self.first(&arguments[0], focus);
            first.map_or("", |node| part(self.document, node)).into()
        };
        match function {
            Function::LocalName => of_first(Document::local_name),
            Function::NamespaceUri => of_first(Document::uri),
            Function::Name => of_first(Document::name),
            Function::Concat => (0..arguments.len()).map(string).collect::<String>().into(),
            Function::SubstringBefore => part(string(0), |text| {
                text.split_once(&*string(1)).unwrap_or_default().0
            }),
            Function::SubstringAfter => part(string(0), |text| {
                text.split_once(&*string(1)).unwrap_or_default().1
            }),
            Function::Substring => {
                let rounded = |expr| number::round(self.number(expr, focus));
                let start = rounded(&arguments[1]);
                let end = arguments
                    .get(2)
                    .map_or(f64::INFINITY, |len| start + rounded(len));
                part(string(0), |text| substring(text, start, end))
            }
            Function::NormalizeSpace => normalize(string(0)),
            Function::Translate => translate(&string(0), &string(1), &string(2)).into(),
            _ => string(0),
        }
    }

    /// `id()`. An ID is an attribute that the internal DTD gives that type, or `xml:id`.
    pub fn id(&self, argument: &'a Expr, focus: &Focus) -> Vec<Node> {
        let (ids, mut found) = (self.ids.get_or_init(|| ids(self.document)), Vec::new());
        let mut look_up = |list: &str| {
            let elements = list.split(is_space).filter_map(|word| ids.get(word));
            found.extend(elements.map(|&id| Node::of(id)));
            false
        };
        match self.type_of(argument) {
            Type::Nodes => self.any(argument, focus, &mut |n| {
                look_up(&self.document.string_value(n))
            }),
            _ => look_up(&self.string(argument, focus)),
        };
        self.document.sort(&mut found);
        found
    }
}

fn ids(document: &Document) -> HashMap<&str, Id> {
    let declared: HashSet<_> = document
        .source
        .ids
        .iter()
        .map(|(e, a)| (&**e, &**a))
        .collect();
    let mut ids = HashMap::new();
    for element in document.subtree(TOP) {
        for (name, value) in document.tag_items(Node::of(element)) {
            if name == "xml:id" || declared.contains(&(document.qualified(element), name)) {
                ids.entry(value.trim_matches(' ')).or_insert(element);
            }
        }
    }
    ids.remove("");
    ids
}

fn is_language(document: &Document, node: Node, wanted: &str) -> bool {
    let mut lineage = document.lineage(node.id);
    let language = lineage.find_map(|id| document.attribute(Node::of(id), "xml:lang"));
    language
        .and_then(|language| language.split_at_checked(wanted.len()))
        .is_some_and(|(start, rest)| {
            start.eq_ignore_ascii_case(wanted) && (rest.is_empty() || rest.starts_with('-'))
        })
}

/// A part of a string, which is borrowed if the string is.
fn part<'a>(text: Cow<'a, str>, cut: impl FnOnce(&str) -> &str) -> Cow<'a, str> {
    match text {
        Cow::Borrowed(text) => cut(text).into(),
        Cow::Owned(text) => cut(&text).to_owned().into(),
    }
}

/// The characters from position `start` up to `end`, counted from 1. Either may be NaN.
fn substring(text: &str, start: f64, end: f64) -> &str {
    let offset = |position: f64| {
        let found = text.char_indices().nth((position - 1.0) as usize);
        found.map_or(text.len(), |(at, _)| at)
    };
    if start < end {
        &text[offset(start)..offset(end)]
    } else {
        ""
    }
}

fn normalize(text: Cow<'_, str>) -> Cow<'_, str> {
    let text = part(text, |text| text.trim_matches(is_space));
    let is_changed = |pair: &[u8]| matches!(pair, [b'\t' | b'\n' | b'\r', _] | b"  ");
    if !text.as_bytes().windows(2).any(is_changed) {
        return text;
    }
    let words: Vec<_> = text
        .split(is_space)
        .filter(|word| !word.is_empty())
        .collect();
    words.join(" ").into()
}

fn translate(text: &str, from: &str, to: &str) -> String {
    // Of a repeated character the first place holds.
    let pairs = from
        .chars()
        .zip(to.chars().map(Some).chain(std::iter::repeat(None)));
    let mut pairs: Vec<_> = pairs.collect();
    pairs.sort_by_key(|&(from, _)| from);
    pairs.dedup_by_key(|&mut (from, _)| from);
    let translated = |c: char| match pairs.binary_search_by_key(&c, |&(from, _)| from) {
        Ok(found) => pairs[found].1,
        Err(_) => Some(c),
    };
    text.chars().filter_map(translated).collect()
}
