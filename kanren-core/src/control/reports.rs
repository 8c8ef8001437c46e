//! The failures that a program has reported, of which the furthest of each type is kept.

use super::copying::Shaped;
use super::filling_in::fill_in;
use crate::answer::{Reified, reify};
use crate::error::Error;
use crate::logic::Shape;
use crate::machine::{Flow, Machine, State};
use crate::reads::{self, Version};

#[derive(Default)]
pub(crate) struct Reports(Vec<Report>);

struct Report {
    shape: &'static Shape,
    reached: usize,
    error: Reified,
}

impl State for Reports {
    fn bytes(&self) -> usize {
        self.0.iter().map(|report| report.error.bytes()).sum()
    }
}

impl Reports {
    pub fn take(&mut self, shape: &Shape) -> Option<Reified> {
        let place = self.0.iter().position(|report| report.shape.is(shape))?;
        Some(self.0.swap_remove(place).error)
    }
}

/// The label of a report whose unknowns have been filled.
const FILLED: u32 = 1;

/// The goal that fails, and leaves `error` for the query unless another has `reached` as far.
pub(crate) fn report(machine: &mut Machine<'_>, reached: usize, error: Shaped) -> Flow {
    let (word, shape) = error;
    // A table that is shared would fail again without a report.
    reads::note(Version::UNTRACKED);
    let is_as_far = |known: &Report| known.shape.is(shape) && known.reached >= reached;
    if machine.state::<Reports>().0.iter().any(is_as_far) {
        return Flow::Fail;
    }
    if machine.label() != FILLED {
        machine.then(FILLED, 1, []);
        return fill_in(machine, error);
    }
    let limit = machine.max_bytes;
    match reify(&mut machine.store, word, shape, limit) {
        Some(error) => {
            let reports = machine.state::<Reports>();
            reports.take(shape);
            reports.0.push(Report { shape, reached, error });
        }
        None => _ = machine.store.raise(Error::TermTooLarge { limit }),
    }
    Flow::Fail
}
