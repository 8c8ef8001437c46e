//! Finds the hidden integers through which a disequality on compound terms restricts a row.
//!
//! An answer leaves out a disequality on a hidden variable that can be chosen to satisfy it. Its type
//! may have values to spare when its domain, or its arithmetic, has none.

use super::Store;
use super::interface::Shaped;
use super::numeric::{Arithmetic, Domain};
use super::record::Record;
use super::watching::records;
use crate::word::Word;
use rustc_hash::FxHashSet;

/// Those that constraints link to the `shown` variables.
pub(super) fn scarce_variables(store: &Store, shown: &[Word]) -> Vec<Shaped> {
    let mut scarce = Vec::new();
    if !store.numeric.is_in_use() {
        return scarce;
    }
    let heap = &store.heap;
    let is_arithmetic = |record: Record| record.get::<Arithmetic>().is_some();
    let mut seen: FxHashSet<Word> = shown.iter().copied().collect();
    let mut pending = shown.to_vec();
    while let Some(variable) = pending.pop() {
        for record in records(heap, variable) {
            let linked = record.links().into_iter().flat_map(|term| heap.reader().variables(term));
            for other in linked.filter(|&other| seen.insert(other)) {
                pending.push(other);
                let Some(domain) = Domain::on(heap, other) else { continue };
                let is_crowded = domain.size(heap) <= records(heap, other).count() as u128;
                if is_crowded || records(heap, other).any(is_arithmetic) {
                    scarce.push((other, store.types.shape(domain.type_index())));
                }
            }
        }
    }
    scarce
}
