//! Carries terms, with their constraints, from one branch to another: out of an inner search, or
//! through a table.

use super::{Kind, Record, Residual, Store, TypeIndex};
use crate::error::Error;
use crate::heap::{Copier, Reader};
use crate::logic::Shape;
use crate::word::{Functor, Word};

/// Makes portable rows. A row is one word for each term, and then, only if those are not all
/// immediate, a word for the constraints and the cells of them all. Rows that are equal up to the
/// naming of variables are equal as slices.
pub(crate) struct Exporter {
    copier: Copier,
    row: Vec<Word>,
    max_bytes: usize,
}

impl Exporter {
    pub fn new(max_bytes: usize) -> Exporter {
        Exporter { copier: Copier::local(max_bytes), row: Vec::new(), max_bytes }
    }

    /// An exporter for the answers of the inner search that starts at the ordinal `fence`.
    pub fn inside(fence: u32, max_bytes: usize) -> Exporter {
        let mut exporter = Exporter::new(max_bytes);
        exporter.copier.kept_before = fence;
        exporter
    }

    /// The variables behind the latest row's unknowns.
    pub fn variables(&self) -> &[Word] {
        &self.copier.variables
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
        (is_copied || store.raise(Error::TermTooLarge { limit: self.max_bytes }))
            .then_some(&self.row)
    }

    fn copy(
        &mut self,
        store: &mut Store,
        terms: &[(Word, &'static Shape)],
        since: Option<u32>,
    ) -> Option<()> {
        self.copier.clear();
        self.row.clear();
        for &(term, _) in terms {
            self.row.push(self.copier.copy(store.heap.reader(), term)?);
        }
        let is_unconstrained =
            |since| self.copier.variables.is_empty() && store.heap.registers.obligations == since;
        let since = since.filter(|&since| !is_unconstrained(since));
        let constraints =
            since.map_or(Word::NIL, |since| store.describe(&mut self.copier, terms, since));
        if constraints != Word::NIL || !self.copier.terms.cells.is_empty() {
            self.row.push(self.copier.copy(store.heap.reader(), constraints)?);
            self.row.extend_from_slice(&self.copier.terms.cells);
        }
        Some(())
    }
}

/// The variants of a constraint as a term, which is `[first, second, list of types]`.
const KIND: usize = 0;
const DOMAIN: usize = 1;
const PROPAGATOR: usize = 2;
const DISEQUALITY: usize = 3;
const ABSENCE: usize = 4;

impl Store {
    /// The constraints on `terms`, as a list.
    fn describe(
        &mut self,
        copier: &mut Copier,
        terms: &[(Word, &'static Shape)],
        since: u32,
    ) -> Word {
        let shown = self.show(copier, terms, since);
        let mut described = Vec::new();
        for residual in &shown.residue {
            let mut types = Vec::new();
            let (variant, first, second) = match *residual {
                Residual::Kind(variable, kind) => {
                    (KIND, variable, Word::small_integer(kind as i64))
                }
                Residual::Domain(variable) => {
                    (DOMAIN, variable, self.domain_as_term(variable).unwrap_or(Word::NIL))
                }
                Residual::Propagator(constraint) => (PROPAGATOR, constraint, Word::NIL),
                Residual::Disequality(ref bindings) => {
                    let mut variables = Vec::new();
                    let mut values = Vec::new();
                    for &[variable, value] in bindings {
                        variables.push(variable);
                        values.push(value);
                        types.push(self.types.index_of(shown.shapes[&variable]).to_word());
                    }
                    (DISEQUALITY, self.list(&variables), self.list(&values))
                }
                Residual::Absence(absence) => {
                    types.push(self.types.index_of(absence.part_shape).to_word());
                    types.push(self.types.index_of(absence.whole_shape).to_word());
                    (ABSENCE, absence.part, absence.whole)
                }
            };
            let fields = [first, second, self.list(&types)];
            described.push(self.heap.compound(Functor::pack(variant, 3), &fields));
        }
        self.list(&described)
    }

    /// Unifies `terms` with a row, and posts its constraints. `unknowns` is as in `Heap::paste`.
    #[inline]
    pub fn import(&mut self, row: &[Word], terms: &[Word], unknowns: &mut Vec<Word>) -> bool {
        let (roots, rest) = row.split_at(terms.len());
        let source = Reader::of_copy(rest.get(1..).unwrap_or(&[]), &[]);
        for (index, &term) in terms.iter().enumerate() {
            let pasted = self.heap.paste(source, roots[index], unknowns);
            if !self.heap.unify_value(term, pasted) {
                return false;
            }
        }
        match rest.first() {
            Some(&constraints) if constraints != Word::NIL => {
                let list = self.heap.paste(source, constraints, unknowns);
                self.items(list)
                    .unwrap_or_default()
                    .iter()
                    .all(|&constraint| self.post_described(constraint))
            }
            _ => true,
        }
    }

    pub(super) fn described(&self, constraint: Word) -> ([Word; 2], Vec<TypeIndex>) {
        let [first, second, listed] = self.heap.cells(constraint.cell());
        let mut types = Vec::new();
        for &of in &self.items(listed).unwrap_or_default() {
            types.push(TypeIndex::from_word(of));
        }
        ([first, second], types)
    }

    fn post_described(&mut self, constraint: Word) -> bool {
        let ([first, second], types) = self.described(constraint);
        match constraint.functor().variant() {
            KIND => Kind::from_bits(second.as_small_integer().unwrap_or(0) as u8)
                .is_none_or(|kind| self.require(first, kind)),
            DOMAIN => self.restore_domain(first, second),
            PROPAGATOR => {
                self.repost(first);
                true
            }
            DISEQUALITY if types.len() == 1 => {
                let left = self.heap.cell(first.cell());
                let right = self.heap.cell(second.cell());
                self.differ_as(left, right, self.types.shape(types[0]))
            }
            DISEQUALITY => {
                self.oblige(Record::Disequalities { described: constraint });
                self.link_disequality(first, second);
                self.differ(first, second)
            }
            _ => self.exclude(first, types[0], second, types[1]),
        }
    }
}
