//! Gives one form and one order to the constraints that are no facts, such as those on compound terms.

use super::Entry;
use super::system::System;
use crate::collecting::CollectVec;
use crate::constraint::disequality::Disequality;
use crate::constraint::interface::Bindings;
use crate::constraint::portable::Exported;
use crate::constraint::registry::Registered;
use crate::constraint::{Store, order};
use crate::heap::{Copier, Heap};
use crate::sorting::{self, sorted_indices};
use crate::word::Word;

/// A disequality whose solved form would be larger is kept as it is.
const MOST_BYTES: usize = 1 << 16;

pub(super) fn arranged(store: &mut Store, system: &System, mut entries: Vec<Entry>) -> Vec<Entry> {
    let mut copier = Copier::local(usize::MAX);
    for variable in &system.variables {
        copier.copy(store.heap.reader(), variable.word);
    }
    let type_of = |word| Some(system.variables.get(copier.number_of(word)? as usize)?.of);
    for (_, exported) in entries.iter_mut().filter(|entry| entry.0 == Disequality::TAG) {
        let number = |word: Word| copier.number_of(word);
        let solved = solved_form(&mut store.heap, exported.terms, &number);
        if let Some(bindings) = solved.filter(|bindings| !bindings.is_empty())
            && let Some(types) = bindings.iter().map(|binding| type_of(binding[0])).collect()
        {
            let side = |side: usize| bindings.iter().map(|it| it[side]).collect_vec();
            *exported = Exported { terms: [0, 1].map(|at| store.heap.list(&side(at))), types };
        }
    }
    let reader = store.heap.reader();
    let key =
        |(tag, exported): &Entry| (*tag, order::keys_of(exported.terms.to_vec(), reader, &copier));
    let keys = entries.iter().map(key).collect_vec();
    let order = sorted_indices(keys.len(), &|left, right| keys[left].cmp(&keys[right]));
    order.into_iter().map(|index| entries[index].clone()).collect_vec()
}

/// The unifier of two terms in solved form: no value mentions a bound variable, and of variables that
/// must be equal the one with the highest `number` stands for all.
fn solved_form(
    heap: &mut Heap,
    [left, right]: [Word; 2],
    number: &dyn Fn(Word) -> Option<u64>,
) -> Option<Bindings> {
    let reader = heap.reader();
    let mut variables: Vec<Word> =
        reader.variables(left).chain(reader.variables(right)).collect_vec();
    sorting::sort_by_key(&mut variables, |&variable| number(variable));
    variables.dedup();
    let list = heap.list(&variables);
    let mut copier = Copier::local(MOST_BYTES);
    let mark = heap.mark();
    let values = heap.unify(left, right).then(|| copier.copy(heap.reader(), list)).flatten();
    let last_alias = |free: &Word| variables.iter().copied().rfind(|&at| heap.walk(at) == *free);
    let unknowns: Option<Vec<Word>> = copier.variables.iter().map(last_alias).collect();
    heap.undo(&mark);
    let values = heap.paste(copier.terms.reader(), values?, &mut unknowns?);
    let bindings = variables.into_iter().zip(heap.items(values).ok()?);
    Some(
        bindings.filter(|(variable, value)| variable != value).map(<[Word; 2]>::from).collect_vec(),
    )
}
