//! `bind`: relates a body with a name in it to the same body with an index in place of that name.
//!
//! The two sides of a [`Link`] differ only in their names, so whatever is known of one is copied to
//! the other. Where both are unknown, the link is suspended.

mod copying;
mod open;
mod suspension;

pub(crate) use open::open_links;
pub(crate) use suspension::{Suspension, outside_binders};

use super::Store;
use super::disequality::differ_as;
use super::record::Record;
use crate::heap::{Heap, Revisits};
use crate::logic::{Form, LogicField, Name, NameSupply, Shape};
use crate::word::{Sort, Word};

#[derive(Default)]
pub(super) struct State {
    names: NameSupply,
    /// Most queries never suspend a link, and need not look for one among their obligations.
    has_suspended: bool,
}

pub(crate) fn new_name(store: &mut Store) -> Word {
    store.binding.names.take().to_word(&mut store.heap)
}

/// `closed` is `open` with an index for each `name`, and both lie under `depth` inner binders.
///
/// So `closed` never holds `name`, and `open` holds no index of this binder or of one outside it.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub name: Word,
    pub depth: u64,
    pub open: Word,
    pub closed: Word,
    pub shape: &'static Shape,
}

impl Link {
    /// Returns whether it can hold.
    pub fn post(self, store: &mut Store) -> bool {
        let mut agenda = Agenda {
            due: vec![self],
            to_copy: Vec::new(),
            revisits: store.heap.revisits(),
            woken: store.heap.woken.len(),
        };
        loop {
            agenda.take_woken(store);
            let holds = if let Some(link) = agenda.due.pop() {
                agenda.step(store, link.walked(&store.heap))
            } else if let Some(link) = agenda.to_copy.pop() {
                agenda.copy(store, link.walked(&store.heap))
            } else {
                return true;
            };
            if !holds {
                return false;
            }
        }
    }

    /// What stands for the name on the closed side.
    pub fn index(self) -> Word {
        Word::constant(Sort::Bound, self.depth)
    }

    pub fn is_between_names(self) -> bool {
        self.shape.is(Name::shape())
    }

    fn walked(self, heap: &Heap) -> Link {
        let [name, open, closed] = [self.name, self.open, self.closed].map(|it| heap.walk(it));
        Link { name, open, closed, ..self }
    }

    fn relate_names(self, store: &mut Store) -> bool {
        let Link { name, depth, open, closed, shape } = self;
        let heap = &mut store.heap;
        if closed == self.index() {
            heap.unify(open, name)
        } else if let Some(index) = closed.payload(Sort::Bound).or(open.payload(Sort::Bound)) {
            index < depth && heap.unify(open, closed)
        } else if !closed.is_variable() {
            heap.unify(open, closed) && differ_as(store, name, closed, shape)
        } else if heap.identical(open, name) {
            heap.unify(closed, self.index())
        } else if open.is_variable() || name.is_variable() {
            self.suspend(store)
        } else {
            heap.unify(closed, open)
        }
    }
}

/// The links that one post has still to look at.
///
/// A copy can wake links that copy in turn, for ever if a term is to hold a renaming of itself.
/// [`suspension::is_tied_to_part`] sees that only among links that are suspended. So the links that
/// wake are run here and not by the store, and a copy is made only when nothing else is due.
struct Agenda {
    due: Vec<Link>,
    to_copy: Vec<Link>,
    revisits: Revisits<(Word, u64, Word, Word)>,
    /// How many of the heap's woken variables are not this post's to look at.
    woken: usize,
}

impl Agenda {
    fn take_woken(&mut self, store: &mut Store) {
        while let Some(&(_, attributes)) = store.heap.woken.get(self.woken) {
            self.woken += 1;
            let mut records = attributes.records;
            while let Some(record) = Record::read(&store.heap, &mut records) {
                self.due.extend(record.get().and_then(|it: Suspension| it.take(store)));
            }
        }
    }

    fn step(&mut self, store: &mut Store, link: Link) -> bool {
        let Link { name, depth, open, closed, shape } = link;
        if link.is_between_names() {
            return link.relate_names(store);
        }
        if open.is_immediate() || closed.is_immediate() || !can_hold_name(store, shape) {
            return store.heap.unify(open, closed);
        }
        let is_keyed = has_names_in_keys(store, shape);
        if (open.is_variable() && closed.is_variable()) || (is_keyed && name.is_variable()) {
            return link.suspend(store);
        }
        if open.is_variable() || closed.is_variable() || is_keyed {
            self.to_copy.push(link);
        } else if open.functor() != closed.functor() {
            return false;
        } else if self.revisits.is_new((name, depth, open, closed)) {
            let reader = store.heap.reader();
            let depth = depth + u64::from(shape.is_binder());
            let pairs = shape.fields(reader, open).zip(shape.fields(reader, closed));
            let inner = |((open, shape), (closed, _))| Link { name, depth, open, closed, shape };
            self.due.extend(pairs.map(inner));
        }
        true
    }

    fn copy(&mut self, store: &mut Store, link: Link) -> bool {
        let is_closing = !link.open.is_variable();
        let (known, other) =
            if is_closing { (link.open, link.closed) } else { (link.closed, link.open) };
        if !other.is_variable() && !has_names_in_keys(store, link.shape) {
            return self.step(store, link);
        }
        if other.is_variable() && suspension::is_tied_to_part(store, other, known) {
            return false;
        }
        let copy = copying::other_side(store, link, is_closing, &mut self.due);
        copy.is_some_and(|copy| store.heap.unify(other, copy))
    }
}

fn can_hold_name(store: &mut Store, shape: &'static Shape) -> bool {
    let of = store.types.index_of(shape);
    store.types.facts(of).is_some_and(|facts| facts.has_any(|part| part.is(Name::shape())))
}

/// The tree of such a map depends on its names, so the two sides do not match node for node.
fn has_names_in_keys(store: &mut Store, shape: &Shape) -> bool {
    matches!(shape.form, Form::Map { key, .. } if can_hold_name(store, key()))
}
