//! Carries terms, with their constraints, from one branch to another: out of an inner search, or
//! through a table.

use super::canonical::{self, Entry};
use super::interface::Shaped;
use super::registry::Tag;
use super::scarce::scarce_variables;
use super::shown::{Shown, show};
use super::{Store, TypeIndex};
use crate::collecting::CollectVec;
use crate::error::Error;
use crate::footprint::resident;
use crate::heap::{Copier, Heap, Layout, Reader};
use crate::logic::Shape;
use crate::word::{Functor, Word};
use std::borrow::Cow;

/// Makes portable rows. A row is one word for each term, and then, only if those are not all
/// immediate, a word for the constraints and the cells of them all. Rows that are equal up to the
/// naming of variables are equal as slices.
pub(crate) struct Exporter {
    copier: Copier,
    row: Vec<Word>,
    max_bytes: usize,
    /// Whether equivalent constraints are given one form. An inner search keeps them as written.
    is_canonical: bool,
}

impl Exporter {
    pub fn new(max_bytes: usize) -> Exporter {
        Exporter {
            copier: Copier::local(max_bytes),
            row: Vec::new(),
            max_bytes,
            is_canonical: true,
        }
    }

    /// An exporter for the answers of the inner search that starts at the ordinal `fence`.
    /// Equal answers are sure to have equal rows only in a canonical `layout`.
    pub fn inside(fence: u32, layout: Layout, max_bytes: usize) -> Exporter {
        let mut exporter = Exporter::new(max_bytes);
        exporter.copier.layout = layout;
        exporter.copier.kept_before = fence;
        exporter.is_canonical = false;
        exporter
    }

    /// The row for `terms`. It has their constraints if `since` says where the obligations of
    /// their search begin. `None` means that the query has stopped.
    pub fn export(
        &mut self,
        store: &mut Store,
        terms: &[(Word, &'static Shape)],
        since: Option<u32>,
    ) -> Option<&[Word]> {
        let is_copied = self.copy(store, terms, since).is_some();
        store.heap.note_bytes(size_of_val(self.row.as_slice()));
        (is_copied || store.raise(Error::TermTooLarge { limit: self.max_bytes }))
            .then_some(&self.row)
    }

    /// What it keeps from the largest row so far.
    pub fn bytes(&self) -> usize {
        2 * resident(&self.row) + 4 * resident(&self.copier.variables)
    }

    fn copy(
        &mut self,
        store: &mut Store,
        terms: &[(Word, &'static Shape)],
        since: Option<u32>,
    ) -> Option<()> {
        self.copy_terms(&store.heap, terms)?;
        let unknowns = self.copier.variables.len();
        let is_unconstrained = |since| unknowns == 0 && store.heap.registers.obligations == since;
        let Some(since) = since.filter(|&since| !is_unconstrained(since)) else {
            return self.finish(&store.heap, Word::NIL);
        };
        let mut subjects = Cow::Borrowed(terms);
        if self.is_canonical {
            for scarce in scarce_variables(store, &self.copier.variables) {
                self.copier.copy(store.heap.reader(), scarce.0)?;
                subjects.to_mut().push(scarce);
            }
        }
        match show(store, &mut self.copier, &subjects, since) {
            Some(shown) => self.copy_constrained(store, terms, &shown, unknowns),
            None => self.finish(&store.heap, Word::NIL),
        }
    }

    /// Starts the row afresh.
    #[inline]
    fn copy_terms(&mut self, heap: &Heap, terms: &[Shaped]) -> Option<()> {
        self.copier.clear();
        self.row.clear();
        for &(term, _) in terms {
            self.row.push(self.copier.copy(heap.reader(), term)?);
        }
        Some(())
    }

    /// Ends a row whose terms have this many `unknowns`.
    fn copy_constrained(
        &mut self,
        store: &mut Store,
        terms: &[Shaped],
        Shown { residue, shapes }: &Shown,
        unknowns: usize,
    ) -> Option<()> {
        let entries: Vec<Entry> = residue
            .iter()
            .map(|(tag, residual)| (*tag, residual.export(store, shapes)))
            .collect_vec();
        if !self.is_canonical || entries.is_empty() || !store.is_settled() {
            return self.finish_with(&mut store.heap, &entries);
        }
        let mark = store.heap.mark();
        let copied = match canonical::rewrite(store, &self.copier, shapes, unknowns, &entries) {
            Some(entries) => (self.copy_terms(&store.heap, terms))
                .and_then(|()| self.finish_with(&mut store.heap, &entries)),
            None => self.finish_with(&mut store.heap, &entries),
        };
        store.heap.undo(&mark);
        copied
    }

    fn finish_with(&mut self, heap: &mut Heap, entries: &[Entry]) -> Option<()> {
        let terms: Vec<Word> = entries.iter().map(|(tag, it)| it.to_term(heap, *tag)).collect_vec();
        let constraints = heap.list(&terms);
        self.finish(heap, constraints)
    }

    #[inline]
    fn finish(&mut self, heap: &Heap, constraints: Word) -> Option<()> {
        if constraints != Word::NIL || !self.copier.terms.cells.is_empty() {
            self.row.push(self.copier.copy(heap.reader(), constraints)?);
            self.row.extend_from_slice(&self.copier.terms.cells);
        }
        Some(())
    }
}

/// A constraint in a row.
#[derive(Clone)]
pub(super) struct Exported {
    pub terms: [Word; 2],
    /// Whichever its kind needs in order to post it again.
    pub types: Vec<TypeIndex>,
}

impl Exported {
    pub fn untyped(terms: [Word; 2]) -> Exported {
        Exported { terms, types: Vec::new() }
    }

    /// A compound whose variant is `tag`, and whose last field is the list of the types.
    pub fn to_term(&self, heap: &mut Heap, tag: Tag) -> Word {
        let types: Vec<Word> = self.types.iter().map(|of| of.to_word()).collect_vec();
        let fields = [self.terms[0], self.terms[1], heap.list(&types)];
        heap.compound(Functor::pack(tag.0.into(), fields.len()), &fields)
    }

    pub fn from_term(heap: &Heap, term: Word) -> Exported {
        let [first, second, types] = heap.cells(term.cell());
        let types = heap.items(types).unwrap_or_default().into_iter().map(TypeIndex::from_word);
        Exported { terms: [first, second], types: types.collect_vec() }
    }
}

/// Unifies `terms` with a row, and posts its constraints. `unknowns` is as in `Heap::paste`.
#[inline]
pub(crate) fn import(
    store: &mut Store,
    row: &[Word],
    terms: &[Word],
    unknowns: &mut Vec<Word>,
) -> bool {
    let (roots, rest) = row.split_at(terms.len());
    let source = Reader::of_copy(rest.get(1..).unwrap_or(&[]), &[]);
    for (index, &term) in terms.iter().enumerate() {
        let pasted = store.heap.paste(source, roots[index], unknowns);
        if !store.heap.unify_value(term, pasted) {
            return false;
        }
    }
    match rest.first() {
        Some(&constraints) if constraints != Word::NIL => {
            let list = store.heap.paste(source, constraints, unknowns);
            import_constraints(store, list)
        }
        _ => true,
    }
}

fn import_constraints(store: &mut Store, list: Word) -> bool {
    store.heap.items(list).unwrap_or_default().into_iter().all(|term| {
        let exported = Exported::from_term(&store.heap, term);
        Tag(term.functor().variant() as u8).import(store, exported)
    })
}
