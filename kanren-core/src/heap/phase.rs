//! Whether a branch may put its goals off, and why it is running those that it runs.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    /// Goals run in the order in which they are written.
    Written,
    /// So they do here, but choices are made by chance.
    Drawing,
    /// Goals may be put off, and none that is written after the running one has run.
    Leading,
    /// The running goal had been put off.
    Following,
    /// A clause is tried, to see whether it fails before any call.
    Probing,
    /// A goal is tried, to see whether it reaches one that depends on order.
    Surveying,
    /// The goals that were put off run in turn, to see whether they all fail.
    Refuting,
}

impl Phase {
    #[inline(always)]
    pub fn reorders(self) -> bool {
        !matches!(self, Phase::Written | Phase::Drawing)
    }

    /// Whether what the branch does is about to be undone.
    pub fn is_trial(self) -> bool {
        matches!(self, Phase::Probing | Phase::Surveying)
    }
}
