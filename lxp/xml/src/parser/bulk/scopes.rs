//! The bulk path through tags that declare namespaces. Some documents make one declaration on
//! thousands of elements, so a scope that recurs gets its old number, and its names stay known.

use super::{KnownNames, MOST_ATTRIBUTES, Sink, end_tag};
use crate::chars::is_space;
use crate::namespaces::Namespaces;
use crate::parser::Parser;
use crate::parser::fast::space_end;
use crate::parser::names::declared_prefix;
use crate::scan::Run;
use crate::span::Span;

/// The most recent scopes.
#[derive(Default)]
pub(super) struct Scopes {
    recent: [Scope; 16],
    next: usize,
}

#[derive(Clone, Copy, Default)]
struct Scope {
    /// The number of the scope around it.
    outer: u64,
    /// The declaration that began it, as written.
    declaration: Span,
    number: u64,
}

impl Parser {
    /// Takes the tag at `pos` if it declares namespaces or ends their scope, and tells whether it did.
    #[inline(never)]
    pub(super) fn change_scope(&mut self, known: &mut KnownNames, sink: &mut impl Sink) -> bool {
        let (at, depth) = (self.pos, self.open.len());
        let bytes = self.input.text.as_bytes();
        if bytes[at + 1] == b'/' {
            let innermost = self.open.stack.last().filter(|_| depth > self.open.floor());
            let Some(end) = innermost.and_then(|open| end_tag(bytes, at, open.name)) else {
                return false;
            };
            self.open.stack.pop();
            self.namespaces.end_all_at(depth);
            sink.close(at..end);
            self.pos = end;
            return true;
        }
        let may_open = depth < self.settings.limits.depth
            && self.declare_all(&mut known.scopes).is_some()
            && self.namespaces.any_made_at(depth + 1);
        let mut read = || {
            self.reading(true)
                .start_tag(at, known, &mut [0; MOST_ATTRIBUTES], sink)
        };
        let tag = if may_open { read() } else { None };
        match &tag {
            Some(tag) if !tag.is_empty => self.open.stack.push(tag.open),
            _ => self.namespaces.end_all_at(depth + 1),
        }
        tag.map(|tag| self.pos = tag.end).is_some()
    }

    /// Makes the declarations of the start tag at `pos`, as far as it is plain. Whatever ends this
    /// early, the reading of the tag refuses too.
    fn declare_all(&mut self, scopes: &mut Scopes) -> Option<()> {
        let (text, name_end) = (&self.input.text, |bytes, at| {
            Run::Name { colon: true }.end(bytes, at)
        });
        let bytes = text.as_bytes();
        let mut at = name_end(bytes, self.pos + 1);
        for _ in 0..MOST_ATTRIBUTES {
            if !is_space(bytes[at]) {
                break;
            }
            let start = space_end(bytes, at);
            let name = Span::new(start, name_end(bytes, start));
            let &[b'=', quote @ (b'"' | b'\'')] = bytes.get(name.end..name.end + 2)? else {
                break;
            };
            let value = Span::new(name.end + 2, Run::Value(quote).end(bytes, name.end + 2));
            (bytes[value.end] == quote).then_some(())?;
            at = value.end + 1;
            let Some(prefix) = declared_prefix(name.of(text)) else {
                continue;
            };
            let (outer, declaration) = (self.namespaces.innermost().0, Span::new(start, at));
            let is_same = |scope: &&Scope| {
                scope.outer == outer && scope.declaration.bytes(text) == declaration.bytes(text)
            };
            let earlier = scopes.recent.iter().find(is_same).map(|scope| scope.number);
            if earlier.is_none() {
                Namespaces::check(prefix, value.of(text), self.settings.separator).ok()?;
            }
            self.namespaces
                .declare(prefix, value.of(text), self.open.len() + 1);
            if let Some(number) = earlier {
                self.namespaces.renumber(number);
            } else {
                let number = self.namespaces.innermost().0;
                scopes.recent[scopes.next] = Scope {
                    outer,
                    declaration,
                    number,
                };
                scopes.next = (scopes.next + 1) % scopes.recent.len();
            }
        }
        Some(())
    }
}
