//! A search under limits and a strategy, whatever the type of its answers.

mod ahead;
mod attempt;
mod expansion;
mod explorer;
mod probing;
mod profile;
mod runner;
mod sampler;
mod strategies;
mod tabling;

pub(crate) use ahead::Appetite;
pub(crate) use expansion::{Expanded, Expansion};
pub(crate) use probing::{Probe, Probed, Rest, Subject, request_probe};
pub use runner::Status;
pub(crate) use runner::{Halt, Reporter, Runner, copy_answer};
pub(crate) use sampler::Sampler;
pub(crate) use strategies::{BestFirst, BranchAndBound, BreadthFirst, Deepening, Scorer, Strategy};

use crate::control::tables::Sharing;
use crate::control::{self, SharedTables};
use crate::error::{Error, Location};
use crate::machine::{Flow, Machine};
use ahead::Ahead;
use explorer::Explorer;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    New,
    Searching,
    /// The machine holds an answer that has not been handed over.
    AtAnswer,
    Finished,
}

pub(crate) struct Search<'a> {
    pub runner: Runner<'a>,
    /// Absent for the strategies that are the machine's own: interleaving and depth-first.
    explorer: Option<Box<Explorer<'a>>>,
    state: State,
    pub answers_wanted: usize,
    pub ahead: Ahead,
}

impl<'a> Search<'a> {
    #[inline(always)]
    pub fn new(answers_wanted: usize, origin: Location) -> Self {
        Search {
            runner: Runner::new(origin),
            explorer: None,
            state: State::New,
            answers_wanted,
            ahead: Ahead::new(),
        }
    }

    /// Whether the search can still be set up. If not, it is ended with an error.
    pub fn is_new(&mut self) -> bool {
        if self.state != State::New {
            self.runner.fail(Error::AlreadyStarted);
            self.state = State::Searching;
            self.explorer = None;
        }
        self.state == State::New
    }

    pub fn set_strategy(&mut self, strategy: Option<Box<dyn Strategy + 'a>>, is_fair: bool) {
        if self.is_new() {
            self.runner.machine.is_fair = is_fair;
            self.runner.machine.are_tests_fair = is_fair || strategy.is_some();
            if strategy.is_some() || self.explorer.is_some() {
                self.explorer.get_or_insert_default().strategy = strategy;
            }
            self.stop_drawing();
        }
    }

    pub fn draw(&mut self, sampler: Sampler) {
        self.set_strategy(None, false);
        if self.is_new() {
            control::drawing::prepare(&mut self.runner.machine);
            self.runner.limits.suggests_reordering = false;
            self.explorer.get_or_insert_default().sampler = Some(sampler);
        }
    }

    pub fn stop_drawing(&mut self) {
        if let Some(explorer) = &mut self.explorer {
            explorer.sampler = None;
        }
    }

    /// Makes the next answer of a random search the one that `tape` leads to, if any.
    #[cfg(feature = "proptest")]
    pub fn replay(&mut self, tape: control::drawing::Tape) {
        if let Some(sampler) = self.explorer.as_mut().and_then(|it| it.sampler.as_mut()) {
            sampler.tape = Some(tape);
            self.state = State::Searching;
        }
    }

    pub fn reorder(&mut self) {
        if self.is_new() && !std::mem::replace(&mut self.runner.machine.is_reordered, true) {
            control::reorder(&mut self.runner.machine);
            self.runner.limits.suggests_reordering = false;
        }
    }

    pub fn share_tables(&mut self, tables: &SharedTables) {
        if self.is_new() {
            self.runner.shares_tables = true;
            self.runner.machine.state::<Sharing>().tables = Some(tables.clone());
        }
    }

    pub fn set_depth_bound(&mut self, bound: usize) {
        let strategy = self.explorer.as_mut().and_then(|explorer| explorer.strategy.as_mut());
        if self.state == State::New
            || !strategy.is_some_and(|strategy| strategy.set_depth_bound(bound))
        {
            self.set_strategy(Some(Box::new(Deepening::new(Some(bound)))), false);
        }
    }

    pub fn descend(&mut self, path: &[usize]) {
        if self.is_new() {
            self.explorer.get_or_insert_default().path.extend_from_slice(path);
        }
    }

    /// Whether it has a strategy that chooses among nodes, and so must see the whole tree.
    #[cfg(feature = "parallel")]
    pub fn has_strategy(&self) -> bool {
        self.explorer.as_ref().is_some_and(|it| it.strategy.is_some() || it.sampler.is_some())
    }

    /// The path that [`Self::descend`] has set.
    pub fn path(&self) -> &[usize] {
        self.explorer.as_ref().map_or(&[], |explorer| &explorer.path)
    }

    /// Brings the machine to an answer, where it stays until [`Self::consume`], or to the end. It
    /// pauses once about `steps` steps have been taken in all.
    #[inline]
    pub fn seek(&mut self, steps: u64) -> Result<Halt, Error> {
        match self.state {
            _ if self.runner.answers_given == self.answers_wanted => return Ok(Halt::Finished),
            State::Finished => return Ok(Halt::Finished),
            State::AtAnswer => return Ok(Halt::Answer),
            State::New if self.explorer.is_none() => self.runner.prime(steps),
            State::New | State::Searching => {}
        }
        self.state = State::Searching;
        if self.ahead.is_leading() {
            self.catch_up()?;
        }
        self.runner.limits.start_clock();
        let halt = self.advance(steps);
        self.runner.limits.stop_clock();
        let halt = halt?;
        self.state = match halt {
            Halt::Answer => State::AtAnswer,
            Halt::Finished => State::Finished,
            Halt::Paused => State::Searching,
        };
        if halt == Halt::Answer
            && let Some(error) = control::undecided_goal(&mut self.runner.machine, 0)
        {
            self.consume();
            return Err(error);
        }
        Ok(halt)
    }

    #[inline]
    fn advance(&mut self, steps: u64) -> Result<Halt, Error> {
        if let Some(explorer) = &mut self.explorer {
            match explorer.advance(&mut self.runner, steps)? {
                Some(halt) => return Ok(halt),
                None => self.explorer = None,
            }
        }
        self.runner.run(steps)
    }

    /// Moves on from the answer that the machine holds, which does not count as one.
    pub fn pass_over(&mut self) {
        self.state = State::Searching;
        self.runner.flow = Flow::Fail;
    }

    /// After [`Self::consume`]: shows `take` some of the next answers, if they are quick to come by.
    /// Those that it accepts are consumed.
    #[inline]
    pub fn skim(&mut self, mut take: impl FnMut(&Machine<'_>) -> bool) {
        if self.explorer.is_none() && !self.ahead.is_leading() {
            let Runner { machine, answers_given, .. } = &mut self.runner;
            control::tables::give_further_rows(machine, |machine| {
                let is_taken = *answers_given < self.answers_wanted && take(machine);
                *answers_given += usize::from(is_taken);
                is_taken
            });
        }
    }

    /// Moves on from the answer that the machine holds.
    #[inline]
    pub fn consume(&mut self) {
        self.runner.answers_given += 1;
        self.pass_over();
    }
}
