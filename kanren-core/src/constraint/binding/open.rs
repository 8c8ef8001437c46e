//! The links that are still suspended when a branch ends, and how an answer or a row has them.

use super::{Link, Suspension};
use crate::collecting::CollectVec;
use crate::constraint::doubt::Doubt;
use crate::constraint::interface::{Residual, Stage, Written};
use crate::constraint::portable::Exported;
use crate::constraint::shown::{Shapes, Showing};
use crate::constraint::watching::{obligations, records};
use crate::constraint::{Linked, Piece, Store};
use crate::logic::{LogicField, Name};
use crate::word::Word;
use rustc_hash::FxHashSet;

/// Those that are newer than `since` or wait for one of `variables`, each once.
pub(crate) fn open_links(store: &Store, since: u32, variables: &[Word]) -> Vec<Suspension> {
    if !store.binding.has_suspended {
        return Vec::new();
    }
    let heap = &store.heap;
    let unbound = variables.iter().map(|&term| heap.walk(term)).filter(|term| term.is_variable());
    let all = obligations(heap, since).chain(unbound.flat_map(|variable| records(heap, variable)));
    let mut seen = FxHashSet::default();
    all.filter_map(|record| record.get::<Suspension>())
        .filter(|it| it.is_open(heap) && seen.insert(it.is_taken))
        .collect_vec()
}

pub(in crate::constraint) struct OpenLink(Link);

/// Leaves out the links that have nothing to do with the answer and are known to be satisfiable.
fn restricting(store: &Store, showing: &Showing<'_>) -> Vec<Suspension> {
    let heap = &store.heap;
    let mut shown = Linked::default();
    showing.variables().iter().for_each(|&variable| shown.add(heap, variable));
    let mut links = open_links(store, showing.since, &shown.variables);
    if obligations(heap, showing.since).any(|record| record.get::<Doubt>().is_some()) {
        return links;
    }
    // A disequality is kept on only one of its variables, so it may lead in but not out.
    let mut apart = Linked::default();
    for link in &links {
        if !shown.meets(heap, link.terms) && !apart.meets(heap, link.terms) {
            let mut own = Linked::default();
            own.add(heap, link.terms);
            let leads_in = own.variables.iter().any(|&variable| shown.meets(heap, variable));
            if leads_in { &mut shown } else { &mut apart }.add(heap, link.terms);
        }
    }
    links.retain(|link| shown.meets(heap, link.terms));
    links
}

impl Residual for OpenLink {
    fn stage() -> Stage {
        Stage::Revealing
    }

    fn gather(store: &mut Store, showing: &mut Showing<'_>) -> Vec<OpenLink> {
        if !store.binding.has_suspended {
            return Vec::new();
        }
        let mut open = Vec::new();
        for suspension in restricting(store, showing).into_iter().rev() {
            let link @ Link { name, shape, .. } = suspension.link(store);
            for (term, shape) in [(link.closed, shape), (link.open, shape), (name, Name::shape())] {
                for (variable, shape) in shape.variables(store.heap.reader(), term) {
                    showing.reveal((variable, store.types.index_of(shape)));
                }
            }
            open.push(OpenLink(link));
        }
        open
    }

    fn sort_terms(&self) -> Vec<Word> {
        vec![self.0.closed, self.0.open, self.0.name]
    }

    fn write(&self, store: &mut Store, _shapes: &Shapes) -> Vec<Written> {
        let Link { name, depth, open, closed, shape } = self.0;
        let of = store.types.index_of(shape);
        vec![Written::Text(vec![
            Piece::Term((closed, of)),
            Piece::Text(" == ".to_owned()),
            Piece::Term((open, of)),
            Piece::Text("[".to_owned()),
            Piece::Term((name, store.types.index_of(Name::shape()))),
            Piece::Text(format!(" := #{depth}]")),
        ])]
    }

    fn export(&self, store: &mut Store, _shapes: &Shapes) -> Exported {
        let types = vec![store.types.first_index_of(self.0.shape)];
        Exported { terms: [self.0.to_term(&mut store.heap), Word::NIL], types }
    }

    fn import(store: &mut Store, Exported { terms: [term, _], types }: Exported) -> bool {
        Link::from_term(store, term, types[0]).post(store)
    }
}
