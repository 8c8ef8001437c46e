//! Looks for a witness that the suspended links of `bind` can all hold.
//!
//! A name is either the bound one or another, so both cases are tried. An unknown body has endless
//! cases, and is only guessed not to hold the name. That leaves disequalities and absences.

use crate::constraint::Store;
use crate::constraint::absence::Absence;
use crate::constraint::binding::{Link, Suspension};
use crate::constraint::disequality::differ_as;
use crate::limits::LABELLING_NAME;
use crate::logic::{LogicField, Name};
use crate::machine::{Code, Definition, Flow, Machine};

/// Its words are the name, the two sides and the index of a link between names.
static CHOOSE: Definition = Definition::work(LABELLING_NAME, choose_name);

const IS_BOUND: u32 = 1;

/// Whether [`decide_some`] would pass over some solutions.
pub(super) fn must_guess(store: &Store, links: &[Suspension]) -> bool {
    !links.iter().any(|it| it.link(store).is_between_names())
}

/// The goal that replaces at least one of `links` by simpler constraints.
pub(super) fn decide_some(machine: &mut Machine<'_>, links: &[Suspension]) -> Flow {
    let store = &mut machine.store;
    let between_names = links.iter().find(|it| it.link(store).is_between_names());
    if let Some(link) = between_names.and_then(|it| it.take(store)) {
        let words = [link.name, link.open, link.closed, link.index()];
        return machine.jump(Code::Static(&CHOOSE), words);
    }
    let holds =
        links.iter().all(|it| it.take(store).is_none_or(|link| leave_out_name(store, link)));
    if holds { Flow::Succeed } else { Flow::Fail }
}

fn choose_name(machine: &mut Machine<'_>) -> Flow {
    let words @ [name, open, closed, index] = machine.words();
    let holds = if machine.label() == IS_BOUND {
        machine.unify(open, name) && machine.unify(closed, index)
    } else {
        machine.or(IS_BOUND, 0, words);
        let store = &mut machine.store;
        store.heap.unify(open, closed)
            && [name, index].into_iter().all(|it| differ_as(store, open, it, Name::shape()))
    };
    if holds { Flow::Succeed } else { Flow::Fail }
}

fn leave_out_name(store: &mut Store, Link { name, open, closed, shape, .. }: Link) -> bool {
    let part_type = store.types.index_of(Name::shape());
    let whole_type = store.types.index_of(shape);
    // A map that waits for its name may already hold the index.
    closed.is_variable()
        && store.heap.unify(open, closed)
        && Absence { part: name, part_type, whole: open, whole_type }.post(store)
}
