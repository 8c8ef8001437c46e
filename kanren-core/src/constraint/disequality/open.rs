//! The disequalities that an answer shows: those that do not follow from its other constraints.

use super::{Disequality, ImportedDisequality, differ, differ_as, mention};
use crate::collecting::CollectVec;
use crate::constraint::interface::{Bindings, Residual, Stage, Written};
use crate::constraint::portable::Exported;
use crate::constraint::registry::Registered;
use crate::constraint::shown::{Shapes, Showing, any_other};
use crate::constraint::watching::{oblige, records};
use crate::constraint::{Store, kind};
use crate::heap::Heap;
use crate::sorting::sorted_indices;
use crate::word::Word;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// These bindings must not all come about.
pub(in crate::constraint) struct OpenDisequality(Bindings);

impl Residual for OpenDisequality {
    fn stage() -> Stage {
        Stage::Last
    }

    fn gather(Store { heap, .. }: &mut Store, showing: &mut Showing<'_>) -> Vec<Self> {
        let mut unifiers = Vec::new();
        let mut own = Vec::new();
        for &variable in showing.variables() {
            own.extend(records(heap, variable));
            while let Some(record) = own.pop() {
                if let Some(unifier) = record.forbidden_bindings(heap, variable)
                    && showing.shows_all(heap, unifier.as_flattened())
                {
                    unifiers.push(unifier);
                }
            }
        }
        let needed = needed(heap, &unifiers, &showing.exclusions());
        needed.iter().map(|bindings| OpenDisequality(arranged(bindings, showing))).collect_vec()
    }

    fn sort_terms(&self) -> Vec<Word> {
        self.0.as_flattened().to_vec()
    }

    fn write(&self, _store: &mut Store, shapes: &Shapes) -> Vec<Written> {
        let typed = self.0.iter().map(|binding| binding.map(|side| (side, shapes[&binding[0]])));
        vec![Written::Disequality(typed.collect_vec())]
    }

    fn export(&self, store: &mut Store, shapes: &Shapes) -> Exported {
        let (variables, values): (Vec<Word>, Vec<Word>) =
            self.0.iter().map(|&[variable, value]| (variable, value)).unzip();
        Exported {
            terms: [store.heap.list(&variables), store.heap.list(&values)],
            types: variables
                .iter()
                .map(|variable| store.types.index_of(shapes[variable]))
                .collect_vec(),
        }
    }

    fn import(store: &mut Store, exported: Exported) -> bool {
        let [variables, values] = exported.terms;
        if let [of] = exported.types[..] {
            let variable = store.heap.cell(variables.cell());
            let value = store.heap.cell(values.cell());
            return differ_as(store, variable, value, store.types.shape(of));
        }
        let lists = exported.to_term(&mut store.heap, Disequality::TAG);
        oblige(&mut store.heap, ImportedDisequality { lists });
        mention::link(&mut store.heap, variables, values);
        differ(store, variables, values)
    }
}

/// The `unifiers` that nothing else implies. Of equal ones, the first stays.
fn needed<'a>(
    heap: &mut Heap,
    unifiers: &'a [Bindings],
    exclusions: &[&dyn Residual],
) -> Vec<&'a [[Word; 2]]> {
    // The commonest disequality is with a constant, and there may be thousands. Only its own
    // repeat implies one, so these stay out of the comparison of all with all.
    let mut seen = FxHashSet::with_capacity_and_hasher(unifiers.len(), FxBuildHasher);
    let mut simple = Vec::with_capacity(unifiers.len());
    let mut others = Vec::new();
    for unifier in unifiers {
        if !seen.insert(unifier.as_flattened()) || is_ruled_out(heap, unifier, exclusions) {
            continue;
        }
        match unifier[..] {
            [[_, value]] if !value.is_compound() => simple.push(&unifier[..]),
            _ => others.push(&unifier[..]),
        }
    }
    let first_other = simple.len();
    let mut needed = simple;
    needed.append(&mut others);
    for index in (first_other..needed.len()).rev() {
        let mut is_implied = |heap: &mut Heap| {
            any_other(needed.len(), index, &mut |other| {
                needed[other].iter().all(|&[variable, value]| heap.identical(variable, value))
            })
        };
        if suppose(heap, needed[index], &mut is_implied) {
            needed.remove(index);
        }
    }
    needed
}

/// Whether a kind or one of the `exclusions` already keeps `bindings` from all coming about.
fn is_ruled_out(heap: &mut Heap, bindings: &[[Word; 2]], exclusions: &[&dyn Residual]) -> bool {
    if let (&[binding], []) = (bindings, exclusions) {
        return kind::keeps_apart(heap, binding);
    }
    let kinds = kind::kinds_among(heap, bindings.as_flattened());
    suppose(heap, bindings, &mut |heap| {
        kind::breaks_any(heap, &kinds) || exclusions.iter().any(|other| other.is_broken(heap))
    })
}

/// Whether `look` holds once `bindings`, which are consistent, have come about.
fn suppose(
    heap: &mut Heap,
    bindings: &[[Word; 2]],
    look: &mut dyn FnMut(&mut Heap) -> bool,
) -> bool {
    let mark = heap.mark();
    let seen = bindings.iter().all(|&[variable, value]| heap.unify(variable, value)) && look(heap);
    heap.undo(&mark);
    seen
}

/// Puts lower-numbered unknowns first, within each binding and among them.
fn arranged(bindings: &[[Word; 2]], showing: &Showing<'_>) -> Bindings {
    let number = |word: Word| showing.number_of(word).unwrap_or(u64::MAX);
    let turned = |index: usize| {
        let [first, second] = bindings[index];
        if number(second) < number(first) { [second, first] } else { [first, second] }
    };
    if bindings.len() == 1 {
        return vec![turned(0)];
    }
    let rank = |index: usize| turned(index).map(number);
    let order = sorted_indices(bindings.len(), &|left, right| rank(left).cmp(&rank(right)));
    order.into_iter().map(turned).collect_vec()
}
