//! The parser's settings. Unless it says otherwise, each may change between any two events.

use super::{Parser, TextMode};
use crate::{Kind, Kinds, Limits, Warning};

impl Parser {
    /// Chooses the events to report. The others are checked all the same, but cost less.
    #[inline]
    pub fn set_wanted(&mut self, kinds: Kinds) {
        self.settings.wanted = kinds;
        self.note_settings();
        self.events.drop_held_unless(kinds);
        self.text.is_due &= kinds.contains(Kind::Text);
    }

    /// The events that are reported.
    #[inline]
    pub fn wanted(&self) -> Kinds {
        self.settings.wanted
    }

    /// Chooses where text is split. A consumer that feeds one chunk in several windows can use
    /// [`TextMode::Whole`] for all but the last, and [`TextMode::Merged`] for that.
    #[inline]
    pub fn set_text_mode(&mut self, mode: TextMode) {
        self.settings.text_mode = mode;
        self.note_settings();
    }

    /// Turns namespace processing on or off. No effect once input was fed.
    pub fn set_namespaces(&mut self, on: bool) {
        if self.is_fresh() {
            self.settings.namespaces = on;
            self.note_settings();
        }
    }

    /// With a separator, turns namespaces on and makes [`Element::name`](crate::Element::name) the
    /// URI, the separator and the local name. NUL joins them with nothing between.
    /// No effect once input was fed.
    pub fn set_separator(&mut self, separator: Option<char>) {
        if self.is_fresh() {
            self.settings.separator = separator;
            self.set_namespaces(self.settings.namespaces || separator.is_some());
        }
    }

    /// Adds the separator and the prefix to joined names that have one. No effect once input was fed.
    pub fn set_triplet(&mut self, on: bool) {
        if self.input.fed == 0 {
            self.settings.triplet = on;
        }
    }

    /// Leaves the fast path if the new settings forbid it, and records whether they are the usual ones.
    #[inline]
    fn note_settings(&mut self) {
        self.progress.fast &= self.settings_allow_fast();
        self.settings.is_usual = !self.settings.namespaces
            & (self.settings.text_mode != TextMode::Pieces)
            & self.wants(Kind::StartElement)
            & self.wants(Kind::EndElement)
            & self.wants(Kind::Text);
    }

    #[inline]
    pub(super) fn settings_allow_fast(&self) -> bool {
        !self.wants(Kind::Default) && !self.splits_as_expat()
    }

    /// A subparser's namespaces are its parent's affair.
    fn is_fresh(&self) -> bool {
        self.input.fed == 0 && !self.entities.is_external
    }

    /// Reads the input in this encoding, whatever it declares. A byte-order mark still wins, and so
    /// do the zero bytes of UTF-16 and UTF-32. An unknown label is an error when parsing starts.
    ///
    /// Gives false, and has no effect, once input was fed.
    pub fn set_encoding(&mut self, label: &str) -> bool {
        self.input.fed == 0 && self.input.decoder.force(label)
    }

    /// With false, a reference to an internal entity in content is an
    /// [`Event::SkippedEntity`](crate::Event::SkippedEntity), or raw text if that is not wanted.
    pub fn set_expand_entities(&mut self, on: bool) {
        self.settings.expand_entities = on;
    }

    /// Repairs faults in place of failing. Limits still hold, and there must be a root element.
    ///
    /// ```
    /// use perilune_xml::{Event, Kind, Kinds, Parser, TextMode};
    ///
    /// let mut parser = Parser::new();
    /// parser.set_recover(true);
    /// parser.set_wanted(Kinds::of(&[Kind::Text]));
    /// parser.set_text_mode(TextMode::Whole);
    /// parser.feed(b"<p>Tom & Jerry</p>");
    /// parser.finish();
    /// assert!(matches!(parser.next_event(), Ok(Some(Event::Text("Tom & Jerry")))));
    /// assert_eq!(parser.warnings()[0].position.column, 8);
    /// ```
    pub fn set_recover(&mut self, on: bool) {
        self.settings.recover = on;
        self.recovery.in_void &= on;
    }

    /// The repairs, in the order of the input: the first 100, and then the first of each other kind.
    pub fn warnings(&self) -> &[Warning] {
        &self.recovery.warnings
    }

    /// The limits in force.
    pub fn limits(&self) -> &Limits {
        &self.settings.limits
    }

    /// The limits, to be changed.
    pub fn limits_mut(&mut self) -> &mut Limits {
        &mut self.settings.limits
    }

    /// Sets the base that later declarations carry. The parser does nothing else with it.
    pub fn set_base(&mut self, base: Option<&[u8]>) {
        self.settings.base = base.map(Into::into);
    }

    /// What [`set_base`](Self::set_base) last set.
    pub fn base(&self) -> Option<&[u8]> {
        self.settings.base.as_deref()
    }
}
