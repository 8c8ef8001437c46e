//! What a collection keeps of a list of records.

use super::numeric::Domain;
use super::record::Record;
use crate::heap::{Heap, Tracer};
use crate::word::Word;

/// Marks a list whose first cell is marked, and takes its spent records out.
///
/// Some steps are taken for the mere presence of a kind of record, so one of each kind stays.
pub(crate) fn mark_records(heap: &mut Heap, tracer: &mut Tracer, mut list: u32) {
    let mut kinds = 0_u64;
    loop {
        let (record, mut rest) = Record::split(heap, list);
        let fields = list as usize + 1;
        match record.get::<Domain>() {
            Some(domain) => domain.mark(tracer, fields),
            None => (fields..fields + 2).for_each(|cell| tracer.mark_term(heap, cell)),
        }
        kinds |= 1 << record.tag().0;
        while tracer.is_dead(rest as usize)
            && let (next, after) = Record::split(heap, rest)
            && kinds >> next.tag().0 & 1 == 1
            && next.is_spent(heap)
        {
            rest = after;
        }
        record.relink(heap, list, rest);
        if !tracer.mark_link(rest as usize) || tracer.is_over_budget() {
            return;
        }
        list = rest;
    }
}

/// Whether `terms` are ground, as far as a short look shows.
pub(super) fn are_plainly_ground(heap: &Heap, terms: [Word; 2]) -> bool {
    const MOST_PARTS: usize = 256;
    let mut pending = Vec::from(terms);
    for _ in 0..MOST_PARTS {
        let Some(term) = pending.pop().map(|term| heap.walk(term)) else { return true };
        if term.is_variable() {
            break;
        } else if !term.is_ground() {
            pending.extend(&heap.reader().cells[term.fields()]);
        }
    }
    false
}
