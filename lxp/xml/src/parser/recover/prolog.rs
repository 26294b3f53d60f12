//! Recovery before the root element.

use super::is_limit;
use crate::ErrorKind;
use crate::parser::{Parser, Step, Stop};
use crate::span::Span;
use crate::token::lenient::Tag;
use crate::token::{Fault, Lexer};

/// How far the document is sought behind a server's warning.
const PREAMBLE: usize = 16 << 10;
/// The elements with which such a warning starts.
const WARNING_TAGS: [&str; 14] = [
    "b", "br", "div", "font", "h1", "h2", "hr", "link", "p", "pre", "script", "span", "style",
    "table",
];
/// The root elements by which a feed without a declaration is known.
const FEED_ROOTS: [&str; 3] = ["rss", "feed", "rdf:RDF"];

pub(super) const BEFORE_ROOT: &str = "text before the root element was skipped";
const BEFORE_DECLARATION: &str = "text before the XML declaration was skipped";

impl Parser {
    /// Deals with the token of the prolog at `pos`, which has this fault.
    #[cold]
    pub(in crate::parser) fn repair_prolog(&mut self, kind: ErrorKind, fault: usize) -> Step {
        if is_limit(kind) {
            return Err(Stop::Fail(kind, fault));
        }
        let (lexer, at) = (self.lexer(), self.pos);
        if kind == ErrorKind::MisplacedDeclaration
            && self.xml_declaration.is_none()
            && let Ok(instruction) = lexer.instruction(at)
        {
            if self.recovery.warnings.is_empty() {
                self.warn(BEFORE_DECLARATION, at);
            }
            return self.xml_declaration(instruction.inside(), instruction.whole().end);
        }
        let is_markup = lexer.byte(at) == b'<';
        if is_markup && self.in_doctype() && lexer.starts_name(at + 1) {
            self.warn("document type declaration without an end was closed", at);
            self.abandon_doctype();
            return Ok(());
        }
        let is_cut_off = matches!(kind, ErrorKind::UnclosedToken | ErrorKind::PartialCharacter);
        let resume = if lexer.text[at..].starts_with("<!--") {
            match lexer.find_str(at + 2, "-->") {
                Err(_) if !self.is_last() => return Err(Stop::NeedInput),
                found => found.map_or(lexer.end, |end| end + 3),
            }
        } else if is_cut_off && lexer.text[at..].starts_with("<?") {
            self.recovery.endless_instructions = lexer.end;
            at + 1
        } else if is_markup && is_cut_off {
            lexer.end
        } else if is_markup {
            fault.max(at + 1)
        } else {
            // A stray quote must not hide the markup after it.
            at + lexer.text[at..].chars().next().map_or(0, char::len_utf8)
        };
        let warning = if self.in_doctype() {
            "malformed declaration was skipped"
        } else {
            BEFORE_ROOT
        };
        self.warn(warning, at);
        if let Some(declaration) = &mut self.declaration {
            declaration.abandon();
        }
        (self.pos, self.recovery.seeks_markup) = (resume, true);
        Ok(())
    }

    /// Takes an XML declaration at `pos` that lacks its `?>`, and tells if there was one.
    pub(in crate::parser) fn repair_endless_declaration(&mut self) -> Step<bool> {
        let (lexer, at) = (self.lexer(), self.pos);
        if !self.settings.recover || self.xml_declaration.is_some() || !lexer.starts_declaration(at)
        {
            return Ok(false);
        }
        let (stop, end) = match lexer.find(at + 1, |byte| matches!(byte, b'<' | b'>')) {
            Ok(stop) if lexer.byte(stop) == b'<' => (stop, stop),
            Ok(stop) if lexer.byte(stop - 1) != b'?' => (stop, stop + 1),
            Err(_) if !self.is_last() => return Err(Stop::NeedInput),
            _ => return Ok(false),
        };
        self.warn("XML declaration without '?>' was closed", at);
        self.xml_declaration(Span::new(at + "<?xml".len(), stop), end)?;
        Ok(true)
    }

    pub(in crate::parser) fn skip_to_markup(&mut self) {
        let in_subset = self
            .declaration
            .as_ref()
            .is_some_and(|declaration| declaration.in_subset());
        let rest = &self.input.text.as_bytes()[self.pos..self.input.end];
        let found = memchr::memchr2(b'<', if in_subset { b']' } else { b'<' }, rest);
        self.pos += found.unwrap_or(rest.len());
        self.recovery.seeks_markup = found.is_none();
    }

    /// If the element at `pos` is HTML that a server printed before the document, skips to that.
    pub(in crate::parser) fn skip_server_warning(&mut self) -> Step<bool> {
        if self.recovery.sought_in_vain {
            return Ok(false);
        }
        let (lexer, at) = (self.lexer(), self.pos);
        let name = Span::new(at + 1, lexer.name_chars(at + 1));
        if name.end == lexer.end && name.len() < PREAMBLE && !self.is_last() {
            return Err(Stop::NeedInput);
        }
        if !WARNING_TAGS
            .iter()
            .any(|tag| tag.eq_ignore_ascii_case(name.of(lexer.text)))
        {
            return Ok(false);
        }
        let window = Lexer {
            end: lexer.end.min(at + PREAMBLE),
            namespaces: false,
            ..lexer
        };
        let found = find_document(window, at);
        match found {
            Ok(start) => {
                let is_declaration = lexer.byte(start + 1) == b'?';
                self.warn(
                    if is_declaration {
                        BEFORE_DECLARATION
                    } else {
                        BEFORE_ROOT
                    },
                    at,
                );
                self.pos = start;
            }
            Err(_) if window.end < at + PREAMBLE && !self.is_last() => return Err(Stop::NeedInput),
            Err(_) => self.recovery.sought_in_vain = true,
        }
        Ok(found.is_ok())
    }
}

/// The offset of an XML declaration, or of a feed's root that comes after the end of the element at
/// `at`. No well-formed document has either.
fn find_document(lexer: Lexer, mut at: usize) -> Result<usize, Fault> {
    let (first, mut depth) = (lexer.loose_name(at + 1)?.of(lexer.text), 0usize);
    loop {
        let start = lexer.next_markup(at)?;
        if lexer.starts_declaration(start) {
            return Ok(start);
        }
        let tag;
        (tag, at) = lexer.next_tag(start)?;
        match tag {
            Tag::Start(name) if depth == 0 && FEED_ROOTS.contains(&name.of(lexer.text)) => {
                return Ok(start);
            }
            Tag::Start(name) if name.of(lexer.text) == first => depth += 1,
            Tag::End(name) if name.of(lexer.text) == first => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
}
