//! The `try` of Hanus and Steiner: runs a stream until it fails, is solved, or splits.
//!
//! The machine is run one step at a time. When a step leaves choices, the later clauses of each
//! are run one step too, so that a whole disjunction splits at once and its clauses that fail at
//! once are gone. A test that is still undecided does not split: it runs on, fairly.

use super::runner::{Halt, Runner};
use crate::error::Error;
use crate::interleaving::{Root, Stream};
use crate::machine::{Flow, Task};

pub(crate) enum Expanded {
    Failed,
    /// The machine holds the answer, and must then be abandoned.
    Solved,
    /// If the deadline has passed there may be only one stream, and they cannot be duplicated.
    Split(Vec<Stream>),
}

/// An expansion that is under way, and can go on after a limit.
pub(crate) struct Expansion {
    /// Last first.
    pending: Vec<Stream>,
    alternatives: Vec<Stream>,
    is_splitting: bool,
    is_running: bool,
    /// The step at which to stop even without a split.
    deadline: u64,
}

impl Expansion {
    pub fn new(stream: Stream, deadline: u64) -> Expansion {
        Expansion {
            pending: vec![stream],
            alternatives: Vec::new(),
            is_splitting: false,
            is_running: false,
            deadline,
        }
    }

    pub fn finish(&mut self, runner: &mut Runner<'_>) -> Result<Expanded, Error> {
        loop {
            if self.is_running && self.step(runner)? {
                return Ok(Expanded::Solved);
            } else if self.is_running {
                continue;
            }
            match (self.pending.pop(), self.alternatives.len()) {
                (Some(stream), _) => self.examine(runner, stream),
                (None, 0) => return Ok(Expanded::Failed),
                (None, 1) if runner.machine.steps() < self.deadline => {
                    self.pending = std::mem::take(&mut self.alternatives);
                    self.is_splitting = false;
                }
                (None, _) => return Ok(Expanded::Split(std::mem::take(&mut self.alternatives))),
            }
        }
    }

    fn examine(&mut self, runner: &mut Runner<'_>, stream: Stream) {
        let root = runner.streams.root(stream);
        let is_test = matches!(root, Root::Node(alternative) if alternative.encloses());
        let is_late = runner.machine.steps() >= self.deadline;
        let stands_alone = match root {
            Root::Thunk { is_retry } => !is_retry,
            Root::Node(_) if is_test => is_late || !runner.streams.has_fence(stream),
            Root::Node(_) => {
                let [first, second] = runner.streams.split(stream);
                self.pending.push(second);
                self.is_splitting = true;
                return self.pending.push(first);
            }
        };
        if stands_alone && (self.is_splitting || is_late) {
            return self.alternatives.push(stream);
        }
        runner.machine.is_fair = runner.expansion_fairness.unwrap_or(is_test);
        runner.streams.force(&mut runner.machine, stream);
        runner.flow = Flow::Jump;
        self.is_running = true;
    }

    /// Returns whether the stream is solved.
    fn step(&mut self, runner: &mut Runner<'_>) -> Result<bool, Error> {
        runner.machine.refuel(0);
        let halt = runner.run(runner.machine.steps() + 1)?;
        let is_alone =
            !self.is_splitting && !runner.machine.has_choices() && !runner.streams.has_path();
        match halt {
            Halt::Paused if is_alone && runner.machine.steps() < self.deadline => return Ok(false),
            Halt::Answer if is_alone => return Ok(true),
            Halt::Answer => runner.machine.task = Task::succeeding(),
            _ => {}
        }
        self.is_running = false;
        if halt != Halt::Finished {
            self.pending.push(runner.streams.park(&mut runner.machine));
        }
        Ok(false)
    }

    pub fn abandon(self, runner: &mut Runner<'_>) {
        if self.is_running {
            runner.abandon();
        }
        runner.discard_all(&self.pending);
        runner.discard_all(&self.alternatives);
    }
}
