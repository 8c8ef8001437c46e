//! Lets a debugger watch the machine. It adds no task, choice or term, so a watched query takes
//! exactly the steps of one that is not.
//!
//! Each branch and each choice has a *note*, a number that only the observer can read, and the
//! machine says when a note gains or loses a holder.

use super::Machine;
use crate::logic::Shape;
use crate::site::Site;
use crate::trace_event::Sink;
use crate::word::Word;
use std::any::Any;

type Typed = (Word, &'static Shape);

/// Something that an observer may want to record.
pub(crate) enum Sighting<'a> {
    /// The task is about to run.
    Step,
    /// The running goal has an answer, and the continuation is about to run.
    Return,
    /// The other answers of a test are dropped. It began at this note.
    Cut { back_to: u32 },
    /// The task is a goal that has been called at this site.
    Written(Site),
    /// The goal at this site has failed, on these terms of this type.
    Clash(Site, &'a [Word], &'static Shape),
    /// A constraint that woke has failed.
    Rejection,
    /// No values satisfy the constraints that are newer than this obligation.
    Unsatisfiable { since: u32 },
    /// The aggregate at `site` has this `value`, or has none, and that is not what was asked for.
    Aggregate { site: Site, outer: &'a [Typed], value: Gathered<'a> },
    /// A table of facts has been asked for this row, and has just given it or has no such row.
    Fact { row: Typed, is_found: bool },
    /// The goal that starts next must have no answer.
    Negation,
    /// The negation that has just begun has these variables of its own.
    Quantified(Site, &'a [Typed]),
    /// The branch is an answer of the negation at this site, which has these outer variables.
    Counterexample(Site, &'a [Typed]),
    /// That negation has had no answer.
    Negated(Site, &'a [Typed]),
    /// The task is put off, as the goal with this number.
    PutOff(usize),
    /// The goal with this number is taken up. The branch was at this note when it was put off.
    TakenUp { goal: usize, note: u32 },
    /// The goal that was taken up has run, but for those that it has put off in turn.
    SetDown,
    /// The task has asked for a new table, which has this number.
    NewTable(usize),
    /// The branch starts to fill this table.
    Filling(usize),
    /// The branch gives this row to this table, perhaps not for the first time.
    TableAnswer(usize, &'a [Word]),
    /// The branch has taken this row of this table.
    TableRow(usize, &'a [Word]),
    /// The task calls a relation whose table has no row.
    EmptyTable,
}

/// What an aggregate has come to.
pub(crate) enum Gathered<'a> {
    Count(u128),
    Items(&'a [Word], &'static Shape),
    One(Typed),
    /// A sum that its type cannot hold.
    TooLarge(&'a [Word], &'static Shape),
    Nothing,
}

/// Why a branch or a choice is gone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    /// It has been searched to its end.
    Exhausted,
    Cut,
}

pub(crate) trait Observer: Any {
    fn see(&mut self, machine: &mut Machine<'_>, sighting: Sighting<'_>, sink: &mut Sink<'_>);

    fn hold(&mut self, note: u32);

    fn release(&mut self, note: u32, end: End, sink: &mut Sink<'_>);

    fn bytes(&self) -> usize;
}

/// An observer, and where its trace goes. That stands apart because it may borrow.
pub(crate) struct Watch<'m> {
    pub observer: Box<dyn Observer>,
    pub sink: Sink<'m>,
    /// During a step, the first of the choices that it has made, which hold no note yet.
    untold_from: Option<usize>,
}

impl<'m> Watch<'m> {
    pub fn new(observer: Box<dyn Observer>) -> Watch<'m> {
        Watch { observer, sink: None, untold_from: None }
    }
}

#[inline(always)]
pub(super) fn hold(watch: &mut Option<Box<Watch<'_>>>, note: u32) {
    if let Some(watch) = watch {
        watch.observer.hold(note);
    }
}

#[inline(always)]
pub(super) fn release(watch: &mut Option<Box<Watch<'_>>>, note: u32, end: End) {
    if let Some(watch) = watch {
        watch.observer.release(note, end, &mut watch.sink);
    }
}

impl Machine<'_> {
    #[inline(always)]
    pub(crate) fn observe<'a>(&mut self, sighting: impl FnOnce(&Self) -> Sighting<'a>) {
        if self.watch.is_some() {
            self.notify(sighting(self));
        }
    }

    #[cold]
    #[inline(never)]
    fn notify(&mut self, sighting: Sighting<'_>) {
        if let Some(mut watch) = self.watch.take() {
            watch.observer.see(self, sighting, &mut watch.sink);
            self.watch = Some(watch);
        }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn notify_clash(&mut self, site: Site, terms: &[Word], shape: &'static Shape) {
        self.notify(Sighting::Clash(site, terms, shape));
    }

    /// Runs the task, and tells the observer of the choices that it leaves.
    pub(super) fn step_observed(&mut self) -> super::Flow {
        self.notify(Sighting::Step);
        if let Some(watch) = &mut self.watch {
            watch.untold_from = Some(self.choices.len());
        }
        let flow = self.step();
        if let Some(watch) = &mut self.watch
            && let Some(first) = watch.untold_from.take()
        {
            self.choices[first..]
                .iter()
                .for_each(|choice| watch.observer.hold(choice.mark.registers.note));
        }
        // A kept heap holds a note, which would put off the report of a failure.
        self.release_dropped_heaps();
        flow
    }

    /// The latest choice, which was at `note`, has been cut.
    #[inline(always)]
    pub(super) fn release_cut_choice(&mut self, note: u32) {
        let Some(watch) = &mut self.watch else { return };
        let index = self.choices.len();
        if watch.untold_from.is_none_or(|first| index < first) {
            watch.untold_from = watch.untold_from.map(|_| index);
            watch.observer.release(note, End::Cut, &mut watch.sink);
        }
    }

    pub(super) fn backtrack_observed(&mut self) -> bool {
        let note = std::mem::take(&mut self.store.heap.registers.note);
        let has_choice = self.backtrack();
        release(&mut self.watch, note, End::Exhausted);
        has_choice
    }

    /// Makes every clause be tried, so that an observer sees how it fails.
    pub(crate) fn ignore_guards(&mut self) {
        self.is_unguarded = true;
    }
}
