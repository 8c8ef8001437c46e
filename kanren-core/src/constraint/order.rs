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
    let (mut keys, mut spans) = (Vec::new(), Vec::with_capacity(residue.len()));
    for (tag, residual) in &residue {
        let start = keys.len();
        add_keys(&mut keys, residual.sort_terms(), source, copier);
        spans.push((*tag, start..keys.len()));
    }
    let rank = |index: usize| (spans[index].0, &keys[spans[index].1.clone()]);
    let order = sorted_indices(spans.len(), &|left, right| rank(left).cmp(&rank(right)));
    let mut unsorted = residue.into_iter().map(Some).collect_vec();
    order.into_iter().filter_map(|index| unsorted[index].take()).collect_vec()
}

pub(super) fn keys_of(terms: Vec<Word>, source: Reader<'_>, copier: &Copier) -> Vec<Key> {
    let mut keys = Vec::new();
    add_keys(&mut keys, terms, source, copier);
    keys
}

fn add_keys(keys: &mut Vec<Key>, mut pending: Vec<Word>, source: Reader<'_>, copier: &Copier) {
    let end = keys.len() + MOST_KEYS;
    pending.reverse();
    while keys.len() < end
        && let Some(term) = pending.pop()
    {
        let term = source.walk(term);
        let key = key_of(term, source, copier);
        if matches!(key, Key::Variant { has_fields: true, .. }) {
            pending.extend(source.cells[term.fields()].iter().rev());
        }
        keys.push(key);
    }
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
