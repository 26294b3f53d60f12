//! Random edits, beside a model that is nothing but lists of children.

use std::collections::HashMap;

use perilune_dom::{Bindings, Content, Document, Kind, Node, Place, Query};

use crate::choices::Choices;
use crate::model::{Line, add, line, of_events, of_tree, written};

const NAMES: [&str; 9] = ["a", "x", "y", "p:x", "q:x", "é", "z:x", "1", "a:b:c"];
const TEXTS: [&str; 11] = [
    "t", "", "]]", ">", "]>", "\n", "<&\"'\t", "--", "?>", "\u{1}", "é\r",
];
const PLACES: [Place; 5] = [
    Place::First,
    Place::Last,
    Place::Before,
    Place::After,
    Place::Instead,
];
const OTHER: &str =
    "<o xmlns='urn:d' xmlns:p='urn:o'><p:a p:x='1'>]]<![CDATA[>]]></p:a><b xmlns=''/><!--c--></o>";
const ENTITIES: &str =
    "<!DOCTYPE r [<!ENTITY e 'x<b y=\"1\">]]</b>]'><!ENTITY t ']]'><!ENTITY n ''>]>";

#[derive(Clone, Default)]
struct Item {
    line: Option<Line>,
    parent: Option<Node>,
    /// Its attributes too, which come first.
    children: Vec<Node>,
}

struct Session {
    document: Document,
    items: HashMap<Node, Item>,
    /// The nodes that may be chosen.
    held: Vec<Node>,
}

/// Makes the edits that the bytes choose, and gives the number that were accepted.
pub fn check_edits(bytes: &[u8]) -> usize {
    let choices = &mut Choices(bytes);
    let mut text = choices.document();
    if choices.one_in(3) {
        text = ENTITIES.to_owned() + &text.replace("2.5", "&e;").replace("<b/>", "&t;\r<b/>&n;");
    }
    let mut session = Session {
        document: Document::parse(text.as_bytes(), choices.one_in(2)).unwrap(),
        items: HashMap::new(),
        held: Vec::new(),
    };
    session.learn(Document::TOP);
    let mut accepted = 0;
    while !choices.0.is_empty() && session.items.len() < 400 {
        let before = written(&session.document, Document::TOP);
        let node = choices.pick(&session.held);
        match session.edit(node, choices) {
            Some(()) => accepted += 1,
            None => assert_eq!(written(&session.document, Document::TOP), before),
        }
        session.check(Document::TOP);
        session.check(session.lineage(node).pop().unwrap());
        if choices.one_in(16) {
            session
                .held
                .retain(|&node| node == Document::TOP || !choices.one_in(4));
            session.document.collect(session.held.iter().copied());
        }
    }
    accepted
}

impl Session {
    /// Takes a new subtree into the model as it is.
    fn learn(&mut self, node: Node) {
        let document = &self.document;
        let children: Vec<_> = document
            .attributes(node)
            .chain(document.children(node))
            .collect();
        let (line, parent) = (line(document, node), None);
        self.items.insert(
            node,
            Item {
                line,
                parent,
                children: children.clone(),
            },
        );
        self.held.push(node);
        for child in children {
            self.learn(child);
            self.item(child).parent = Some(node);
        }
    }

    fn item(&mut self, node: Node) -> &mut Item {
        self.items.get_mut(&node).unwrap()
    }

    fn lineage(&self, node: Node) -> Vec<Node> {
        std::iter::successors(Some(node), |node| self.items[node].parent).collect()
    }

    fn is_attribute(&self, node: Node) -> bool {
        matches!(self.items[&node].line, Some(Line::Attribute(..)))
    }

    fn lines(&self, node: Node, lines: &mut Vec<Line>) {
        let item = &self.items[&node];
        item.line.iter().for_each(|line| add(lines, line.clone()));
        item.children
            .iter()
            .for_each(|&child| self.lines(child, lines));
        lines.extend(matches!(item.line, Some(Line::Open(..))).then_some(Line::Close));
    }

    fn modelled(&self, node: Node) -> Vec<Line> {
        let mut lines = Vec::new();
        self.lines(node, &mut lines);
        lines
    }

    fn check(&self, top: Node) {
        let (document, expected) = (&self.document, self.modelled(top));
        let text = written(document, top);
        assert_eq!(of_tree(document, top), expected, "{text}");
        if matches!(document.kind(top), Kind::Document | Kind::Element) {
            assert_eq!(
                of_events(text.as_bytes(), false).as_ref(),
                Ok(&expected),
                "{text}"
            );
        }
        let all =
            Query::new("(descendant-or-self::node() | .//@*)[..] | self::node()[not(..)]").unwrap();
        let found = all.select(document, top, &Bindings::default()).unwrap();
        let own = |&node| match line(document, node) {
            Some(Line::Text(_)) => Some(Line::Text(document.string_value(node).into())),
            other => other,
        };
        let found = found
            .iter()
            .filter_map(own)
            .filter(|line| *line != Line::Text(String::new()));
        let expected = expected.into_iter().filter(|line| *line != Line::Close);
        assert_eq!(
            found.collect::<Vec<_>>(),
            expected.collect::<Vec<_>>(),
            "{text}"
        );
    }

    fn unlink(&mut self, node: Node) {
        if let Some(parent) = self.item(node).parent.take() {
            self.item(parent).children.retain(|&child| child != node);
        }
    }

    fn link(&mut self, node: Node, at: Node, place: Place) {
        if node == at {
            return;
        }
        self.unlink(node);
        let is_inside = matches!(place, Place::First | Place::Last);
        let parent = if is_inside {
            at
        } else {
            self.items[&at].parent.unwrap()
        };
        let children = &self.items[&parent].children;
        let index = match place {
            Place::First => children
                .iter()
                .filter(|&&child| self.is_attribute(child))
                .count(),
            Place::Last => children.len(),
            _ => {
                children.iter().position(|&child| child == at).unwrap()
                    + usize::from(place == Place::After)
            }
        };
        self.item(parent).children.insert(index, node);
        self.item(node).parent = Some(parent);
        if place == Place::Instead {
            self.unlink(at);
        }
    }

    /// Gives `None` if the edit was refused.
    fn edit(&mut self, node: Node, choices: &mut Choices<'_>) -> Option<()> {
        let (name, text) = (choices.pick(&NAMES), choices.pick(&TEXTS));
        match choices.below(10) {
            0 => self.document.remove(node).ok().map(|()| self.unlink(node)),
            1 => self.set_text(node, text),
            2 => self.set_attribute(node, name, Some(text).filter(|_| !choices.one_in(3))),
            3 => {
                self.document.rename(node, name).ok()?;
                assert_eq!(self.document.name(node), name);
                self.item(node).line = line(&self.document, node);
                Some(())
            }
            4 => {
                let name = choices.pick(&["xmlns", "xmlns:p", "xmlns:q", "xmlns:z"]);
                let uri = choices.pick(&[None, Some(""), Some("urn:p"), Some("urn:z")]);
                self.document.set_attribute(node, name, uri).ok()?;
                self.follow_namespaces(node);
                Some(())
            }
            5 => {
                let copy = self.document.copy(node).ok()?;
                self.learn(copy);
                assert_eq!(self.modelled(copy), self.modelled(node));
                Some(())
            }
            _ => self.insert(node, choices.pick(&PLACES), (name, text), choices),
        }
    }

    /// The model has no declarations. Reading the output back is what checks these.
    fn follow_namespaces(&mut self, node: Node) {
        let new = self.document.uri(node).to_owned();
        if let Some(Line::Open(_, uri) | Line::Attribute(_, uri, _)) = &mut self.item(node).line {
            *uri = new;
        }
        self.item(node)
            .children
            .clone()
            .into_iter()
            .for_each(|child| self.follow_namespaces(child));
    }

    fn set_text(&mut self, node: Node, text: &str) -> Option<()> {
        // Nothing can stand for a CR in a comment, or for white space at an instruction's start.
        let is_literal = matches!(self.document.kind(node), Kind::Comment | Kind::Instruction);
        let text = if is_literal { text.trim() } else { text };
        self.document.set_text(node, text).ok()?;
        match self.item(node).line.as_mut().unwrap() {
            Line::Attribute(_, _, old)
            | Line::Text(old)
            | Line::Comment(old)
            | Line::Instruction(_, old) => *old = text.into(),
            _ => {
                let mut children = self.item(node).children.clone();
                children.retain(|&child| !self.is_attribute(child));
                children.into_iter().for_each(|child| self.unlink(child));
                assert_eq!(self.document.text(node), text);
                if let Some(child) = self.document.first_child(node) {
                    self.learn(child);
                    self.link(child, node, Place::Last);
                }
            }
        }
        Some(())
    }

    fn set_attribute(&mut self, node: Node, name: &str, value: Option<&str>) -> Option<()> {
        let find = |document: &Document| {
            document
                .attributes(node)
                .find(|&it| document.name(it) == name)
        };
        let old = find(&self.document);
        self.document.set_attribute(node, name, value).ok()?;
        assert_eq!(self.document.attribute(node, name), value);
        match (old, find(&self.document)) {
            (Some(old), None) => self.unlink(old),
            (Some(old), Some(_)) => self.item(old).line = line(&self.document, old),
            (None, Some(new)) => {
                self.learn(new);
                self.link(new, node, Place::First);
            }
            (None, None) => {}
        }
        Some(())
    }

    fn insert(
        &mut self,
        at: Node,
        place: Place,
        (name, text): (&str, &str),
        choices: &mut Choices<'_>,
    ) -> Option<()> {
        let other = Document::parse(OTHER.as_bytes(), false).unwrap();
        let (content, expected) = match choices.below(5) {
            0 => (Content::Text(text), None),
            1 => {
                let node = choices.pick(&other.children(other.root()).collect::<Vec<_>>());
                (Content::Foreign(&other, node), Some(of_tree(&other, node)))
            }
            2 => {
                let mut draft = self.document.draft(name).ok()?;
                draft
                    .open("b")
                    .and_then(|()| draft.attribute(name, text))
                    .ok()?;
                (Content::Drafted(draft.finish()), None)
            }
            _ => {
                let moved = choices.pick(&self.held);
                let is_plain = |node| self.lineage(node).len() > 2 && !self.is_attribute(node);
                let must_fit = is_plain(at)
                    && is_plain(moved)
                    && !self.lineage(at).contains(&moved)
                    && self.document.kind(at) == Kind::Element;
                let outcome = self.document.insert(at, place, Content::Own(moved));
                assert!(outcome.is_ok() || !must_fit, "{outcome:?}");
                self.link(outcome.ok()?, at, place);
                return Some(());
            }
        };
        let new = self.document.insert(at, place, content).ok()?;
        self.learn(new);
        assert!(expected.is_none_or(|expected| expected == self.modelled(new)));
        self.link(new, at, place);
        Some(())
    }
}
