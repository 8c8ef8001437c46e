//! Gives the constraints of a table's row one form, so that equivalent answers are equal rows.
//!
//! They are read into a [`System`] of plain values, rewritten, and written back. Every step keeps the
//! solutions exactly. None is complete, and all share a budget, so equivalent answers can still
//! differ, which costs a row and never a solution.

mod disequalities;
mod domains;
mod elimination;
mod fact;
mod folding;
mod formulas;
mod functions;
mod linear;
mod numbering;
mod projection;
mod propagation;
mod reading;
mod structured;
mod sum;
mod system;
mod writing;

use super::Store;
use super::disequality::Disequality;
use super::numeric::{Domain, FEW};
use super::portable::Exported;
use super::registry::{Registered, Tag};
use super::shown::Shapes;
use crate::heap::Copier;
use reading::Reading;
use system::{System, Value};

/// A larger answer is left as it is, since some steps compare all with all.
const MOST_ENTRIES: usize = 1024;
const MOST_VARIABLES: usize = 256;
const MOST_ROUNDS: usize = 8;

/// A constraint of a row, with its kind.
pub(super) type Entry = (Tag, Exported);

/// The canonical form of `entries`, if one is found. `copier` has numbered their variables, of which
/// the first `shown` are the answer's.
///
/// Variables that turn out to be known or equal get bound, and their constraints are not run. So the
/// caller must copy the answer again, and then undo the heap.
pub(super) fn rewrite(
    store: &mut Store,
    copier: &Copier,
    shapes: &Shapes,
    shown: usize,
    entries: &[Entry],
) -> Option<Vec<Entry>> {
    if entries.len() > MOST_ENTRIES || copier.variables.len() > MOST_VARIABLES {
        return None;
    }
    // Rewriting counts the values of small domains, and these have more than they show.
    let is_miscounted =
        |domain: Domain| domain.is_saturated(&store.heap) && domain.size(&store.heap) <= FEW;
    if copier.variables.iter().filter_map(|&it| Domain::on(&store.heap, it)).any(is_miscounted) {
        return None;
    }
    let (mut system, mut others) = Reading { store, copier }.system(entries, shapes, shown)?;
    system.tidy()?;
    // This is the last moment at which the system numbers variables as `copier` does.
    if system.bindings.is_empty() {
        let reading = Reading { store, copier };
        others.retain(|(tag, exported)| {
            *tag != Disequality::TAG
                || !reading
                    .pairs(exported.terms)
                    .into_iter()
                    .flatten()
                    .any(|pair| system.keeps_apart(&[pair]))
        });
    }
    system.simplify(store)?;
    let mut entries = system.write(store)?;
    for (word, value) in &system.bindings {
        let value = match *value {
            Value::Word(other) => other,
            Value::Integer(value) => store.heap.integer(value.into()),
        };
        store.heap.enclose(value);
        store.heap.bind(*word, value);
    }
    store.heap.woken.clear();
    entries.append(&mut structured::arranged(store, &system, others));
    Some(entries)
}

impl System {
    fn simplify(&mut self, store: &mut Store) -> Option<()> {
        for _ in 0..MOST_ROUNDS {
            let before = (self.variables.clone(), self.facts.clone());
            self.linearise_functions()?;
            self.propagate(store)?;
            self.drop_free_functions(store);
            self.equate_opposites()?;
            self.eliminate_hidden()?;
            self.drop_unlinked();
            self.renumber()?;
            self.solve_equations()?;
            self.project_domains()?;
            self.sharpen()?;
            self.drop_implied_linear();
            self.simplify_formulas()?;
            self.drop_implied_disequalities();
            self.fold_copies();
            if before.0 == self.variables && before.1 == self.facts {
                break;
            }
        }
        self.renumber()
    }
}
