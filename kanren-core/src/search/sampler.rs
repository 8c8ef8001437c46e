//! Random search: attempts from the root, each cut off if it does not soon come to an answer.

use super::runner::{Halt, Runner};
use crate::control::drawing::{self, Aim, Attempt, Omitted, Tape};
use crate::error::Error;
use crate::interleaving::{Root, Stream};
use crate::logic::Shape;
use crate::machine::Flow;
use crate::random::Random;
use std::ops::RangeInclusive;

/// No greater size is accepted, and none is aimed at that is further than this above the least.
const MOST_SIZE: u64 = 1 << 24;
const WIDEST_AIM: u64 = 1 << 12;

/// What the shortest attempts may take: dead ends in a row, steps, and more steps for each node.
const PATIENCE: u64 = 64;
const STEPS: u64 = 1 << 13;
const STEPS_PER_NODE: u64 = 1 << 7;
/// The search for one answer ends after the steps of this many of those.
const ATTEMPTS: u64 = 1 << 9;
/// About this many parts of terms or rows are gone through in the time of a step.
const WORK_PER_STEP: u64 = 16;

pub(crate) struct Sampler {
    shape: &'static Shape,
    sizes: RangeInclusive<usize>,
    random: Random,
    /// The step at which the running attempt began, if there is one.
    began: Option<u64>,
    /// How many times the shortest the latest attempt was allowed to be.
    length: u64,
    allowance: u64,
    /// The attempts and the steps since the last answer.
    attempts: u64,
    spent: u64,
    /// What the next attempt is to repeat. It is then the only one, and has no least size.
    pub tape: Option<Tape>,
    is_replaying: bool,
    holds_answer: bool,
}

/// Term `index`, from 1, of Luby, Sinclair and Zuckerman's 1, 1, 2, 1, 1, 2, 4, …, which is within a
/// logarithmic factor of the best lengths for attempts whatever the problem.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

impl Sampler {
    pub fn new(shape: &'static Shape, seed: u64, sizes: RangeInclusive<usize>) -> Sampler {
        Sampler {
            shape,
            sizes,
            random: Random::new(seed),
            began: None,
            length: 1,
            allowance: 0,
            attempts: 0,
            spent: 0,
            tape: None,
            is_replaying: false,
            holds_answer: false,
        }
    }

    /// Goes on to an answer of `root`, the end, or a pause after `steps` steps in all.
    pub fn advance(
        &mut self,
        runner: &mut Runner<'_>,
        root: Stream,
        steps: u64,
    ) -> Result<Halt, Error> {
        if std::mem::take(&mut self.holds_answer) {
            runner.abandon();
        }
        loop {
            let began = match self.began {
                Some(began) => began,
                None => self.begin(runner, root)?,
            };
            let deadline = began.saturating_add(self.allowance);
            let halt = runner.run(deadline.min(steps))?;
            if halt == Halt::Paused && runner.machine.steps() < deadline {
                return Ok(halt);
            }
            self.began = None;
            if halt == Halt::Answer {
                self.attempts = 0;
                self.spent = 0;
                self.holds_answer = true;
                return Ok(halt);
            } else if halt == Halt::Paused {
                runner.abandon();
            }
            // A table is filled in one go, however long that takes, and later attempts gain by it.
            let taken = (runner.machine.steps() - began).clamp(1, self.allowance);
            let attempt = runner.machine.state::<Attempt>();
            self.spent += taken + attempt.work / WORK_PER_STEP;
            match (halt, attempt.omitted) {
                _ if self.is_replaying => return Ok(Halt::Finished),
                (Halt::Finished, Omitted::Nothing) => return Ok(halt),
                (Halt::Finished, Omitted::WrongSizes) => return Err(self.give_up(runner, true)),
                _ => {}
            }
        }
    }

    fn give_up(&self, runner: &mut Runner<'_>, is_certain: bool) -> Error {
        runner.fail(Error::NothingDrawn { sizes: self.sizes.clone(), is_certain })
    }

    fn begin(&mut self, runner: &mut Runner<'_>, root: Stream) -> Result<u64, Error> {
        let least = *self.sizes.start() as u64;
        let most = (*self.sizes.end() as u64).min(MOST_SIZE);
        if least > most {
            return Err(self.give_up(runner, self.sizes.is_empty()));
        }
        let width = (most - least).min(WIDEST_AIM);
        let unit = STEPS + STEPS_PER_NODE * (least + width);
        let tape = self.tape.take();
        self.is_replaying = tape.is_some();
        if !self.is_replaying {
            if runner.limits.steps == u64::MAX && self.spent > ATTEMPTS * unit {
                return Err(self.give_up(runner, false));
            }
            self.attempts += 1;
            self.length = luby(self.attempts);
        }
        self.allowance = self.length.saturating_mul(unit);
        let aim = Aim {
            shape: self.shape,
            least: if self.is_replaying { 0 } else { least },
            most,
            target: least + if self.is_replaying { width } else { self.random.below(width + 1) },
            patience: self.length.saturating_mul(PATIENCE),
        };
        let is_branch = matches!(runner.streams.root(root), Root::Thunk { .. });
        let copy = runner.duplicate(root);
        let machine = &mut runner.machine;
        machine.state::<Attempt>().reset(aim, self.random.next(), tape);
        machine.is_fair = false;
        runner.streams.force(machine, copy);
        // A path may end inside a test.
        if is_branch {
            drawing::begin(machine);
        }
        machine.refuel(0);
        runner.flow = Flow::Jump;
        Ok(*self.began.insert(machine.steps()))
    }
}
