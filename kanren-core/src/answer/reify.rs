//! Copies an answer out of the heap.

use super::{Extras, Part, Reified, Remaining, Typed};
use crate::constraint::{Piece, Store, Written, show};
use crate::heap::{Copier, Layout};
use crate::logic::{LogicField, Shape};
use crate::word::Word;

/// A larger buffer is not kept for the next answer.
const MOST_BUFFERED_CELLS: usize = 1 << 14;
/// A larger answer takes the buffer that it was copied into, and so is never there twice.
const MOST_COPIED_CELLS: usize = 1 << 19;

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
    let mut copier = Copier::new(max_bytes).with(Layout::Packed);
    copier.terms.cells = std::mem::take(&mut store.answer_cells);
    let mut root = Typed { word: copier.copy(store.heap.reader(), term)?, shape };
    if root.word.is_compound() && copier.variables.is_empty() {
        root.word = root.word.grounded();
    }
    let mut constraints = Vec::new();
    if let Some(shown) = show(store, &mut copier, &[(term, shape)], since) {
        let written = shown.write(store);
        constraints = Writer { store, copier: &mut copier, max_bytes }.copy_all(&written)?;
    }
    let mut buffer = copier.terms.cells;
    let cells = if buffer.capacity() > MOST_BUFFERED_CELLS {
        // An allocator that gets the whole buffer back keeps its pages for the next answer.
        let is_slight = buffer.len() <= MOST_COPIED_CELLS.min(max_bytes / 1024);
        if is_slight { buffer.as_slice().into() } else { buffer.into_boxed_slice() }
    } else {
        let cells = buffer.as_slice().into();
        buffer.clear();
        store.answer_cells = buffer;
        cells
    };
    let atoms = copier.terms.atoms;
    let extras = (!atoms.is_empty() || !constraints.is_empty())
        .then(|| Box::new(Extras { atoms, constraints, doubt: None, passed_limit: None }));
    let mut reified = Reified { root, cells, extras };
    if copier.has_shared
        && reified.terms().any(|term| reified.reader().unfolds_past(term.word, max_bytes))
    {
        reified.extras.get_or_insert_default().passed_limit = Some(max_bytes);
    }
    Some(reified)
}

/// Some terms as they print, with their unknowns numbered together and no constraints. A term too
/// long to read is shortened.
pub(crate) fn print_terms(store: &Store, terms: &[(Word, &'static Shape)]) -> Vec<String> {
    const MOST_BYTES: usize = 1 << 14;
    let mut copier = Copier::new(MOST_BYTES).with(Layout::Tree);
    let mut printed = Vec::new();
    for &(term, shape) in terms {
        copier.terms.cells.clear();
        printed.push(match copier.copy(store.heap.reader(), term) {
            Some(word) => {
                let typed = Typed { word, shape };
                Part { reader: copier.terms.reader(), typed, limit: None }.to_string()
            }
            None => "…".to_owned(),
        });
    }
    printed
}

/// Copies constraints into the answer whose term has been copied.
struct Writer<'a> {
    store: &'a Store,
    copier: &'a mut Copier,
    max_bytes: usize,
}

impl Writer<'_> {
    fn copy_all(&mut self, written: &[Written]) -> Option<Vec<Remaining>> {
        let mut constraints = Vec::with_capacity(written.len());
        for constraint in written {
            let remaining = self.copy(constraint)?;
            // Two propagators can come to say the same.
            let latest = (constraints.last(), &remaining);
            if !matches!(latest, (Some(Remaining::Arithmetic(last)), Remaining::Arithmetic(new)) if last == new)
            {
                constraints.push(remaining);
            }
        }
        Some(constraints)
    }

    fn copy(&mut self, constraint: &Written) -> Option<Remaining> {
        Some(match *constraint {
            Written::Kind(variable, kind) => Remaining::Kind(self.typed(variable)?, kind),
            Written::Disequality(ref bindings) => {
                let mut copied = Vec::with_capacity(bindings.len());
                for &[variable, value] in bindings {
                    copied.push([self.typed(variable)?, self.typed(value)?]);
                }
                Remaining::Disequality(copied)
            }
            Written::Absence { part, whole } => {
                Remaining::Absence([self.typed(part)?, self.typed(whole)?])
            }
            Written::Text(ref pieces) => Remaining::Arithmetic(self.text(pieces)?),
        })
    }

    fn typed(&mut self, (term, shape): (Word, &'static Shape)) -> Option<Typed> {
        Some(Typed { word: self.copier.copy(self.store.heap.reader(), term)?, shape })
    }

    fn text(&mut self, pieces: &[Piece]) -> Option<String> {
        let mut text = String::new();
        for piece in pieces {
            match *piece {
                Piece::Text(ref piece) => text += piece,
                Piece::Term((term, of)) => {
                    let typed = self.typed((term, self.store.types.shape(of)))?;
                    let limit = self.copier.has_shared.then_some(self.max_bytes);
                    text += &Part { reader: self.copier.terms.reader(), typed, limit }.to_string();
                }
            }
        }
        Some(text)
    }
}
