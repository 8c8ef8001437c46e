//! Links each variable of a disequality between compounds to the others, since it watches only one
//! of them.

use super::Disequality;
use crate::constraint::interface::{Constraint, Unshown};
use crate::constraint::record::Fields;
use crate::constraint::watching::watch;
use crate::constraint::{Store, links};
use crate::heap::Heap;
use crate::word::Word;

/// On a variable that this disequality depends on.
#[derive(Clone, Copy)]
pub(in crate::constraint) struct Mention(Disequality);

pub(super) fn link(heap: &mut Heap, left: Word, right: Word) {
    let bindings = heap.unifier(left, right).unwrap_or_default();
    if matches!(bindings[..], [[_, value]] if value.is_ground()) {
        return;
    }
    for &term in bindings.as_flattened() {
        for variable in heap.reader().all_variables(term) {
            let variable = heap.walk(variable);
            if !heap.is_outer(variable) {
                watch(heap, variable, Mention(Disequality { left, right }));
            }
        }
    }
}

impl Constraint for Mention {
    type Residual = Unshown;

    fn pack(self) -> Fields {
        self.0.pack()
    }

    fn unpack(fields: Fields) -> Mention {
        Mention(Disequality::unpack(fields))
    }

    fn wake(self, store: &mut Store, _term: Word) -> bool {
        links::touch(&mut store.heap, self.links());
        true
    }

    fn links(self) -> [Word; 2] {
        self.0.links()
    }

    fn leaves_free(self, store: &mut Store, variable: Word) -> bool {
        self.0.leaves_free(store, variable)
    }
}
