//! The domains that an answer leaves open, and how they are written.

use super::discrete::count_variants;
use super::domain::{Domain, DomainType, Notes, values_of};
use super::open_propagator::{is_open, text};
use super::records::propagators_on;
use super::{Ranges, Solver};
use crate::collecting::CollectVec;
use crate::constraint::interface::{Piece, Residual, Written};
use crate::constraint::portable::Exported;
use crate::constraint::shown::{Shapes, Showing};
use crate::constraint::{Store, TypeIndex};
use crate::heap::{Heap, Wide};
use crate::word::Word;

pub(in crate::constraint) struct OpenDomain {
    variable: Word,
    domain: Domain,
}

impl Residual for OpenDomain {
    fn gather(store: &mut Store, showing: &mut Showing<'_>) -> Vec<OpenDomain> {
        let open = |&variable: &Word| {
            Domain::on(&store.heap, variable).map(|domain| OpenDomain { variable, domain })
        };
        showing.variables().iter().filter_map(open).collect_vec()
    }

    fn sort_terms(&self) -> Vec<Word> {
        vec![self.variable]
    }

    fn write(&self, store: &mut Store, _shapes: &Shapes) -> Vec<Written> {
        self.beyond_type(&mut store.solver()).into_iter().map(Written::Text).collect_vec()
    }

    fn export(&self, Store { heap, .. }: &mut Store, _shapes: &Shapes) -> Exported {
        exported_domain(heap, self.variable, self.domain.typed, &self.domain.ranges(heap))
    }

    fn import(store: &mut Store, Exported { terms: [term, list], .. }: Exported) -> bool {
        let words = store.heap.items(list).unwrap_or_default();
        let [of, notes, ref ends @ ..] = words[..] else { return false };
        let reader = store.heap.reader();
        let number = |word: Word| reader.integer(word).and_then(Wide::to_i128).unwrap_or(0);
        let mut ranges = Ranges::default();
        for pair in ends.chunks_exact(2) {
            ranges.push((number(pair[0]), number(pair[1])));
        }
        let notes = Notes::from_bits(number(notes) as u16);
        let mut solver = store.solver();
        solver.give_domain(term, TypeIndex::from_word(of))
            && solver.restrict_as(term, &ranges, notes)
    }
}

/// The domain becomes a list: its type, its notes, and the ends of its ranges.
pub(in crate::constraint) fn exported_domain(
    heap: &mut Heap,
    variable: Word,
    typed: DomainType,
    ranges: &Ranges,
) -> Exported {
    let notes = typed.notes.without(Notes::INTERMEDIATE);
    let mut words = vec![typed.of.to_word(), Word::small_integer(notes.bits().into())];
    for &(min, max) in &ranges.0 {
        words.extend([heap.integer(min.into()), heap.integer(max.into())]);
    }
    Exported::untyped([variable, heap.list(&words)])
}

impl OpenDomain {
    /// The constraints that say what the domain does, beyond its type.
    fn beyond_type(&self, solver: &mut Solver<'_>) -> Vec<Vec<Piece>> {
        let OpenDomain { variable, domain } = *self;
        let of = domain.typed.of;
        let form = solver.types.shape(of).form;
        let ranges = domain.ranges(solver.heap);
        if let Some(count) = count_variants(form) {
            let lacking = (0..count as u32).filter(|&position| !ranges.contains(position.into()));
            let term = |word| Piece::Term((word, of));
            let differs = |position| vec![term(variable), text(" != "), term(Word::unit(position))];
            return lacking.map(differs).collect_vec();
        }
        let whole = values_of(form).unwrap_or_default();
        let (Some((min, max)), Some(extremes)) = (ranges.bounds(), whole.bounds()) else {
            return Vec::new();
        };
        let is_explained = !domain.is_finite(solver.heap)
            && propagators_on(solver.heap, variable).any(|constraint| is_open(solver, constraint));
        let shows = |bound: Notes| !is_explained || domain.typed.notes.includes(bound);
        let subject = Piece::Term((variable, of));
        let mut number = |value: i128| Piece::Term((solver.heap.integer(value.into()), of));
        let mut written = Vec::new();
        if min > extremes.0 && shows(Notes::STATED_MIN) {
            written.push(vec![subject.clone(), text(" >= "), number(min)]);
        }
        if max < extremes.1 && shows(Notes::STATED_MAX) {
            written.push(vec![subject.clone(), text(" <= "), number(max)]);
        }
        for &(first, last) in &ranges.gaps().intersection(&whole).0 {
            written.push(if first == last {
                vec![subject.clone(), text(" != "), number(first)]
            } else {
                vec![subject.clone(), text(" not in "), number(first), text("..="), number(last)]
            });
        }
        written
    }
}
