//! Copies an answer out of the heap.

use super::{Reified, Remaining, Typed};
use crate::constraint::numeric::Piece;
use crate::constraint::{Residual, Shown, Store};
use crate::heap::Copier;
use crate::logic::Shape;
use crate::word::Word;

/// `None` if the copy would take more than `max_bytes`.
pub(crate) fn reify(
    store: &mut Store,
    term: Word,
    shape: &'static Shape,
    max_bytes: usize,
) -> Option<Reified> {
    let mut copier = Copier::new(max_bytes);
    copier.terms.cells.reserve_exact(store.answer_cells);
    let root = Typed { word: copier.copy(store.heap.reader(), term)?, shape };
    let unknowns = copier.variables.len();
    let shown = store.show(&mut copier, &[(term, shape)], 0);
    let mut writer = Writer { store, copier, shown: &shown, constraints: Vec::new() };
    shown.residue.iter().try_for_each(|residual| writer.add(residual))?;
    let mut terms = writer.copier.terms;
    writer.store.answer_cells = terms.cells.len();
    terms.cells.shrink_to_fit();
    Some(Reified { terms, root, constraints: writer.constraints.into(), unknowns })
}

/// Some terms as they print, with their unknowns numbered together and no constraints. A term too
/// long to read is shortened.
pub(crate) fn print_terms(
    store: &Store,
    terms: impl IntoIterator<Item = (Word, &'static Shape)>,
) -> Vec<String> {
    const MOST_BYTES: usize = 1 << 14;
    let mut copier = Copier::new(MOST_BYTES);
    let print = |(term, shape)| {
        copier.terms.cells.clear();
        let Some(word) = copier.copy(store.heap.reader(), term) else { return "…".to_owned() };
        super::Part { reader: copier.terms.reader(), typed: Typed { word, shape } }.to_string()
    };
    terms.into_iter().map(print).collect()
}

struct Writer<'a> {
    store: &'a mut Store,
    copier: Copier,
    shown: &'a Shown,
    constraints: Vec<Remaining>,
}

impl Writer<'_> {
    fn typed(&mut self, term: Word, shape: &'static Shape) -> Option<Typed> {
        Some(Typed { word: self.copier.copy(self.store.heap.reader(), term)?, shape })
    }

    fn add(&mut self, residual: &Residual) -> Option<()> {
        let shapes = &self.shown.shapes;
        let remaining = match *residual {
            Residual::Kind(variable, kind) => {
                Remaining::Kind(self.typed(variable, shapes[&variable])?, kind)
            }
            Residual::Disequality(ref bindings) => {
                let copy = |&[variable, value]: &[Word; 2]| {
                    Some([
                        self.typed(variable, shapes[&variable])?,
                        self.typed(value, shapes[&variable])?,
                    ])
                };
                Remaining::Disequality(bindings.iter().map(copy).collect::<Option<_>>()?)
            }
            Residual::Absence(absence) => Remaining::Absence {
                part: self.typed(absence.part, absence.part_shape)?,
                whole: self.typed(absence.whole, absence.whole_shape)?,
            },
            Residual::Domain(variable) => {
                return self
                    .store
                    .write_domain(variable)
                    .into_iter()
                    .try_for_each(|pieces| self.add_written(pieces));
            }
            Residual::Propagator(constraint) => {
                let pieces = self.store.write_propagator(constraint);
                return self.add_written(pieces);
            }
        };
        self.constraints.push(remaining);
        Some(())
    }

    fn add_written(&mut self, pieces: Vec<Piece>) -> Option<()> {
        let mut text = String::new();
        for piece in pieces {
            match piece {
                Piece::Text(piece) => text += &piece,
                Piece::Term((term, of)) => {
                    let typed = self.typed(term, self.store.types.shape(of))?;
                    text += &super::Part { reader: self.copier.terms.reader(), typed }.to_string();
                }
            }
        }
        let remaining = Remaining::Arithmetic(text);
        if self.constraints.last() != Some(&remaining) {
            self.constraints.push(remaining);
        }
        Some(())
    }
}
