//! Making, linking and unlinking records. Nothing here checks that the result is well-formed.

use crate::names::{NameId, XMLNS, declaration_of};
use crate::order::Order;
use crate::tree::{Id, Links, NAME_SHIFT, NONE, Record, flag, kind};
use crate::{Document, Error, Result};

const ALONE: Links = Links {
    previous: NONE,
    next: NONE,
    generation: 0,
};

impl Document {
    /// Makes a packed document a linked one.
    pub(super) fn unpack(&mut self) {
        if !self.is_packed() {
            return;
        }
        self.links = vec![ALONE; self.records.len()];
        for id in 0..self.records.len() as Id {
            let record = self.at_mut(id);
            if record.is_parent() {
                (record.a, record.b) = (NONE, NONE);
            }
            if let Some(parent) = self.up(id) {
                self.thread(id, parent, None);
            }
        }
        self.spare.settle(self.in_use());
    }

    /// A new record without a parent. Elements have no `value`.
    pub(super) fn create(&mut self, kind: u32, name: NameId, value: &str) -> Result<Id> {
        self.unpack();
        let (added, (a, b)) = match kind {
            kind::ELEMENT => (0, (NONE, NONE)),
            _ => (flag::ADDED, self.add_value(value)?),
        };
        let record = Record {
            tag: name << NAME_SHIFT | added | kind,
            parent: NONE,
            a,
            b,
        };
        self.order = Order::default();
        if let Some(id) = self.spare.free.pop() {
            *self.at_mut(id) = record;
            return Ok(id);
        }
        let id = Id::try_from(self.records.len())
            .ok()
            .filter(|&id| id < NONE);
        let id = id.ok_or(Error::TooLarge)?;
        self.records.push(record);
        self.links.push(ALONE);
        Ok(id)
    }

    /// Where `parent` has the first of its attributes or of its children, whichever `id` is.
    fn head(&mut self, parent: Id, id: Id) -> &mut Id {
        match self.at(id).is_in_tag() {
            true => &mut self.at_mut(parent).a,
            false => &mut self.at_mut(parent).b,
        }
    }

    #[inline]
    fn thread(&mut self, id: Id, parent: Id, next: Option<Id>) {
        let first = *self.head(parent, id);
        let previous = match first {
            NONE => id,
            _ => std::mem::replace(&mut self.links[next.unwrap_or(first) as usize].previous, id),
        };
        match first == NONE || next == Some(first) {
            true => *self.head(parent, id) = id,
            false => self.links[previous as usize].next = id,
        }
        let links = &mut self.links[id as usize];
        (links.previous, links.next) = (previous, next.unwrap_or(NONE));
    }

    /// Puts a record without a parent before `next`, or last.
    pub(super) fn link(&mut self, id: Id, parent: Id, next: Option<Id>) {
        self.at_mut(id).parent = parent;
        self.thread(id, parent, next);
        self.order = Order::default();
        self.touch(parent);
        if self.at(id).is_in_tag() {
            self.index(id, true);
        } else if let Some(next) = next
            && !self.starts_expansion(next)
        {
            self.touch(next);
        }
    }

    fn starts_expansion(&self, id: Id) -> bool {
        self.source.layout.as_ref().is_some_and(|layout| {
            let index = layout.expansion_of(id);
            index.is_some_and(|index| layout.expansions[index].ids.start == id)
        })
    }

    /// Takes a record from its parent, if it has one.
    pub(super) fn unlink(&mut self, id: Id) {
        let Some(parent) = self.up(id) else {
            return;
        };
        self.unpack();
        self.touch(id);
        if self.at(id).is_in_tag() {
            self.index(id, false);
        }
        let Links { previous, next, .. } = self.links[id as usize];
        let first = *self.head(parent, id);
        self.links[if next == NONE { first } else { next } as usize].previous = previous;
        match id == first {
            true => *self.head(parent, id) = next,
            false => self.links[previous as usize].next = next,
        }
        (self.links[id as usize].next, self.at_mut(id).parent) = (NONE, NONE);
        self.order = Order::default();
    }

    /// Adds an attribute to its element's index, or takes it out, if there is an index.
    pub(super) fn index(&mut self, id: Id, is_there: bool) {
        if let Some(by_name) = self.wide.borrow_mut().get_mut(&self.at(id).parent) {
            match is_there {
                true => by_name.insert(self.qualified(id).into(), id),
                false => by_name.remove(self.qualified(id)),
            };
        }
    }

    /// Adds a declaration that is there only because names below it need it.
    pub(super) fn imply(&mut self, element: Id, prefix: &str, uri: &str) -> Result<()> {
        let name = self.names.add(&declaration_of(prefix), XMLNS)?;
        let id = self.create(kind::DECLARATION, name, uri)?;
        self.at_mut(id).tag |= flag::IMPLIED;
        self.link(id, element, None);
        self.mark_changed(element);
        Ok(())
    }
}
