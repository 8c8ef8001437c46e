//! Tells a labelling which of its variables a failure has to do with.

use super::records::Arithmetic;
use super::{Domain, Rule, Solver};
use crate::constraint::record::Record;
use crate::constraint::watching::records;
use crate::heap::Heap;
use crate::word::Word;

/// What constrains one variable.
#[derive(Default)]
pub(crate) struct Surroundings {
    /// Its propagators, and those of the truths that it alone decides.
    pub propagators: Vec<Word>,
    /// If it is a truth, the variables that it compares.
    pub compared: Vec<Word>,
}

fn propagators(heap: &Heap, variable: Word) -> impl Iterator<Item = Word> {
    records(heap, variable).filter_map(|record| Some(record.get::<Arithmetic>()?.constraint))
}

impl Surroundings {
    pub fn of(heap: &Heap, term: Word) -> Surroundings {
        let mut found = Surroundings::default();
        let (variable, Some(domain)) = Domain::resolve(heap, term) else { return found };
        for constraint in propagators(heap, variable) {
            found.propagators.push(constraint);
            if domain.size(heap) > 2 {
                continue;
            }
            match Rule::of(constraint) {
                Rule::Reified => {
                    let [truth, sum] = heap.cells(constraint.cell());
                    if heap.walk(truth) == variable {
                        found.compared.extend(heap.reader().variables(sum));
                    }
                }
                Rule::Zero | Rule::NonZero | Rule::Conversion => {
                    found.add_partner(heap, constraint, variable);
                }
                _ => {}
            }
        }
        found
    }

    /// Adds the propagators of the other variable of a sum, if the two decide each other.
    fn add_partner(&mut self, heap: &Heap, sum: Word, variable: Word) {
        if sum.functor().arity() != 5 {
            return;
        }
        for other in heap.reader().variables(sum).filter(|&other| other != variable) {
            if Domain::on(heap, other).is_some_and(|domain| domain.size(heap) == 2) {
                self.propagators.extend(propagators(heap, other).filter(|&it| it != sum));
            }
        }
    }
}

impl Solver<'_> {
    /// Counts a labelling's look at this many terms as work, after which the limits are looked at.
    pub fn spend(&mut self, terms: usize) {
        self.state.workspace().spend(terms);
    }

    /// The first of a list of records has failed as it woke.
    #[cold]
    pub(in crate::constraint) fn blame_first_of(&mut self, list: u32) {
        let propagator = Record::split(self.heap, list).0.get::<Arithmetic>();
        self.state.workspace().latest = propagator.map(|it| it.constraint);
    }

    /// The propagator that has run last since the previous call.
    pub fn take_latest_propagator(&mut self) -> Option<Word> {
        self.state.workspace().latest.take()
    }
}
