//! Puts an answer's constraints in an order that does not depend on how the search came to them.

use super::shown::Residue;
use crate::collecting::CollectVec;
use crate::heap::{Copier, Reader};
use crate::sorting::sorted_indices;
use crate::symbol::Symbol;
use crate::word::Word;

/// A node of a term.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    Unknown(u64),
    Integer(i128),
    Text(&'static str, String),
    Variant { has_fields: bool, index: Option<usize> },
}

/// Terms that share parts can have more nodes than fit in memory.
const MOST_KEYS: usize = 1 << 12;

/// By kind, and then by terms, whose unknowns `copier` has numbered.
pub(super) fn sorted(residue: Residue, source: Reader<'_>, copier: &Copier) -> Residue {
    if residue.len() < 2 {
        return residue;
    }
    let keys = residue
        .iter()
        .map(|(tag, residual)| (*tag, keys_of(residual.sort_terms(), source, copier)))
        .collect_vec();
    let order = sorted_indices(keys.len(), &|left, right| keys[left].cmp(&keys[right]));
    let mut unsorted = residue.into_iter().map(Some).collect_vec();
    order.into_iter().filter_map(|index| unsorted[index].take()).collect_vec()
}

pub(super) fn keys_of(terms: Vec<Word>, source: Reader<'_>, copier: &Copier) -> Vec<Key> {
    let mut keys = Vec::new();
    let mut pending = terms;
    pending.reverse();
    while keys.len() < MOST_KEYS
        && let Some(term) = pending.pop()
    {
        let term = source.walk(term);
        let key = key_of(term, source, copier);
        if matches!(key, Key::Variant { has_fields: true, .. }) {
            pending.extend(source.cells[term.fields()].iter().rev());
        }
        keys.push(key);
    }
    keys
}

fn key_of(term: Word, source: Reader<'_>, copier: &Copier) -> Key {
    if let Some(number) = copier.number_of(term) {
        Key::Unknown(number)
    } else if let Some(symbol) = Symbol::from_word(term) {
        Key::Text(symbol.as_str(), String::new())
    } else if let Some(integer) = source.integer(term) {
        Key::Integer(integer.to_i128().unwrap_or(i128::MAX))
    } else if let Some(text) = source.text(term) {
        Key::Text("", text)
    } else if let Some(atom) = source.atom(term) {
        Key::Text("", format!("{atom:?}"))
    } else if let Some(float) = source.float(term) {
        Key::Text("", format!("{float}"))
    } else {
        Key::Variant { has_fields: term.is_compound(), index: term.variant() }
    }
}
