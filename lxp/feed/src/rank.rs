//! Which of several elements gives a field.

/// Where several elements give one field, the lowest rank wins, and then the first.
pub(crate) type Rank = u8;

/// The rank of the feed's own elements.
pub(crate) const OWN: Rank = 0;
/// The rank of Atom's elements in RSS, and the reverse.
pub(crate) const BORROWED: Rank = 2 * STEP;
/// The rank of Dublin Core.
pub(crate) const GENERAL: Rank = 4 * STEP;
/// The rank of iTunes and Media RSS.
pub(crate) const MEDIA: Rank = 6 * STEP;
/// The rank of an element that was meant for something else.
pub(crate) const LAST_RESORT: Rank = 10 * STEP;
/// What a second choice adds to a rank.
pub(crate) const STEP: Rank = 2;
/// What lying inside another element adds. It is less than a step, so it only settles a tie.
pub(crate) const NESTED: Rank = 1;
/// The rank of an author who counts only if there is no other.
pub(crate) const STAND_IN: Rank = 4 * LAST_RESORT;

/// The best value offered so far.
pub(crate) struct Best<T>(Option<(Rank, T)>);

impl<T> Default for Best<T> {
    fn default() -> Best<T> {
        Best(None)
    }
}

impl<T> Best<T> {
    pub fn offer(&mut self, rank: Rank, value: T) {
        if self.0.as_ref().is_none_or(|(best, _)| rank < *best) {
            self.0 = Some((rank, value));
        }
    }

    pub fn take(&mut self) -> Option<T> {
        self.0.take().map(|(_, value)| value)
    }
}
