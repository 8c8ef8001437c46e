//! One attempt to run a stream ahead: what it may spend, and the answers that it has met.

use super::copy_answer;
use crate::answer::Reified;
use crate::constraint::doubt;
use crate::control;
use crate::interleaving::{BYTES_TO_COUNT_STEP, Scout, Streams, put_in_order};
use crate::limits::Limits;
use crate::logic::Shape;
use crate::machine::{Course, Machine};

/// A timeline counts its turns in 32 bits.
const MOST_STEPS: u64 = 1 << 28;
/// The steps that it takes before it judges how large the search is.
const FIRST_STEPS: u64 = 256;

pub(super) struct Attempt<'l> {
    pub answers: Vec<Reified>,
    answer_bytes: usize,
    shape: &'static Shape,
    limits: &'l Limits,
    /// The query's steps and memory at the start.
    steps_before: u64,
    stream_bytes: usize,
    machine_bytes: usize,
    /// The steps that it has taken, as of the last check.
    spent: u64,
    most_steps: u64,
    /// The most calls on the way to any step. Without such a bound, the search may have no end.
    most_depth: u64,
    /// The most steps that the whole search may seem to have, and that any one branch may take.
    most_estimate: u64,
    most_for_branch: u64,
    branches: u64,
    branches_begun: u64,
    /// The machine's steps when the latest of them began.
    branch_began: u64,
    /// If it has given up because of size, the steps that went to a branch which may have no end.
    lost: Option<u64>,
}

impl<'l> Attempt<'l> {
    pub fn new(
        machine: &Machine<'_>,
        streams: &Streams<'_>,
        limits: &'l Limits,
        shape: &'static Shape,
    ) -> Self {
        Attempt {
            answers: Vec::new(),
            answer_bytes: 0,
            shape,
            limits,
            steps_before: machine.steps(),
            stream_bytes: streams.bytes() + limits.goals.bytes(),
            machine_bytes: machine.bytes(),
            spent: 0,
            most_steps: MOST_STEPS,
            most_depth: 2048 + machine.steps(),
            most_estimate: u64::MAX,
            most_for_branch: MOST_STEPS,
            branches: streams.branches() as u64,
            branches_begun: 0,
            branch_began: 0,
            lost: None,
        }
    }

    /// Keeps it in proportion to the search so far, for a user who may stop at any answer. A search
    /// without end shows as one branch that goes ever deeper, or on and on. A user who has taken many
    /// `answers` is the likelier to want them all.
    pub fn be_thrifty(&mut self, answers: usize) {
        const ESTIMATE_PER_STEP: u64 = 64;
        /// About a millisecond.
        const BRANCH_GRACE: u64 = 1 << 15;
        self.most_depth = 3 * self.steps_before.isqrt();
        self.most_estimate = self.steps_before.saturating_mul(ESTIMATE_PER_STEP);
        let boldness = 1 + answers.min(256) as u64 / 32;
        self.most_for_branch =
            self.steps_before.saturating_mul(boldness).saturating_add(BRANCH_GRACE);
        // This user may also ask for the steps so far.
        self.most_steps = MOST_STEPS.min((self.limits.memory / BYTES_TO_COUNT_STEP) as u64);
    }

    /// Puts the answers in order, if there is the memory for that, and gives `course` back.
    pub fn sort(&mut self, course: Course) -> Option<Course> {
        let room = self.limits.memory.saturating_sub(self.bytes(&course));
        put_in_order(&course, &mut self.answers, room).map(|()| course)
    }

    /// What the query holds, but for the machine's growth.
    fn bytes(&self, course: &Course) -> usize {
        self.machine_bytes + self.stream_bytes + self.answer_bytes + course.bytes()
    }

    /// The query's steps at which to try again, after it has given up.
    pub fn retry_at(&self) -> u64 {
        // Size stands less in the way as the search goes on. Anything else may well recur, so the
        // search first takes several times the steps that have been lost to it.
        let wait = self.spent / 4 + 4 * self.lost.unwrap_or(self.spent);
        self.steps_before.saturating_mul(2).saturating_add(wait)
    }
}

impl<'m> Scout<'m> for Attempt<'_> {
    fn answer(&mut self, machine: &mut Machine<'m>) -> Option<()> {
        let is_undecided = machine.store.is_numeric()
            || doubt::is_noted(&machine.store.heap, 0)
            || control::undecided_goal(machine, 0).is_some();
        if is_undecided {
            return None;
        }
        let answer = copy_answer(machine, None, self.shape)
            .ok()
            .filter(|answer| answer.passed_limit().is_none())?;
        self.answer_bytes += answer.bytes();
        self.answers.push(answer);
        (self.answer_bytes <= self.limits.memory).then_some(())
    }

    fn start_branch(&mut self, machine: &Machine<'m>) {
        self.branches_begun += 1;
        self.branch_began = machine.steps();
    }

    fn refuel(&mut self, machine: &mut Machine<'m>, course: &Course) -> Option<()> {
        self.spent = machine.steps() - self.steps_before;
        let estimate = self.spent * self.branches / self.branches_begun;
        // The more it has spent, the more there is to lose by giving up.
        if estimate.saturating_sub(3 * self.spent) > self.most_estimate {
            self.lost = Some(0);
            return None;
        }
        let in_branch = machine.steps() - self.branch_began;
        if in_branch > self.most_for_branch || u64::from(course.depth()) > self.most_depth {
            self.lost = Some(in_branch);
            return None;
        }
        // The machine keeps what it grows by, which must not bring the search nearer to its limit.
        let growth = machine.bytes().saturating_sub(self.machine_bytes);
        if self.spent >= self.most_steps || growth > self.limits.memory / 64 {
            return None;
        }
        let bytes = self.bytes(course) + growth;
        let fuel = self.limits.allow(machine.steps(), bytes, Vec::new).ok()?;
        machine.refuel(fuel.min(self.spent.max(FIRST_STEPS)) as u32);
        Some(())
    }
}
