//! Constraints that are written as a [`Propagator`].

use super::queue::Workspace;
use super::{Ranges, Rule, Solver};
use crate::footprint::ALLOCATION_BYTES;
use crate::sorting;
use crate::word::{Sort, Word};
use std::any::TypeId;
use std::rc::Rc;

/// A constraint of your own on some integer variables, posted with [`post`](crate::fd::post).
pub trait Propagator: 'static {
    /// The name that an answer shows while the constraint is open.
    fn name(&self) -> &str;

    /// Removes values that cannot be part of a solution. It runs when it is posted and whenever a
    /// domain shrinks. It may remove as little as it likes, but once every variable has one value
    /// it must say whether they are a solution.
    ///
    /// # Errors
    /// If there is no solution.
    fn propagate(&self, domains: &mut Domains<'_>) -> Result<(), Contradiction>;

    /// The memory that it owns beyond its own size, as in vectors. A query keeps each propagator that
    /// it has posted, and counts this towards [`max_memory`](crate::Query::max_memory).
    fn owned_bytes(&self) -> usize {
        0
    }
}

/// What shows that two propagators are the same constraint, although they were made apart.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    /// Its type has no data.
    Type(TypeId),
    /// It allows these rows.
    Rows(Rc<[Vec<i128>]>),
    Unknown,
}

impl Meaning {
    pub fn of<P: Propagator>(_propagator: &P) -> Meaning {
        if size_of::<P>() == 0 { Meaning::Type(TypeId::of::<P>()) } else { Meaning::Unknown }
    }
}

/// The constraints cannot all hold, so the branch fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contradiction;

/// The variables of a [`Propagator`], by their positions in the list that it was posted on.
/// Methods panic on a position that is out of range, as a slice does.
pub struct Domains<'a> {
    pub(crate) solver: Solver<'a>,
    pub(crate) terms: Vec<Word>,
}

fn require(holds: bool) -> Result<(), Contradiction> {
    if holds { Ok(()) } else { Err(Contradiction) }
}

impl Domains<'_> {
    /// How many variables there are.
    pub fn count(&self) -> usize {
        self.terms.len()
    }

    /// The least and the greatest value that a variable can take.
    pub fn bounds(&mut self, variable: usize) -> (i128, i128) {
        self.solver.bounds(self.terms[variable]).unwrap_or_default()
    }

    /// Its value, if only one is left.
    pub fn value(&mut self, variable: usize) -> Option<i128> {
        let (min, max) = self.bounds(variable);
        (min == max).then_some(min)
    }

    /// Whether it can take `value`.
    pub fn contains(&mut self, variable: usize, value: i128) -> bool {
        self.solver.admits(self.terms[variable], value)
    }

    /// Keeps only its values in `min..=max`.
    ///
    /// # Errors
    /// If none is left.
    pub fn narrow(&mut self, variable: usize, min: i128, max: i128) -> Result<(), Contradiction> {
        require(self.solver.narrow(self.terms[variable], min, max))
    }

    /// Removes one value.
    ///
    /// # Errors
    /// If it was the last.
    pub fn remove(&mut self, variable: usize, value: i128) -> Result<(), Contradiction> {
        require(self.solver.remove(self.terms[variable], value))
    }

    /// Keeps only its values that are among `values`.
    ///
    /// # Errors
    /// If none is left.
    pub fn keep(
        &mut self,
        variable: usize,
        values: impl IntoIterator<Item = i128>,
    ) -> Result<(), Contradiction> {
        require(self.solver.restrict(self.terms[variable], &Ranges::of_values(values)))
    }
}

impl Solver<'_> {
    /// The terms must have their domains.
    pub fn post_custom(
        &mut self,
        propagator: Rc<dyn Propagator>,
        meaning: Meaning,
        terms: &[Word],
    ) {
        let Workspace { custom, custom_bytes, .. } = self.state.workspace();
        if !custom.last().is_some_and(|last| Rc::ptr_eq(&last.0, &propagator)) {
            let bytes = propagator
                .owned_bytes()
                .saturating_add(ALLOCATION_BYTES + size_of_val(&*propagator));
            *custom_bytes = custom_bytes.saturating_add(bytes).min(usize::MAX / 2);
            self.heap.note_bytes(bytes);
            custom.push((propagator, meaning));
        }
        let index = Word::constant(Sort::Private, custom.len() as u64 - 1);
        let list = self.heap.list(terms);
        self.post(Rule::Custom, &[index, list]);
    }

    /// The query's one copy of these rows.
    pub fn keep_rows(&mut self, rows: Rc<[Vec<i128>]>) -> Rc<[Vec<i128>]> {
        let workspace = self.state.workspace();
        if let Some(kept) = workspace.tables.get(&rows) {
            return Rc::clone(kept);
        }
        let row_bytes = |row: &Vec<i128>| ALLOCATION_BYTES + row.capacity() * size_of::<i128>();
        let bytes =
            ALLOCATION_BYTES + size_of_val(&*rows) + rows.iter().map(row_bytes).sum::<usize>();
        workspace.custom_bytes += bytes;
        workspace.tables.insert(Rc::clone(&rows));
        self.heap.note_bytes(bytes);
        rows
    }

    /// One index for all the propagators that are known to mean what the one at `index` does.
    pub(in crate::constraint) fn first_alike(&mut self, index: Word) -> Word {
        let place = index.payload(Sort::Private).unwrap_or(0) as usize;
        let meaning = match &self.state.workspace().custom[place].1 {
            Meaning::Unknown => return index,
            Meaning::Rows(rows) => {
                let mut rows = rows.to_vec();
                sorting::sort(&mut rows);
                rows.dedup();
                Meaning::Rows(self.keep_rows(rows.into()))
            }
            meaning => meaning.clone(),
        };
        *self.state.workspace().first_alike.entry(meaning).or_insert(index)
    }

    pub(super) fn custom(&mut self, constraint: Word) -> (Rc<dyn Propagator>, Vec<Word>) {
        let [index, list] = self.heap.cells(constraint.cell());
        let propagator = Rc::clone(
            &self.state.workspace().custom[index.payload(Sort::Private).unwrap_or(0) as usize].0,
        );
        (propagator, self.heap.items(list).unwrap_or_default())
    }

    pub(super) fn propagate_custom(&mut self, constraint: Word) -> bool {
        /// What Rust code does is out of sight, so this errs on the side of looking at the clock.
        const WORK_PER_TERM: usize = 64;
        let (propagator, terms) = self.custom(constraint);
        self.state.workspace().spend(WORK_PER_TERM * terms.len());
        propagator.propagate(&mut Domains { solver: self.reborrow(), terms }).is_ok()
            && self.fault.is_none()
    }
}
