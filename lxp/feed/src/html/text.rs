//! HTML as plain text in lines.

use super::elements;
use super::references::{replace_c1, unescape};
use super::tags::{Kind, Tag, tags};

/// Lists that are nested deeper are not indented further.
const DEEPEST: usize = 8;

/// Plain text for a terminal or a notification. Each paragraph, list item and table row is a line.
/// There are no scripts, and no control characters but the line feed.
///
/// ```
/// let html = "<p>Tom &amp;\n Jerry<script>x()</script><ol><li>cat<li>mouse</ol>";
/// assert_eq!(perilune_feed::plain_text(html), "Tom & Jerry\n1. cat\n2. mouse");
/// ```
pub fn plain_text(html: &str) -> String {
    let (mut page, mut from) = (Page::default(), 0);
    for tag in tags(html) {
        page.write(&html[from..tag.span.start]);
        if tag.is_endless() {
            return page.text;
        }
        page.follow(&tag);
        from = tag.span.end;
    }
    page.write(&html[from..]);
    page.text
}

/// White space is owed until something visible follows, so none ends a line or the text.
#[derive(Default)]
struct Page {
    text: String,
    owed_lines: usize,
    owed_spaces: usize,
    /// The bullet or number of a list item that has no text yet.
    marker: String,
    /// The open lists, each with its last number if it has numbers.
    lists: Vec<Option<usize>>,
    is_preformatted: bool,
}

impl Page {
    fn follow(&mut self, tag: &Tag) {
        let is_start = tag.kind == Kind::Start;
        if tag.is("br") {
            self.end_line();
        } else if tag.is("td") || tag.is("th") {
            self.owed_spaces = usize::from(self.owed_lines == 0 && !self.text.is_empty());
        } else if elements::is_block(tag.name) {
            (self.owed_lines, self.owed_spaces) = (self.owed_lines.max(1), 0);
        }
        if tag.is("pre") {
            self.is_preformatted = is_start;
        } else if tag.is("ul") || tag.is("ol") {
            self.marker.clear();
            match is_start {
                true => self.lists.push(tag.is("ol").then_some(0)),
                false => _ = self.lists.pop(),
            }
        } else if tag.is("li") && is_start {
            self.marker = "  ".repeat(self.lists.len().clamp(1, DEEPEST) - 1);
            match self.lists.last_mut() {
                Some(Some(number)) => {
                    *number += 1;
                    self.marker += &format!("{number}. ");
                }
                _ => self.marker += "- ",
            }
        }
    }

    /// One blank line at most comes of several breaks.
    fn end_line(&mut self) {
        (self.owed_lines, self.owed_spaces) = ((self.owed_lines + 1).min(2), 0);
    }

    fn write(&mut self, html: &str) {
        for c in replace_c1(unescape(html).into_owned()).chars() {
            match c {
                '\n' if self.is_preformatted => self.end_line(),
                ' ' if self.is_preformatted => self.owed_spaces += 1,
                '\t' if self.is_preformatted => self.owed_spaces += 4,
                '\r' if self.is_preformatted => {}
                ' ' | '\t' | '\n' | '\r' | '\u{A0}' | '\u{2028}' | '\u{2029}' => {
                    let is_in_line = self.owed_lines == 0 && !self.text.is_empty();
                    self.owed_spaces = self.owed_spaces.max(is_in_line.into());
                }
                _ if c.is_control() || reorders(c) => {}
                _ => self.push(c),
            }
        }
    }

    fn push(&mut self, c: char) {
        let lines = std::mem::take(&mut self.owed_lines);
        if !self.text.is_empty() {
            self.text.extend(std::iter::repeat_n('\n', lines));
        }
        self.text += &std::mem::take(&mut self.marker);
        let spaces = std::mem::take(&mut self.owed_spaces);
        self.text.extend(std::iter::repeat_n(' ', spaces));
        self.text.push(c);
    }
}

/// Whether it is one of Unicode's controls of the direction of text.
fn reorders(c: char) -> bool {
    matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}
