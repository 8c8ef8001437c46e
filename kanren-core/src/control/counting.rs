//! How many values an answer with unknowns stands for, so that an aggregate over it is exact.
//!
//! An unknown of a finite type stands for each value that its constraints allow. One of an endless
//! type, such as a `Sexp` or a list, stands for itself, unless arithmetic holds it.

use super::labelling::label_one;
use super::variants::choose_variant;
use crate::collecting::CollectVec;
use crate::constraint::finite::is_free;
use crate::constraint::numeric::{Domain, has_formula};
use crate::constraint::{Store, count_values};
use crate::logic::{Form, Shape};
use crate::machine::{Flow, Machine};
use crate::word::Word;
use rustc_hash::FxHashSet;

/// The most values of one unknown that are tried one by one.
const MOST_TRIED: u128 = 1 << 24;

pub(super) enum Extent {
    Values(u128),
    /// The values of this unknown must be tried to find out.
    DependsOn(Word, &'static Shape),
    /// It has too many to try.
    TooWide,
}

/// The extent of `term`. If the values themselves are wanted, it is never more than one.
pub(super) fn extent(
    store: &mut Store,
    term: Word,
    shape: &'static Shape,
    wants_values: bool,
) -> Extent {
    if store.heap.walk(term).is_ground() {
        return Extent::Values(1);
    }
    let mut seen = FxHashSet::default();
    let unknowns = shape
        .variables(store.heap.reader(), term)
        .filter(|&(variable, _)| !store.heap.is_outer(variable) && seen.insert(variable))
        .collect_vec();
    let mut product = 1_u128;
    let mut is_too_wide = false;
    for (variable, shape) in unknowns {
        let in_domain = store.solver().exact_size(variable);
        let Some(size) = in_domain.or_else(|| count_values(shape)) else {
            is_too_wide |= has_formula(&store.heap, variable);
            continue;
        };
        let is_scalar = matches!(shape.form, Form::Integer { .. } | Form::Char);
        if !wants_values && is_free(store, variable) {
            product = product.saturating_mul(size);
        } else if !is_scalar || in_domain.is_none() || size <= MOST_TRIED {
            return Extent::DependsOn(variable, shape);
        } else {
            is_too_wide = true;
        }
    }
    if is_too_wide { Extent::TooWide } else { Extent::Values(product) }
}

/// The goal that takes the next step towards the values of an unknown.
pub(super) fn try_values(machine: &mut Machine<'_>, variable: Word, shape: &'static Shape) -> Flow {
    let of = machine.store.types.index_of(shape);
    match shape.form {
        _ if Domain::on(&machine.store.heap, variable).is_some() => label_one(machine, variable),
        Form::Integer { .. } | Form::Char if machine.store.solver().give_domain(variable, of) => {
            Flow::Succeed
        }
        Form::Integer { .. } | Form::Char => Flow::Fail,
        _ => choose_variant(machine, (variable, of)),
    }
}
