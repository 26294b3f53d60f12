//! Turns what one element holds, text and markup, into plain text or into HTML.

use std::borrow::Cow;
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use perilune_xml::{Element, Parser};

use crate::html::links::{self, Holds};
use crate::html::markup::has_markup;
use crate::html::{self, elements};
use crate::names::attribute;
use crate::namespace::Namespace;
use crate::syntax::{Syntax, filled, line};
use crate::url::Base;

/// What is to be made of the content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// One line of plain text.
    Line,
    Html,
    /// A URL, an identifier or a date: the text alone, trimmed.
    Token,
}

pub(crate) struct Capture {
    syntax: Syntax,
    form: Form,
    is_base64: bool,
    output: String,
    /// The open elements inside this one, less those that are void in HTML.
    depth: usize,
    /// The start tag of a `div` that may wrap it all, and where that element ended.
    wrapper: Option<(Range<usize>, Option<usize>)>,
    has_elements: bool,
    /// Whether some of the text was HTML source with tags.
    has_tags: bool,
    /// Whether a field was found inside this one, whose end tag is therefore missing.
    has_ended: bool,
}

impl Capture {
    /// `None` if the element holds binary data.
    pub fn new(element: Element, syntax: Syntax, form: Form) -> Option<Capture> {
        Some(Capture {
            syntax: if form == Form::Token {
                syntax
            } else {
                syntax.declared(element)?
            },
            form,
            is_base64: attribute(element, "mode") == Some("base64"),
            output: String::new(),
            depth: 0,
            wrapper: None,
            has_elements: false,
            has_tags: false,
            has_ended: false,
        })
    }

    /// Whether it has no text of late. It looks only so far back, since each child may ask.
    pub fn is_blank(&self) -> bool {
        let mut latest = self.output.bytes().rev().take(256);
        latest.all(|byte| byte.is_ascii_whitespace())
    }

    /// Whether a field that starts here is the next one, after a missing end tag.
    /// One in the middle of a sentence is not, but a URL or a date is no sentence.
    pub fn ends_before(&mut self, next: Element) -> bool {
        let space = self
            .output
            .bytes()
            .rev()
            .take(256)
            .take_while(u8::is_ascii_whitespace);
        let (spaces, is_new_line) =
            space.fold((0, false), |(n, new), b| (n + 1, new || b == b'\n'));
        let name = next.name();
        let is_html = || elements::is_known(name) && (name != "link" || next.specified() > 0);
        self.has_ended |= self.depth == 0
            && self.syntax != Syntax::Xhtml
            && spaces < self.output.len()
            && (spaces == 0 || is_new_line || self.form == Form::Token)
            && !(is_html() && (self.form == Form::Html || !is_new_line && name != "title"));
        self.has_ended && self.depth == 0
    }

    /// `base` is the `xml:base` in scope. Links without one are resolved at the end of the feed.
    pub fn text(&mut self, text: &str, base: Option<&Base>) {
        let decoded = self.is_base64.then(|| decode_base64(text)).flatten();
        let mut text = decoded.as_deref().unwrap_or(text);
        if self.syntax != Syntax::Text || self.form == Form::Token {
            text = inside_escaped_cdata(text).unwrap_or(text);
        }
        let is_source = self.form == Form::Html && self.is_source(text);
        match self.form {
            Form::Html if is_source => self.append(&links::resolve(text, base)),
            Form::Html => html::escape(text, &mut self.output),
            Form::Line if self.syntax == Syntax::Xhtml => html::escape(text, &mut self.output),
            Form::Line | Form::Token => self.append(text),
        }
    }

    /// Most values are one text, and a string is quicker to make than to grow.
    fn append(&mut self, text: &str) {
        match self.output.is_empty() {
            true => self.output = text.to_owned(),
            false => self.output.push_str(text),
        }
    }

    /// Whether this text is HTML source, and not to be escaped.
    fn is_source(&mut self, text: &str) -> bool {
        // Some wrap their escaped HTML in the `div` that Atom asks of XHTML.
        let is_wrapped = matches!(&self.wrapper, Some((tag, None)) if tag.end == self.output.len());
        match self.syntax {
            Syntax::Text | Syntax::Xhtml => false,
            _ if self.depth > 0 && !is_wrapped => false,
            Syntax::Html if self.depth == 0 => true,
            _ if has_markup(text) => {
                self.has_tags = true;
                true
            }
            _ => self.depth == 0 && matches!(html::unescape(text), Cow::Owned(_)),
        }
    }

    pub fn start(&mut self, element: Element, base: Option<&Base>) {
        let (name, start) = (html_name(element), self.output.len());
        let is_void = elements::is_void(name);
        self.depth += usize::from(!is_void);
        if self.form == Form::Token {
            return;
        }
        let is_first = !std::mem::replace(&mut self.has_elements, true);
        let is_wrapper = is_first && name == "div" && self.output.trim_ascii().is_empty();
        self.output.extend(["<", name]);
        for attribute in element
            .attributes()
            .filter(|attribute| attribute.name != "xml:base")
        {
            let link =
                base.and_then(|base| Holds::of(attribute.name)?.resolve(attribute.value, base));
            self.output.extend([" ", attribute.name, "="]);
            html::quote(link.as_deref().unwrap_or(attribute.value), &mut self.output);
        }
        self.output.push_str(if is_void && self.form == Form::Html {
            "/>"
        } else {
            ">"
        });
        if is_wrapper && (self.syntax == Syntax::Xhtml || self.form == Form::Html) {
            self.wrapper = Some((start..self.output.len(), None));
        }
    }

    pub fn end(&mut self, element: Element, parser: &Parser) {
        let name = html_name(element);
        if elements::is_void(name) {
            return;
        }
        self.depth -= 1;
        // An end that recovery supplied would make `Vec<T>` in a title look like markup.
        let is_kept = match self.form {
            Form::Html => true,
            Form::Line => self.syntax == Syntax::Xhtml || parser.byte_count() > 0,
            Form::Token => false,
        };
        if is_kept {
            self.output.extend(["</", name, ">"]);
        }
        if let Some((_, end @ None)) = self.wrapper.as_mut().filter(|_| self.depth == 0) {
            *end = Some(self.output.len());
        }
    }

    /// The value, unless it is blank.
    pub fn finish(mut self) -> Option<String> {
        if let Some((tag, Some(end))) = self.wrapper
            && (self.syntax == Syntax::Xhtml || self.has_tags)
            && self.output[end..].trim_ascii().is_empty()
        {
            self.output.truncate(end - "</div>".len());
            self.output.drain(..tag.end);
        }
        let is_plain = matches!(self.syntax, Syntax::Text | Syntax::Unknown)
            && !(self.has_tags || self.has_elements);
        match self.form {
            Form::Token => filled(self.output),
            Form::Html if is_plain => filled(html::break_lines(html::replace_c1(self.output))),
            Form::Html => filled(html::replace_c1(self.output)),
            Form::Line if self.syntax == Syntax::Text && self.has_elements => {
                line(self.output, Syntax::Unknown)
            }
            Form::Line => line(self.output, self.syntax),
        }
    }
}

/// HTML knows no prefixes. One that was never declared, such as that of Word's `o:p`, is kept.
fn html_name(element: Element<'_>) -> &str {
    let name = element.name_parts();
    match name.namespace {
        _ if name.prefix.is_none() => name.qualified,
        Some("http://www.w3.org/2000/svg" | "http://www.w3.org/1998/Math/MathML") => name.local,
        _ if Namespace::of(name) == Namespace::Xhtml => name.local,
        _ => name.qualified,
    }
}

/// A program that does not know that its library escapes text adds the brackets itself.
fn inside_escaped_cdata(text: &str) -> Option<&str> {
    text.trim_ascii()
        .strip_prefix("<![CDATA[")?
        .strip_suffix("]]>")
}

fn decode_base64(text: &str) -> Option<String> {
    let digits: String = text.split_ascii_whitespace().collect();
    let bytes = STANDARD_NO_PAD.decode(digits.trim_end_matches('=')).ok()?;
    Some(String::from_utf8_lossy(&bytes).replace(|c| !perilune_xml::is_char(c), ""))
}
