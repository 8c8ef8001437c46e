//! Lets a debugger watch the machine. Without one, only a step that fails pays for a test.

use super::{Machine, Site};
use crate::logic::Shape;
use crate::word::Word;

/// Something that an observer may want to record.
pub(crate) enum Sighting<'a> {
    /// The task is about to run.
    Step,
    /// The task is one that the observer has put round a call.
    Bracket,
    /// The goal at this site has failed, on these terms of this type.
    Clash(Site, &'a [Word], &'static Shape),
    /// A constraint that woke has failed.
    Rejection,
    /// A table of facts has been asked for this row, and has just given it or has no such row.
    Fact { row: (Word, &'static Shape), is_found: bool },
    /// The branch is a new answer of this table.
    TableAnswer(super::TableIndex),
    /// The branch has taken this row of this table.
    TableRow(super::TableIndex, usize),
}

pub(crate) trait Observer<'m> {
    fn see(&mut self, machine: &mut Machine<'_>, sighting: Sighting<'_>);

    /// Its settings and records.
    fn debugger(&mut self) -> &mut crate::debug::Debugger<'m>;
}

impl Machine<'_> {
    #[inline(always)]
    pub(crate) fn observe<'a>(&mut self, sighting: impl FnOnce() -> Sighting<'a>) {
        if self.observer.is_some() {
            self.notify(sighting());
        }
    }

    #[cold]
    #[inline(never)]
    fn notify(&mut self, sighting: Sighting<'_>) {
        if let Some(mut observer) = self.observer.take() {
            observer.see(self, sighting);
            self.observer = Some(observer);
        }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn notify_clash(&mut self, site: Site, terms: &[Word], shape: &'static Shape) {
        self.notify(Sighting::Clash(site, terms, shape));
    }

    /// Makes every clause be tried, so that an observer sees how it fails.
    pub(crate) fn ignore_guards(&mut self) {
        self.unguarded = u32::MAX;
    }
}
