//! Decides which variables an answer shows, and puts their constraints in a canonical order.

use super::{Record, Residual, Store};
use crate::heap::{Copier, Reader};
use crate::logic::Shape;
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
        let reader = self.heap.reader();
        let mut shapes: FxHashMap<_, _> =
            terms.iter().flat_map(|&(term, shape)| shape.variables(reader, term)).collect();
        let (propagators, mut hidden) = self.open_propagators(&copier.variables, since);
        // A variable with too few values to satisfy its constraints at will restricts the answer.
        for group in self.crowded_variables(since, &|variable| shapes.contains_key(&variable)) {
            if group.iter().any(|(variable, _)| shapes.contains_key(variable)) {
                hidden.extend(group);
            }
        }
        for (variable, of) in hidden {
            shapes.entry(variable).or_insert(self.types.shape(of));
            copier.copy(self.heap.reader(), variable);
        }
        let own: Vec<Word> =
            copier.variables.iter().copied().filter(|variable| variable.is_constrained()).collect();
        let mut residue = self.residue(&copier.variables, &own);
        residue.extend(
            own.into_iter()
                .filter(|&variable| self.domain(variable).is_some())
                .map(Residual::Domain),
        );
        residue.extend(propagators.into_iter().map(Residual::Propagator));
        let order = Order { source: self.heap.reader(), copier };
        residue.iter_mut().for_each(|residual| order.arrange(residual));
        residue.sort_by_cached_key(|residual| order.sort_key(residual));
        Shown { residue, shapes }
    }

    /// Those that are linked to `shown`, and formulas that wait anywhere; then their variables.
    fn open_propagators(
        &mut self,
        shown: &[Word],
        since: u32,
    ) -> (Vec<Word>, Vec<(Word, super::TypeIndex)>) {
        let mut seeds: Vec<Word> = shown.to_vec();
        for record in self.obligations(since) {
            if let Record::Propagator { constraint, .. } = record {
                seeds.extend(self.heap.reader().variables(constraint));
            }
        }
        let mut propagators =
            if self.solver.is_some() { self.linked_propagators(&seeds) } else { Vec::new() };
        propagators.retain(|&constraint| self.is_open(constraint));
        let typed = propagators.iter().flat_map(|&constraint| {
            let store = &*self;
            let type_of = move |variable| {
                store.formula_type(constraint).or(store.domain(variable).map(|domain| domain.of))
            };
            store
                .heap
                .reader()
                .variables(constraint)
                .filter_map(move |variable| Some((variable, type_of(variable)?)))
        });
        let typed = typed.collect();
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
    /// Puts lower-numbered unknowns first, within each binding and among them.
    fn arrange(&self, residual: &mut Residual) {
        let Residual::Disequality(bindings) = residual else { return };
        let number = |word| self.copier.number_of(word).unwrap_or(u64::MAX);
        bindings.iter_mut().for_each(|binding| binding.sort_by_key(|&word| number(word)));
        bindings.sort_by_key(|binding| binding.map(number));
    }

    fn sort_key(&self, residual: &Residual) -> (u8, Vec<Key>) {
        let (rank, mut pending) = match residual {
            Residual::Kind(variable, _) => (0, vec![*variable]),
            Residual::Domain(variable) => (1, vec![*variable]),
            Residual::Propagator(constraint) => (2, vec![*constraint]),
            Residual::Disequality(bindings) => (3, bindings.concat()),
            Residual::Absence(absence) => (4, vec![absence.whole, absence.part]),
        };
        let mut keys = Vec::new();
        pending.reverse();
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
        let text = || {
            (self.source.text(term))
                .or_else(|| self.source.atom(term).map(|atom| format!("{atom:?}")))
                .or_else(|| self.source.float(term).map(|value| value.to_string()))
        };
        (self.copier.number_of(term).map(Key::Unknown))
            .or_else(|| {
                Symbol::from_word(term).map(|symbol| Key::Text(symbol.as_str(), String::new()))
            })
            .or_else(|| {
                Some(Key::Integer(self.source.integer(term)?.to_i128().unwrap_or(i128::MAX)))
            })
            .or_else(|| text().map(|text| Key::Text("", text)))
            .unwrap_or(Key::Variant(term.is_compound(), term.variant()))
    }
}
