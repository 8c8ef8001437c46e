//! Decides which variables an answer shows, and gathers the constraints on them.

use super::finite::crowded_variables;
use super::interface::{Residual, Shaped, Stage, Written};
use super::registry::{self, Tag};
use super::{Store, Typed, order};
use crate::collecting::CollectVec;
use crate::heap::{Copier, Heap};
use crate::logic::Shape;
use crate::word::Word;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The type of each variable that a residual can mention.
pub(super) type Shapes = FxHashMap<Word, &'static Shape>;

/// Residuals, each with its kind.
pub(super) type Residue = Vec<(Tag, Box<dyn Residual>)>;

/// The constraints on the unknowns of a copied term, in a canonical order.
pub(crate) struct Shown {
    pub(super) residue: Residue,
    pub(super) shapes: Shapes,
}

impl Shown {
    pub fn write(&self, store: &mut Store) -> Vec<Written> {
        self.residue
            .iter()
            .flat_map(|(_, residual)| residual.write(store, &self.shapes))
            .collect_vec()
    }
}

/// An answer whose constraints are being gathered.
pub(super) struct Showing<'a> {
    copier: &'a mut Copier,
    /// Where the obligations of the answer's search begin.
    pub since: u32,
    revealed: Vec<Typed>,
    residue: Residue,
}

impl Showing<'_> {
    /// The variables behind the answer's unknowns.
    pub fn variables(&self) -> &[Word] {
        &self.copier.variables
    }

    /// Which of the answer's unknowns a walked word is.
    pub fn number_of(&self, term: Word) -> Option<u64> {
        self.copier.number_of(term)
    }

    /// Whether `terms` have no hidden variable. A constraint that depends on one is left out, since
    /// that one can be chosen to satisfy it.
    pub fn shows_all(&self, heap: &Heap, terms: &[Word]) -> bool {
        let is_shown = |variable| self.number_of(variable).is_some() || heap.is_outer(variable);
        terms.iter().all(|&term| heap.reader().variables(term).all(is_shown))
    }

    /// Makes a variable an unknown of the answer, if it is not one. Only for [`Stage::Revealing`].
    pub fn reveal(&mut self, variable: Typed) {
        self.revealed.push(variable);
    }

    /// The residuals so far that could imply a disequality.
    pub fn exclusions(&self) -> Vec<&dyn Residual> {
        let exclusions = self.residue.iter().filter(|(tag, _)| tag.excludes());
        exclusions.map(|(_, residual)| &**residual).collect_vec()
    }

    pub fn add(&mut self, tag: Tag, residual: Box<dyn Residual>) {
        self.residue.push((tag, residual));
    }
}

/// The constraints on the `terms` that `copier` has just copied, if there can be any. Hidden
/// variables that restrict them are copied too, as further unknowns.
#[inline]
pub(crate) fn show(
    store: &mut Store,
    copier: &mut Copier,
    terms: &[Shaped],
    since: u32,
) -> Option<Shown> {
    let is_constrained = store.heap.registers.obligations != since
        || copier.variables.iter().any(|variable| variable.is_constrained());
    is_constrained.then(|| gather(store, copier, terms, since))
}

fn gather(store: &mut Store, copier: &mut Copier, terms: &[Shaped], since: u32) -> Shown {
    let mut shapes = Shapes::with_capacity_and_hasher(copier.variables.len(), FxBuildHasher);
    for &(term, shape) in terms {
        shape.type_variables(store.heap.reader(), term, &mut shapes);
    }
    let mut showing = Showing { copier, since, revealed: Vec::new(), residue: Vec::new() };
    registry::gather(Stage::Revealing, store, &mut showing);
    // A variable with too few values to satisfy its constraints at will restricts the answer.
    for group in &crowded_variables(store, since, &|variable| shapes.contains_key(&variable)) {
        if group.iter().any(|(variable, _)| shapes.contains_key(variable)) {
            showing.revealed.extend_from_slice(group);
        }
    }
    for (variable, of) in std::mem::take(&mut showing.revealed) {
        shapes.entry(variable).or_insert(store.types.shape(of));
        showing.copier.copy(store.heap.reader(), variable);
    }
    if !showing.variables().is_empty() {
        registry::gather(Stage::Ordinary, store, &mut showing);
        registry::gather(Stage::Last, store, &mut showing);
    }
    debug_assert!(showing.revealed.is_empty(), "variables are revealed in the first stage");
    Shown { residue: order::sorted(showing.residue, store.heap.reader(), showing.copier), shapes }
}

/// Whether `test` holds of some index below `count` other than `own`.
pub(super) fn any_other(count: usize, own: usize, test: &mut dyn FnMut(usize) -> bool) -> bool {
    (0..count).any(|other| other != own && test(other))
}
