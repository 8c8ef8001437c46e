//! How much better than the best so far a round asks an answer to be.
//!
//! Asking for one more each time can take as many rounds as the cost has values. So after some
//! successes in a row the demand doubles, and once one is refuted the gap is halved. A demand for too
//! much may be as hard to refute as the optimum is to prove, while better answers are easy to find,
//! so such a round is given up after a number of failures.

use crate::constraint::numeric::INFINITY;

const SUCCESSES_BEFORE_A_LEAP: u32 = 3;
const LEAST_BUDGET: u64 = 100;

/// Its costs are such that less is better.
#[derive(Clone, Copy)]
pub(super) struct Leaps {
    pub best: Option<i128>,
    /// No answer costs less.
    floor: i128,
    gain: i128,
    successes: u32,
    /// The most failures that a successful round has had.
    hardest: u64,
}

/// How a round has ended.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Refuted,
    GivenUp,
    Found(i128),
}

impl Leaps {
    pub const START: Leaps =
        Leaps { best: None, floor: -INFINITY, gain: 1, successes: 0, hardest: 0 };

    /// The most that the next answer may cost.
    pub fn ceiling(self) -> i128 {
        self.best.map_or(INFINITY, |best| best - self.gain)
    }

    /// The failures after which the next round is given up.
    pub fn budget(self) -> Option<u64> {
        (self.gain > 1).then(|| LEAST_BUDGET.max(2 * self.hardest))
    }

    /// `None` once no better answer is left.
    pub fn after(mut self, outcome: Outcome, failures: u64) -> Option<Leaps> {
        match outcome {
            Outcome::Refuted => self.floor = self.ceiling().checked_add(1)?,
            Outcome::GivenUp => {
                self.gain /= 4;
                self.successes = 0;
            }
            Outcome::Found(cost) => {
                self.best = Some(cost);
                self.hardest = self.hardest.max(failures);
                self.successes = self.successes.saturating_add(1);
                if self.successes >= SUCCESSES_BEFORE_A_LEAP {
                    self.gain = self.gain.saturating_mul(2);
                }
            }
        }
        let gap = self.best?.saturating_sub(self.floor);
        self.gain = self.gain.min(gap / 2).max(1);
        (gap > 0).then_some(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rounds that it takes to reach `optimum`, if each finds the worst answer that it may.
    fn rounds(first: i128, optimum: i128) -> u32 {
        let mut leaps = Leaps::START;
        for round in 1.. {
            let cost = leaps.ceiling().min(first);
            let outcome = if cost < optimum { Outcome::Refuted } else { Outcome::Found(cost) };
            match leaps.after(outcome, 0) {
                Some(next) => leaps = next,
                None => {
                    assert_eq!(leaps.best.map(|best| best.min(cost.max(optimum))), Some(optimum));
                    return round;
                }
            }
        }
        unreachable!()
    }

    #[test]
    fn the_rounds_grow_with_the_logarithm_of_the_gap() {
        assert_eq!(rounds(5, 5), 2);
        assert!(rounds(1_000, 17) < 30);
        assert!(rounds(INFINITY - 1, 1 - INFINITY) < 400);
    }
}
