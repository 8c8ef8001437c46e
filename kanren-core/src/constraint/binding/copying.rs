//! Makes the unknown side of a link from the known one.

use super::{Link, can_hold_name, has_names_in_keys};
use crate::collecting::CollectVec;
use crate::constraint::Store;
use crate::heap::Entry;
use crate::logic::{Form, LogicField, Name, Shape};
use crate::word::{Sort, Word};
use rustc_hash::FxHashMap;

/// What is left to do, in place of recursion. Each has a term, its type and its depth.
enum Step {
    Visit(Word, &'static Shape, u64),
    /// The copies of its parts are those from this position on.
    Build(Word, &'static Shape, u64, usize),
}

/// The closed side of a walked link if it `is_closing`, and otherwise the open one. A part that
/// cannot be told yet is a new variable, with a link in `undecided`.
pub(super) fn other_side(
    store: &mut Store,
    link: Link,
    is_closing: bool,
    undecided: &mut Vec<Link>,
) -> Option<Word> {
    let known = if is_closing { link.open } else { link.closed };
    let mut steps = vec![Step::Visit(known, link.shape, link.depth)];
    let mut copies = Vec::new();
    // A term that shares its parts may unfold to more than fits in memory.
    let mut built = FxHashMap::default();
    while let Some(step) = steps.pop() {
        let (term, shape, depth) = match step {
            Step::Visit(term, shape, depth) => (term, shape, depth),
            Step::Build(term, shape, depth, first) => {
                let copy = build(store, term, shape, &copies[first..]);
                built.insert((term, depth), copy);
                copies.truncate(first);
                copies.push(copy);
                continue;
            }
        };
        let is_name = shape.is(Name::shape());
        let needs_name = is_name || has_names_in_keys(store, shape);
        if !is_name && (term.is_immediate() || !can_hold_name(store, shape)) {
            copies.push(term);
        } else if term.is_variable() || (needs_name && link.name.is_variable()) {
            let copy = store.heap.fresh();
            let (open, closed) = if is_closing { (term, copy) } else { (copy, term) };
            undecided.push(Link { name: link.name, depth, open, closed, shape });
            copies.push(copy);
        } else if is_name {
            copies.push(other_name(store, Link { depth, ..link }, term, is_closing)?);
        } else if let Some(&copy) = built.get(&(term, depth)) {
            copies.push(copy);
        } else {
            steps.push(Step::Build(term, shape, depth, copies.len()));
            let depth = depth + u64::from(shape.is_binder());
            let parts = parts(store, term, shape).into_iter().rev();
            steps.extend(parts.map(|(part, shape)| Step::Visit(part, shape, depth)));
        }
    }
    copies.pop()
}

/// Both `known` and the link's name are known.
fn other_name(store: &mut Store, link: Link, known: Word, is_closing: bool) -> Option<Word> {
    match known.payload(Sort::Bound) {
        Some(index) if index < link.depth => Some(known),
        Some(index) => (index == link.depth && !is_closing).then_some(link.name),
        None if store.heap.identical(known, link.name) => is_closing.then_some(link.index()),
        None => Some(known),
    }
}

fn parts(store: &mut Store, term: Word, shape: &'static Shape) -> Vec<(Word, &'static Shape)> {
    match shape.form {
        Form::Map { key, value, .. } if has_names_in_keys(store, shape) => {
            let entries = store.heap.reader().entries(term);
            entries.flat_map(|entry| [(entry[0], key()), (entry[1], value())]).collect_vec()
        }
        _ => shape.fields(store.heap.reader(), term).collect_vec(),
    }
}

/// `term` with other [`parts`].
fn build(store: &mut Store, term: Word, shape: &'static Shape, parts: &[Word]) -> Word {
    if has_names_in_keys(store, shape) {
        let entries: Vec<Entry> = parts.chunks_exact(2).map(Word::array).collect_vec();
        store.heap.map(&entries)
    } else if store.heap.reader().cells[term.fields()] == *parts {
        term
    } else {
        store.heap.compound(term.functor(), parts)
    }
}
