//! Follows a path through a stream of tags, and says which events belong to a match.

use perilune_xml::Element;

use super::path::{MOST_STEPS, Step};

/// A set of places in the path. Bit `i` says that the first `i` steps have been matched.
type Places = u64;

// One bit is left for the place after the last step.
const _: () = assert!(MOST_STEPS < Places::BITS as usize);

/// Where an event is, as to the matches that are inside no other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Outside,
    /// It is the start or end tag of one.
    Edge,
    Inside,
}

/// An element in a match that matches too, or that holds one which does.
pub struct Mark {
    /// How far below the outer match it is, from 1.
    pub depth: usize,
    /// Its place among its parent's children, from 1.
    pub index: usize,
    pub is_match: bool,
}

/// An open element, or the document.
#[derive(Clone, Copy, Default)]
struct Level {
    /// The steps that a child is tried against.
    places: Places,
    /// How many children it has so far, if it is in a match.
    children: usize,
}

#[derive(Default)]
pub struct Matcher {
    steps: Vec<Step>,
    /// The places before a `//`, which stay reachable at every depth.
    lasting: Places,
    innermost: Level,
    outer: Vec<Level>,
    /// How many of the open elements belong to a match.
    inside: usize,
    /// In document order.
    marks: Vec<Mark>,
}

impl Matcher {
    /// There are at most [`MOST_STEPS`].
    pub fn new(steps: Vec<Step>) -> Matcher {
        let bits = steps.iter().enumerate();
        Matcher {
            lasting: bits
                .map(|(i, step)| Places::from(step.at_any_depth) << i)
                .sum(),
            steps,
            innermost: Level {
                places: 1,
                children: 0,
            },
            ..Matcher::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    #[inline]
    pub fn start(&mut self, element: Element<'_>) -> Outcome {
        self.innermost.children += 1;
        let parent = self.innermost;
        let (mut places, mut untried) = (parent.places & self.lasting, parent.places);
        while untried != 0 {
            let place = untried.trailing_zeros() as usize;
            untried &= untried - 1;
            places |= Places::from(self.steps[place].accepts(element)) << (place + 1);
        }
        let whole_path = 1 << self.steps.len();
        let is_match = places & whole_path != 0;
        self.outer.push(parent);
        self.innermost = Level {
            places: places & !whole_path,
            children: 0,
        };
        if self.inside == 0 {
            self.inside = is_match.into();
            return if is_match {
                Outcome::Edge
            } else {
                Outcome::Outside
            };
        }
        if places != 0 {
            self.marks.push(Mark {
                depth: self.inside,
                index: parent.children,
                is_match,
            });
        }
        self.inside += 1;
        Outcome::Inside
    }

    #[inline]
    pub fn text(&mut self) -> Outcome {
        self.innermost.children += 1;
        match self.inside {
            0 => Outcome::Outside,
            _ => Outcome::Inside,
        }
    }

    #[inline]
    pub fn end(&mut self) -> Outcome {
        self.innermost = self.outer.pop().unwrap_or_default();
        let Some(depth) = self.inside.checked_sub(1) else {
            return Outcome::Outside;
        };
        self.inside = depth;
        // If its mark is still the last, no match was found in this element.
        self.marks
            .pop_if(|mark| mark.depth == depth && !mark.is_match);
        match depth {
            0 => Outcome::Edge,
            _ => Outcome::Inside,
        }
    }

    /// The marks of the match that has just ended.
    pub fn take_marks(&mut self) -> Vec<Mark> {
        std::mem::take(&mut self.marks)
    }
}
