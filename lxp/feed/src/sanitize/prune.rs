//! Cuts HTML down before the sanitizer parses it. Safety does not depend on this, but time does:
//! an HTML parser takes quadratic time or memory over deep nesting, over many attributes, and over
//! styles that it must open again in each block. It is also slow over what it would drop anyway.

use super::policy::{GLOBAL, allowed};
use crate::html::elements::{is_block, is_void};
use crate::html::tags::{Kind, Tag, tags};

const DEEPEST: usize = 128;
const MOST_ATTRIBUTES: usize = 16;
/// How many times its size the HTML may cost in styles that are opened again.
const GROWTH: usize = 16;
/// What an element costs beside its tag's bytes.
const ELEMENT: usize = 32;

/// The allowed tags, properly nested, and all the text. Tags past a limit are left out.
pub(super) fn prune(html: &str) -> String {
    let mut pruned = Pruned {
        html: String::with_capacity(html.len()),
        open: Vec::new(),
        budget: html.len().saturating_mul(GROWTH).saturating_add(64 << 10),
    };
    let mut from = 0;
    for tag in tags(html) {
        pruned.append(&html[from..tag.span.start], b'<', "&lt;");
        from = tag.span.end;
        match tag.kind {
            _ if tag.is_endless() => return pruned.html,
            Kind::Start => pruned.start(&tag),
            Kind::End => pruned.end(&tag),
            Kind::Hidden | Kind::Comment | Kind::Declaration => {}
        }
    }
    pruned.append(&html[from..], b'<', "&lt;");
    pruned.html
}

struct Pruned {
    html: String,
    open: Vec<Open>,
    budget: usize,
}

struct Open {
    name: &'static str,
    /// False for a `span` that was left with nothing to say.
    is_written: bool,
    /// The cost of opening again all that is not a block, up to this element.
    styles: usize,
}

impl Pruned {
    fn start(&mut self, tag: &Tag) {
        let is_block = is_block(tag.name);
        let Some((name, own)) = allowed(tag.name) else {
            return self.html.extend(is_block.then_some(' '));
        };
        while let Some(open) = self.open.pop_if(|open| ends_at(open.name, name, is_block)) {
            self.html.extend(["</", open.name, ">"]);
        }
        let styles = self.open.last().map_or(0, |open| open.styles);
        self.budget = self.budget.saturating_sub(styles);
        if self.budget == 0 || self.open.len() == DEEPEST {
            return self.html.extend(is_block.then_some("<br>"));
        }
        let start = self.html.len();
        self.html.extend(["<", name]);
        let kept = tag.attributes().filter_map(|attribute| {
            let mut names = own.iter().chain(&GLOBAL);
            let name = names.find(|name| name.eq_ignore_ascii_case(attribute.name))?;
            Some((name, attribute.value))
        });
        for (name, value) in kept.take(MOST_ATTRIBUTES) {
            self.html.extend([" ", name, "=\""]);
            self.append(value, b'"', "&quot;");
            self.html.push('"');
        }
        self.html.push('>');
        let is_written = &self.html[start..] != "<span>";
        let cost = ELEMENT + self.html.len() - start;
        if !is_written {
            self.html.truncate(start);
        }
        if !is_void(name) {
            self.open.push(Open {
                name,
                is_written,
                styles: styles + if is_block || !is_written { 0 } else { cost },
            });
        }
    }

    fn end(&mut self, tag: &Tag) {
        let Some(depth) = self.open.iter().rposition(|open| tag.is(open.name)) else {
            return;
        };
        for open in self.open.drain(depth..).rev() {
            if open.is_written {
                self.html.extend(["</", open.name, ">"]);
            }
        }
    }

    /// Appends text, with this byte as its reference. The text's own references stay.
    fn append(&mut self, text: &str, special: u8, reference: &str) {
        let mut from = 0;
        for at in memchr::memchr_iter(special, text.as_bytes()) {
            self.html.extend([&text[from..at], reference]);
            from = at + 1;
        }
        self.html.push_str(&text[from..]);
    }
}

/// Whether HTML ends the open element, with no end tag, where the next one starts.
fn ends_at(open: &str, next: &str, is_block: bool) -> bool {
    match open {
        "p" => is_block && next != "br",
        "li" => next == "li",
        "dd" | "dt" => matches!(next, "dd" | "dt"),
        "td" | "th" => matches!(next, "td" | "th" | "tr"),
        "tr" => next == "tr",
        _ => false,
    }
}
