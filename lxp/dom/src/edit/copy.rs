//! Copying a subtree, from this document or from another.

use crate::error::refuse;
use crate::scope::undeclared;
use crate::source::{Mark, Spelling};
use crate::tree::{Id, flag, kind};
use crate::{Document, Kind, Node, Result};

/// A subtree apart from any document, so that one routine serves both kinds of copy.
#[derive(Default)]
struct Copied {
    text: String,
    /// In document order.
    items: Vec<Item>,
    /// The prefixes that it uses and does not declare, with their URIs.
    needs: Vec<(String, String)>,
}

struct Item {
    /// The kind, and the flags that a copy keeps.
    tag: u32,
    /// The index of the parent.
    parent: usize,
    /// The lengths in `text` of its name, its namespace and its value.
    lengths: [usize; 3],
    marks: Vec<Mark>,
}

impl Document {
    /// A copy of a node and all that is in it, without a parent. To copy a document, clone it.
    ///
    /// # Errors
    ///
    /// For the document and a namespace node.
    pub fn copy(&mut self, node: Node) -> Result<Node> {
        match self.kind(node) {
            kind @ (Kind::Document | Kind::Namespace) => {
                refuse(format!("a {} node cannot be copied", kind.name()))
            }
            _ => self.paste(self.cut_out(node.id, true)).map(Node::of),
        }
    }

    /// A copy, without a parent, of a node of another document. It is bound for `parent`.
    pub(super) fn import(&mut self, other: &Document, id: Id, parent: Id) -> Result<Id> {
        let copied = other.cut_out(id, false);
        // Only recovery leaves a prefix undeclared.
        let unbound = other.needs(id).into_iter();
        let unbound: Vec<_> = unbound
            .filter(|(prefix, uri)| uri.is_empty() && !prefix.is_empty())
            .collect();
        if let Some((prefix, _)) = unbound
            .iter()
            .find(|(p, _)| self.resolve(parent, p).is_empty())
        {
            return undeclared(&format!("{prefix}:*"));
        }
        let id = self.paste(copied)?;
        for (prefix, _) in unbound {
            let uri = self.resolve(parent, prefix).to_owned();
            self.imply(id, prefix, &uri)?;
            self.bind(id, None, Some(prefix))?;
        }
        Ok(id)
    }

    /// An unread reference means something only under its own DOCTYPE, so only `is_own` keeps it.
    fn cut_out(&self, top: Id, is_own: bool) -> Copied {
        let mut copied = Copied {
            needs: self.owned_needs(top),
            ..Copied::default()
        };
        let mut open: Vec<(Id, usize)> = Vec::new();
        let all = self.subtree(top);
        for id in all.flat_map(|id| std::iter::once(id).chain(self.in_tag(id))) {
            let record = self.at(id);
            while open.pop_if(|(open, _)| *open != record.parent).is_some() {}
            let value = if record.is_parent() {
                ""
            } else {
                self.value(id)
            };
            let parts = [self.qualified(id), self.names.uri(record.name()), value];
            copied.text.extend(parts);
            let (kept_flags, mut marks) = match record.kind() {
                kind::TEXT if record.has(flag::SPELLED) => (0, self.marks(id).into_owned()),
                kind::TEXT => (flag::CDATA, Vec::new()),
                _ => (flag::IMPLIED, Vec::new()),
            };
            marks.retain(|mark| is_own || matches!(mark, Mark::Cdata(_)));
            copied.items.push(Item {
                tag: record.tag & (kind::MASK | kept_flags),
                parent: open.last().map_or(0, |&(_, index)| index),
                lengths: parts.map(str::len),
                marks,
            });
            open.push((id, copied.items.len() - 1));
        }
        copied
    }

    fn paste(&mut self, copied: Copied) -> Result<Id> {
        let (mut ids, mut rest) = (Vec::with_capacity(copied.items.len()), &copied.text[..]);
        for item in copied.items {
            let [name, uri, value] = item.lengths.map(|len| {
                let part;
                (part, rest) = rest.split_at(len);
                part
            });
            let name = self.names.add(name, uri)?;
            let id = self.create(item.tag & kind::MASK, name, value)?;
            self.at_mut(id).tag |= item.tag;
            if !item.marks.is_empty() {
                self.at_mut(id).tag |= flag::SPELLED;
                let (marks, bytes) = (item.marks, None);
                self.source.spellings.insert(id, Spelling { marks, bytes });
            }
            if let Some(&parent) = ids.get(item.parent) {
                self.link(id, parent, None);
            }
            ids.push(id);
        }
        for (prefix, uri) in copied.needs.iter().filter(|(_, uri)| !uri.is_empty()) {
            self.imply(ids[0], prefix, uri)?;
        }
        Ok(ids[0])
    }
}
