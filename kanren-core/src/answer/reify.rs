//! Copies an answer out of the heap.

use super::{Part, Reified, Remaining, Typed};
use crate::constraint::numeric::Piece;
use crate::constraint::{Residual, Shown, Store};
use crate::heap::Copier;
use crate::logic::{LogicField, Shape};
use crate::word::Word;

/// `None` if the copy would take more than `max_bytes`.
pub(crate) fn reify(
    store: &mut Store,
    term: Word,
    shape: &'static Shape,
    max_bytes: usize,
) -> Option<Reified> {
    reify_since(store, (term, shape), 0, max_bytes)
}

/// For an error: the open constraints that are newer than `since`, after `subject` if there is one.
pub(crate) fn print_constraints(
    store: &mut Store,
    subject: Option<(Word, &'static Shape)>,
    since: u32,
) -> String {
    const MOST_BYTES: usize = 1 << 16;
    let unit = (Word::NIL, <() as LogicField>::shape());
    let Some(reified) = reify_since(store, subject.unwrap_or(unit), since, MOST_BYTES) else {
        return "…".to_owned();
    };
    if subject.is_some() { reified.shortened() } else { reified.open_constraints() }
}

#[inline]
fn reify_since(
    store: &mut Store,
    (term, shape): (Word, &'static Shape),
    since: u32,
    max_bytes: usize,
) -> Option<Reified> {
    let mut copier = Copier::new(max_bytes);
    copier.terms.cells.reserve_exact(store.answer_cells);
    let root = Typed { word: copier.copy(store.heap.reader(), term)?, shape };
    let unknowns = copier.variables.len();
    let shown = store.show(&mut copier, &[(term, shape)], since);
    let mut writer = Writer { store, copier, shown: &shown, constraints: Vec::new() };
    for residual in &shown.residue {
        writer.add(residual)?;
    }
    let mut terms = writer.copier.terms;
    writer.store.answer_cells = terms.cells.len();
    terms.cells.shrink_to_fit();
    Some(Reified { terms, root, constraints: writer.constraints.into(), unknowns, doubt: None })
}

/// Some terms as they print, with their unknowns numbered together and no constraints. A term too
/// long to read is shortened.
pub(crate) fn print_terms(store: &Store, terms: &[(Word, &'static Shape)]) -> Vec<String> {
    const MOST_BYTES: usize = 1 << 14;
    let mut copier = Copier::new(MOST_BYTES);
    let mut printed = Vec::new();
    for &(term, shape) in terms {
        copier.terms.cells.clear();
        printed.push(match copier.copy(store.heap.reader(), term) {
            Some(word) => {
                Part { reader: copier.terms.reader(), typed: Typed { word, shape } }.to_string()
            }
            None => "…".to_owned(),
        });
    }
    printed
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
                let mut copied = Vec::new();
                for &[variable, value] in bindings {
                    let shape = shapes[&variable];
                    copied.push([self.typed(variable, shape)?, self.typed(value, shape)?]);
                }
                Remaining::Disequality(copied)
            }
            Residual::Absence(absence) => Remaining::Absence {
                part: self.typed(absence.part, absence.part_shape)?,
                whole: self.typed(absence.whole, absence.whole_shape)?,
            },
            Residual::Domain(variable) => {
                for pieces in &self.store.write_domain(variable) {
                    self.add_written(pieces)?;
                }
                return Some(());
            }
            Residual::Propagator(constraint) => {
                let pieces = self.store.write_propagator(constraint);
                return self.add_written(&pieces);
            }
        };
        self.constraints.push(remaining);
        Some(())
    }

    fn add_written(&mut self, pieces: &[Piece]) -> Option<()> {
        let mut text = String::new();
        for piece in pieces {
            match *piece {
                Piece::Text(ref piece) => text += piece,
                Piece::Term((term, of)) => {
                    let typed = self.typed(term, self.store.types.shape(of))?;
                    text += &Part { reader: self.copier.terms.reader(), typed }.to_string();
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
