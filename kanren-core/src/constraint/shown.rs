//! Decides which variables an answer shows, and puts their constraints in a canonical order.

use super::finite::Typed;
use super::{Record, Residual, Store};
use crate::heap::{Copier, Reader};
use crate::logic::Shape;
use crate::sorting::sorted_indices;
use crate::symbol::Symbol;
use crate::word::Word;
use rustc_hash::FxHashMap;

/// The constraints on the unknowns of a copied term.
#[derive(Default)]
pub(crate) struct Shown {
    pub residue: Vec<Residual>,
    /// The type of each variable that the residue can mention.
    pub shapes: FxHashMap<Word, &'static Shape>,
}

impl Store {
    /// The constraints on the `terms` that `copier` has just copied. Hidden variables that restrict
    /// them are copied too, as further unknowns.
    pub fn show(
        &mut self,
        copier: &mut Copier,
        terms: &[(Word, &'static Shape)],
        since: u32,
    ) -> Shown {
        if self.heap.registers.obligations == since
            && !copier.variables.iter().any(|variable| variable.is_constrained())
        {
            return Shown::default();
        }
        let mut shapes = FxHashMap::default();
        for &(term, shape) in terms {
            shape.type_variables(self.heap.reader(), term, &mut shapes);
        }
        let (propagators, mut hidden) = self.open_propagators(&copier.variables, since);
        // A variable with too few values to satisfy its constraints at will restricts the answer.
        for group in &self.crowded_variables(since, &|variable| shapes.contains_key(&variable)) {
            if group.iter().any(|(variable, _)| shapes.contains_key(variable)) {
                hidden.extend_from_slice(group);
            }
        }
        for &(variable, of) in &hidden {
            shapes.entry(variable).or_insert(self.types.shape(of));
            copier.copy(self.heap.reader(), variable);
        }
        let mut residue = self.residue(copier);
        for &variable in &copier.variables {
            if self.domain(variable).is_some() {
                residue.push(Residual::Domain(variable));
            }
        }
        for &constraint in &propagators {
            residue.push(Residual::Propagator(constraint));
        }
        Shown { residue: Order { source: self.heap.reader(), copier }.sorted(&mut residue), shapes }
    }

    /// Those that are linked to `shown`, and those that wait or are in doubt anywhere; then their variables.
    fn open_propagators(&mut self, shown: &[Word], since: u32) -> (Vec<Word>, Vec<Typed>) {
        let mut seeds = shown.to_vec();
        let mut propagators = Vec::new();
        let mut typed = Vec::new();
        if self.solver.is_none() {
            return (propagators, typed);
        }
        for record in self.obligations(since) {
            if let Record::Propagator { constraint: term, .. } | Record::Doubt { variables: term } =
                record
            {
                seeds.append(&mut self.heap.reader().all_variables(term));
            }
        }
        for &constraint in &self.linked_propagators(&seeds) {
            if !self.is_open(constraint) {
                continue;
            }
            propagators.push(constraint);
            for variable in self.heap.reader().variables(constraint) {
                let own_type = self.domain(variable).map(|domain| domain.of);
                if let Some(of) = self.formula_type(constraint).or(own_type) {
                    typed.push((variable, of));
                }
            }
        }
        (propagators, typed)
    }
}

struct Order<'a> {
    source: Reader<'a>,
    copier: &'a Copier,
}

/// A node of a term, in an order that does not depend on how the search came to it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Unknown(u64),
    Integer(i128),
    Text(&'static str, String),
    Variant(bool, Option<usize>),
}

/// Terms that share parts can have more nodes than fit in memory.
const MOST_KEYS: usize = 1 << 12;

impl Order<'_> {
    fn sorted(&self, residue: &mut [Residual]) -> Vec<Residual> {
        let mut keys = Vec::new();
        let mut sorted = Vec::new();
        for residual in &mut *residue {
            if let Residual::Disequality(bindings) = residual {
                *bindings = self.arranged(bindings);
            }
            keys.push(self.sort_key(residual));
        }
        for &index in &sorted_indices(keys.len(), &|left, right| keys[left].cmp(&keys[right])) {
            sorted.push(residue[index].clone());
        }
        sorted
    }

    /// Puts lower-numbered unknowns first, within each binding and among them.
    fn arranged(&self, bindings: &[[Word; 2]]) -> Vec<[Word; 2]> {
        let number = |word| self.copier.number_of(word).unwrap_or(u64::MAX);
        let turned = |index: usize| {
            let [first, second] = bindings[index];
            if number(second) < number(first) { [second, first] } else { [first, second] }
        };
        let rank = |[first, second]: [Word; 2]| (number(first), number(second));
        let mut arranged = Vec::new();
        for &index in &sorted_indices(bindings.len(), &|left, right| {
            rank(turned(left)).cmp(&rank(turned(right)))
        }) {
            arranged.push(turned(index));
        }
        arranged
    }

    fn sort_key(&self, residual: &Residual) -> (u8, Vec<Key>) {
        let (rank, terms): (u8, &[Word]) = match residual {
            Residual::Kind(variable, _) => (0, &[*variable]),
            Residual::Domain(variable) => (1, &[*variable]),
            Residual::Propagator(constraint) => (2, &[*constraint]),
            Residual::Disequality(bindings) => (3, bindings.as_flattened()),
            Residual::Absence(absence) => (4, &[absence.whole, absence.part]),
        };
        let mut keys = Vec::new();
        let mut pending = Vec::new();
        pending.extend(terms.iter().rev());
        while keys.len() < MOST_KEYS
            && let Some(term) = pending.pop()
        {
            let term = self.source.walk(term);
            let key = self.key(term);
            if matches!(key, Key::Variant(true, _)) {
                pending.extend(self.source.cells[term.fields()].iter().rev());
            }
            keys.push(key);
        }
        (rank, keys)
    }

    fn key(&self, term: Word) -> Key {
        if let Some(number) = self.copier.number_of(term) {
            Key::Unknown(number)
        } else if let Some(symbol) = Symbol::from_word(term) {
            Key::Text(symbol.as_str(), String::new())
        } else if let Some(integer) = self.source.integer(term) {
            Key::Integer(integer.to_i128().unwrap_or(i128::MAX))
        } else if let Some(text) = self.source.text(term) {
            Key::Text("", text)
        } else if let Some(atom) = self.source.atom(term) {
            Key::Text("", format!("{atom:?}"))
        } else if let Some(float) = self.source.float(term) {
            Key::Text("", format!("{float}"))
        } else {
            Key::Variant(term.is_compound(), term.variant())
        }
    }
}
