//! Copies an answer out of the heap, with its constraints in a canonical order.

use super::{Reified, Remaining, Typed};
use crate::constraint::{Residual, Store};
use crate::heap::{Copier, Reader};
use crate::logic::Shape;
use crate::word::Word;
use rustc_hash::FxHashMap;

/// `None` if the copy would take more than `max_bytes`.
pub(crate) fn reify(
    store: &mut Store,
    term: Word,
    shape: &'static Shape,
    max_bytes: usize,
) -> Option<Reified> {
    let mut copier = Copier::new(max_bytes);
    let root = Typed { word: copier.copy(store.heap.reader(), term)?, shape };
    let (unknowns, mut constraints) = (copier.variables.len(), Vec::new());
    if copier.variables.iter().any(|variable| variable.is_constrained()) {
        let mut shapes: Shapes = shape.variables(store.heap.reader(), term).collect();
        show_hidden_finite_variables(store, &mut copier, &mut shapes)?;
        let mut residue = store.residue(&copier.variables);
        let mut writer = Writer { source: store.heap.reader(), copier: &mut copier, shapes };
        residue.iter_mut().for_each(|residual| writer.arrange(residual));
        residue.sort_by_cached_key(|residual| writer.sort_key(residual));
        constraints =
            residue.iter().map(|residual| writer.copy(residual)).collect::<Option<_>>()?;
    }
    Some(Reified { terms: copier.terms, root, constraints, unknowns })
}

type Shapes = FxHashMap<Word, &'static Shape>;

/// A hidden variable with too few values to satisfy its constraints at will restricts the answer,
/// so it becomes one more unknown.
fn show_hidden_finite_variables(
    store: &mut Store,
    copier: &mut Copier,
    shapes: &mut Shapes,
) -> Option<()> {
    if store.heap.registers.obligations == 0 {
        return Some(());
    }
    for group in store.crowded_variables(0, &|variable| shapes.contains_key(&variable)) {
        if group.iter().any(|(variable, _)| shapes.contains_key(variable)) {
            for (variable, of) in group {
                shapes.insert(variable, store.types.shape(of));
                copier.copy(store.heap.reader(), variable)?;
            }
        }
    }
    Some(())
}

struct Writer<'a> {
    source: Reader<'a>,
    copier: &'a mut Copier,
    shapes: Shapes,
}

impl Writer<'_> {
    /// Puts lower-numbered unknowns first, within each binding and among them.
    fn arrange(&self, residual: &mut Residual) {
        let Residual::Disequality(bindings) = residual else { return };
        let number = |word| self.copier.number_of(word).unwrap_or(u64::MAX);
        bindings.iter_mut().for_each(|binding| binding.sort_by_key(|&word| number(word)));
        bindings.sort_by_key(|binding| binding.map(number));
    }

    fn sort_key(&self, residual: &Residual) -> (u8, Vec<Key>) {
        let (rank, terms) = match residual {
            Residual::Kind(variable, _) => (0, vec![*variable]),
            Residual::Disequality(bindings) => (1, bindings.concat()),
            Residual::Absence(absence) => (2, vec![absence.whole, absence.part]),
        };
        let (mut pending, mut keys) = (terms, Vec::new());
        pending.reverse();
        while keys.len() < Key::MOST
            && let Some(term) = pending.pop()
        {
            let term = self.source.walk(term);
            keys.push(self.key(term));
            if term.is_compound() && !term.functor().is_scalar() {
                pending.extend(self.source.cells[term.fields()].iter().rev());
            }
        }
        (rank, keys)
    }

    fn key(&self, term: Word) -> Key {
        let text = || {
            (crate::Symbol::from_word(term).map(|symbol| symbol.as_str().to_owned()))
                .or_else(|| self.source.text(term))
                .or_else(|| self.source.atom(term).map(|atom| format!("{atom:?}")))
                .or_else(|| self.source.float(term).map(|value| value.to_string()))
        };
        (self.copier.number_of(term).map(Key::Unknown))
            .or_else(|| {
                Some(Key::Integer(self.source.integer(term)?.to_i128().unwrap_or(i128::MAX)))
            })
            .or_else(|| text().map(Key::Text))
            .unwrap_or(Key::Variant(term.is_compound(), term.variant()))
    }

    fn copy(&mut self, residual: &Residual) -> Option<Remaining> {
        let mut typed =
            |term, shape| Some(Typed { word: self.copier.copy(self.source, term)?, shape });
        Some(match residual {
            Residual::Kind(variable, kind) => {
                Remaining::Kind(typed(*variable, self.shapes[variable])?, *kind)
            }
            Residual::Disequality(bindings) => {
                let copy_binding = |&[variable, value]: &[Word; 2]| {
                    let shape = self.shapes[&variable];
                    Some([typed(variable, shape)?, typed(value, shape)?])
                };
                Remaining::Disequality(bindings.iter().map(copy_binding).collect::<Option<_>>()?)
            }
            Residual::Absence(absence) => Remaining::Absence {
                part: typed(absence.part, absence.part_shape)?,
                whole: typed(absence.whole, self.shapes[&absence.whole])?,
            },
        })
    }
}

/// A node of a term, in an order that does not depend on how the search came to it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Unknown(u64),
    Integer(i128),
    Text(String),
    Variant(bool, Option<usize>),
}

impl Key {
    /// Terms that share parts can have more nodes than fit in memory.
    const MOST: usize = 1 << 12;
}
