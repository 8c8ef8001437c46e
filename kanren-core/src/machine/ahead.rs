//! Runs a copy of a branch depth-first, ahead of its turns, and notes the course that it takes.
//!
//! The copy may be thrown away, so it runs only code that is *pure*: code that runs none of the
//! user's Rust, and keeps nothing outside its branch.

use super::{Alternative, Branch, Course, Event, Flow, Machine, Move};

/// What the machine needs to know while it runs ahead.
#[derive(Clone, Copy)]
pub(super) struct Ahead {
    pub is_running: bool,
    /// Whether a test has dropped its later answers in this step.
    pub has_pruned: bool,
    /// The fewest choices that cuts have left in this step.
    pub uncut: u32,
}

impl Ahead {
    pub const OFF: Ahead = Ahead { is_running: false, has_pruned: false, uncut: u32::MAX };
    const ON: Ahead = Ahead { is_running: true, ..Ahead::OFF };
}

impl<'m> Machine<'m> {
    /// Whether the running code must stop before it calls a function of the user's.
    #[inline(always)]
    pub(crate) fn stop_if_ahead(&mut self) -> bool {
        if self.ahead.is_running {
            self.report = Event::Request;
        }
        self.ahead.is_running
    }

    /// Whether a course could describe all its choices.
    pub(crate) fn has_only_plain_choices(&self) -> bool {
        self.choices.iter().filter_map(|choice| choice.alternative).all(Alternative::is_plain)
    }

    /// Lends the idle machine to `explore`, whose steps and errors are then forgotten.
    pub(crate) fn running_ahead<R>(&mut self, explore: impl FnOnce(&mut Self) -> R) -> R {
        let steps = self.steps();
        let has_used_order = self.has_used_order;
        self.ahead = Ahead::ON;
        self.refuel(0);
        let result = explore(self);
        self.store.forget_pending();
        self.abandon();
        self.ahead = Ahead::OFF;
        self.store.fault = None;
        self.store.heap.has_foreign_term = false;
        (self.fuel, self.steps_at_empty, self.has_used_order) = (0, steps, has_used_order);
        result
    }

    /// Makes a copy of `branch` the running one.
    pub(crate) fn start_ahead(&mut self, branch: &mut Branch<'m>) {
        let copy = self.duplicate(branch);
        // With rivals, each call comes back to the loop.
        self.resume(copy, false, true);
    }

    /// Takes steps until there is an event, or returns `None` at one that is not pure. `outer` of
    /// the course's open choices are not the machine's. `ended` is the flow of a step that has been
    /// taken, but not noted.
    pub(crate) fn run_ahead(
        &mut self,
        course: &mut Course,
        outer: usize,
        mut ended: Option<Flow>,
    ) -> Option<Event> {
        loop {
            let flow = match ended.take() {
                Some(flow) => flow,
                None if self.fuel == 0 => return Some(Event::OutOfFuel),
                None => self.step_ahead(course, outer)?,
            };
            match flow {
                Flow::Call => course.note(Move::Call, 0),
                Flow::Jump => course.note(Move::Jump, 0),
                Flow::Succeed => {
                    let level = self.level();
                    if !self.proceed() {
                        return Some(Event::Answer);
                    }
                    course.note(if level == 0 { Move::Jump } else { Move::Return }, level);
                }
                Flow::Fail => {
                    course.note(Move::Fail, 0);
                    if !self.backtrack_ahead(course, outer) {
                        return Some(Event::Exhausted);
                    }
                }
                Flow::Report => return Some(self.report),
            }
        }
    }

    #[inline(always)]
    fn step_ahead(&mut self, course: &mut Course, outer: usize) -> Option<Flow> {
        // The solver learns from all the branches that it sees.
        if !self.task.code.is_pure() || self.store.is_numeric() {
            return None;
        }
        self.fuel -= 1;
        let steps = self.steps();
        let mut flow = self.step();
        // Those of the tests that it has skipped.
        (steps..self.steps()).for_each(|_| course.note(Move::Jump, 0));
        if self.store.heap.needs_attention() {
            flow = self.attend(flow);
        }
        if self.ahead.uncut != u32::MAX {
            let Ahead { uncut, has_pruned, .. } = std::mem::replace(&mut self.ahead, Ahead::ON);
            let kept = outer + uncut as usize;
            if has_pruned && kept < course.open_choices() && course.has_had_turns(kept) {
                return None;
            }
            course.cut(kept);
        }
        for choice in &self.choices[course.open_choices() - outer..] {
            course.choose(choice.alternative, self.frames.level(choice.continuation))?;
        }
        Some(flow)
    }

    /// Takes up the latest choice, unless the machine has none.
    #[inline(always)]
    pub(crate) fn backtrack_ahead(&mut self, course: &mut Course, outer: usize) -> bool {
        let has_choice = self.backtrack();
        match has_choice {
            true => course.retry(outer + self.choices.len()),
            false => course.cut(outer),
        }
        has_choice
    }
}
