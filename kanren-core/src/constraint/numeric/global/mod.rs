//! The built-in constraints over lists.

mod all_different;
mod cardinality;
mod circuit;
mod counting;
mod cumulative;
mod element;
mod known_count;
mod lexicographic;
mod matching;
mod no_overlap;
mod table;
mod tasks;

pub(crate) use table::Table;

use super::{Rule, Solver};
use crate::heap::Heap;
use crate::word::Word;

/// Its terms are one list: first its own lists, which are equally long, and then single terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Global {
    /// One list: the index, the value and the items.
    Element,
    /// Known values; a term, and the truth that it is one of them.
    Among,
    /// Items; a value, and how many of them are that.
    Count,
    /// What a count becomes as it is posted, if its value is known.
    KnownCount,
    /// Items, and then ascending values that are each followed by its total. The first term is the
    /// number of items.
    Cardinality,
    /// Starts and lengths.
    NoOverlap,
    /// Starts, lengths and demands; a capacity.
    Cumulative,
    /// The successor of each place. They must be all different by another constraint.
    Circuit,
    LexLess,
    LexAtMost,
}

/// How a global constraint is written.
pub(super) struct Signature<'a> {
    pub name: &'a str,
    pub lists: usize,
    pub singles: usize,
}

impl<'a> Signature<'a> {
    pub fn of_list(name: &'a str) -> Self {
        Signature { name, lists: 1, singles: 0 }
    }
}

impl Global {
    const ALL: [Global; 10] = {
        use Global::*;
        [
            Element,
            Among,
            Count,
            KnownCount,
            Cardinality,
            NoOverlap,
            Cumulative,
            Circuit,
            LexLess,
            LexAtMost,
        ]
    };

    #[inline(always)]
    fn of(heap: &Heap, constraint: Word) -> Global {
        Global::ALL[heap.cell(constraint.cell()).as_small_integer().unwrap_or(0) as usize]
    }

    pub(super) fn signature(self) -> Signature<'static> {
        let (name, lists, singles) = match self {
            Global::Element => ("element", 1, 0),
            Global::Among => ("among", 1, 2),
            Global::Count | Global::KnownCount => ("count", 1, 2),
            Global::Cardinality => ("cardinality", 1, 0),
            Global::NoOverlap => ("no_overlap", 2, 0),
            Global::Cumulative => ("cumulative", 3, 1),
            Global::Circuit => ("circuit", 1, 0),
            Global::LexLess => ("lex_less", 2, 0),
            Global::LexAtMost => ("lex_at_most", 2, 0),
        };
        Signature { name, lists, singles }
    }
}

impl Solver<'_> {
    /// The terms must have their domains.
    pub fn post_global(&mut self, global: Global, terms: &[Word]) {
        let list = self.heap.list(terms);
        self.post(Rule::Global, &[Word::small_integer(global as i64), list]);
    }

    /// Its terms are walked.
    pub(super) fn global(&self, constraint: Word) -> (Global, Vec<Word>) {
        let list = self.heap.cell(constraint.cell() + 1);
        (Global::of(self.heap, constraint), self.heap.items(list).unwrap_or_default())
    }

    /// [`Self::global`], unless it has more than `most` terms.
    pub(super) fn short_global(
        &self,
        constraint: Word,
        most: usize,
    ) -> Option<(Global, Vec<Word>)> {
        let rest = |list: &Word| list.is_compound().then(|| self.heap.cell(list.cell() + 1));
        let mut lists = std::iter::successors(Some(self.heap.cell(constraint.cell() + 1)), rest);
        lists.nth(most + 1).is_none().then(|| self.global(constraint))
    }

    pub(super) fn propagate_global(&mut self, constraint: Word) -> bool {
        let global = Global::of(self.heap, constraint);
        let mut terms = std::mem::take(&mut self.state.workspace().terms);
        terms.clear();
        let mut list = self.heap.cell(constraint.cell() + 1);
        while global != Global::KnownCount && list.is_compound() {
            let [term, rest] = self.heap.cells(list.cell());
            terms.push(term);
            list = rest;
        }
        let holds = match global {
            Global::Element => self.propagate_element(&terms),
            Global::Among => self.propagate_among(&terms),
            Global::Count => self.propagate_count(&terms),
            Global::KnownCount => self.propagate_known_count(constraint, &mut terms),
            Global::Cardinality => self.propagate_cardinality(&terms),
            Global::NoOverlap => self.propagate_no_overlap(&terms),
            Global::Cumulative => self.propagate_cumulative(&terms),
            Global::Circuit => self.propagate_circuit(&terms),
            Global::LexLess => self.propagate_lexicographic(&terms, true),
            Global::LexAtMost => self.propagate_lexicographic(&terms, false),
        };
        let workspace = self.state.workspace();
        workspace.spend(terms.len());
        workspace.terms = terms;
        holds.is_some()
    }
}

/// `None` means failure.
#[inline(always)]
fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}
