//! When interleaving runs ahead, and the answers that it has then found.
//!
//! A turn costs several times what a depth-first step does. So when all the answers are wanted, the
//! search now and then tries to run all that is left of its stream depth-first. If that ends, the
//! answers are put in the order that turns would have given, and are handed out from there. The
//! stream itself stays where it was, so giving up changes nothing, and the search can go back to it.

use super::attempt::Attempt;
use super::{Halt, Runner, Search, State};
use crate::answer::Reified;
use crate::error::Error;
use crate::interleaving::steps_by_answer;
use crate::logic::Shape;
use crate::machine::Course;
use std::cell::OnceCell;

/// A stream with fewer branches than this gains too little.
const FEWEST_BRANCHES: usize = 8;

/// How many of its answers the user of a query is known to want.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Appetite {
    Few,
    Unknown,
    All,
}

pub(crate) struct Ahead {
    pub appetite: Appetite,
    /// The steps before which there is no attempt.
    next_attempt: u64,
    found: Option<Box<Found>>,
    /// The next answers of the stream that have been given already.
    given: usize,
    /// The steps that those had come to.
    steps_given: u64,
}

/// All the answers of a stream.
struct Found {
    /// Those that have not been given, the next last.
    answers: Vec<Reified>,
    /// How many have.
    given: usize,
    has_ended: bool,
    course: Course,
    /// The steps up to each answer. They take longer to work out than the order does.
    steps_by_answer: OnceCell<Vec<u32>>,
}

impl Ahead {
    pub const fn new() -> Ahead {
        let appetite = Appetite::Unknown;
        Ahead { appetite, next_attempt: 0, found: None, given: 0, steps_given: 0 }
    }

    /// Whether the stream is behind the answers that have been given.
    #[inline]
    pub fn is_leading(&self) -> bool {
        self.found.is_some() || self.given > 0
    }
}

impl Found {
    fn new(course: Course, mut answers: Vec<Reified>) -> Found {
        answers.reverse();
        Found { answers, given: 0, has_ended: false, course, steps_by_answer: OnceCell::new() }
    }

    /// The steps that turns would have taken so far.
    fn steps(&self) -> u64 {
        let by_answer = || steps_by_answer(&self.course);
        match self.given.checked_sub(1) {
            _ if self.has_ended => self.course.steps(),
            Some(latest) => self.steps_by_answer.get_or_init(by_answer)[latest].into(),
            None => 0,
        }
    }
}

impl Search<'_> {
    /// The steps that have been taken, as if nothing had run ahead.
    pub fn steps(&self) -> u64 {
        let ahead = self.ahead.found.as_ref().map_or(0, |found| found.steps());
        self.ahead.steps_given.max(self.runner.machine.steps() + ahead)
    }

    /// Like [`Self::seek`], but it may run ahead. An answer that was found so is returned, and
    /// counts as consumed.
    #[inline]
    pub fn seek_ahead(&mut self, shape: &'static Shape) -> Result<(Halt, Option<Reified>), Error> {
        while self.ahead.found.is_none() {
            let halt = self.seek(self.next_attempt())?;
            if halt != Halt::Paused {
                return Ok((halt, None));
            }
            self.attempt(shape);
        }
        self.take_found()
    }

    #[inline]
    fn next_attempt(&self) -> u64 {
        let first = match self.appetite() {
            Appetite::Few => u64::MAX,
            Appetite::Unknown => 1024,
            Appetite::All => 128,
        };
        self.ahead.next_attempt.max(first)
    }

    #[inline]
    fn appetite(&self) -> Appetite {
        let Runner { machine, limits, .. } = &self.runner;
        match self.ahead.appetite {
            _ if self.answers_wanted != usize::MAX || self.explorer.is_some() => Appetite::Few,
            _ if !machine.is_fair || machine.is_reordered => Appetite::Few,
            // The answers that come before the deadline still count.
            Appetite::All if limits.time.is_some() => Appetite::Unknown,
            appetite => appetite,
        }
    }

    fn take_found(&mut self) -> Result<(Halt, Option<Reified>), Error> {
        let is_open = self.state != State::Finished;
        let Some(found) = self.ahead.found.as_mut().filter(|_| is_open) else {
            return Ok((Halt::Finished, None));
        };
        self.runner.may_go_on()?;
        let answer = found.answers.pop();
        // The caller may well be filling a vector of its own.
        if found.answers.capacity() - found.answers.len() > found.answers.len() / 8 + 1024 {
            found.answers.shrink_to_fit();
        }
        found.has_ended = answer.is_none();
        found.given += usize::from(answer.is_some());
        self.runner.answers_given += usize::from(answer.is_some());
        if found.has_ended {
            self.state = State::Finished;
        }
        Ok((if found.has_ended { Halt::Finished } else { Halt::Answer }, answer))
    }

    /// Gives up what has been found ahead, and lets the stream pass over what has been given of it.
    #[cold]
    pub fn catch_up(&mut self) -> Result<(), Error> {
        self.fall_back();
        while self.ahead.given > 0 {
            self.runner.limits.start_clock();
            let halt = self.runner.run(u64::MAX);
            self.runner.limits.stop_clock();
            debug_assert!(!matches!(halt, Ok(Halt::Finished)), "turns find the same answers");
            halt?;
            self.pass_over();
            self.ahead.given -= 1;
        }
        Ok(())
    }

    /// Gives up what has been found ahead, as under new limits it might not have been.
    pub fn fall_back(&mut self) {
        if self.ahead.found.as_ref().is_some_and(|found| !found.has_ended) {
            self.ahead.steps_given = self.steps();
            self.ahead.given = self.ahead.found.take().map_or(0, |found| found.given);
            self.ahead.next_attempt = u64::MAX;
        }
    }

    #[inline(never)]
    fn attempt(&mut self, shape: &'static Shape) {
        let steps = self.runner.machine.steps();
        self.ahead.next_attempt = steps.saturating_mul(2);
        if self.runner.streams.branches() < FEWEST_BRANCHES || !self.runner.can_run_ahead() {
            return;
        }
        let is_sure = self.appetite() == Appetite::All;
        self.runner.limits.start_clock();
        self.runner.is_running = true;
        let Runner { machine, streams, limits, answers_given, .. } = &mut self.runner;
        let mut attempt = Attempt::new(machine, streams, limits, shape);
        if !is_sure {
            attempt.be_thrifty(*answers_given);
        }
        match streams.run_ahead(machine, &mut attempt).and_then(|course| attempt.sort(course)) {
            Some(course) => self.ahead.found = Some(Box::new(Found::new(course, attempt.answers))),
            None => self.ahead.next_attempt = attempt.retry_at(),
        }
        self.runner.is_running = false;
        self.runner.limits.stop_clock();
    }
}
