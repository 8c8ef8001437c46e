//! The labelled sections of a relation's function, and what each needs from those before it.

use super::{label, number};
use crate::core_goal::Goal;
use crate::term::Var;
use crate::var_map::VarMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The code for the labels `first..=last`: an expression of type `Flow`.
pub struct Section {
    pub first: usize,
    pub last: usize,
    pub code: TokenStream,
}

/// For each variable, the last of some goals that uses it.
#[derive(Default)]
pub struct LastUses(VarMap<usize>);

impl LastUses {
    pub fn new(goals: &[Goal]) -> LastUses {
        let mut last_uses = LastUses::default();
        for (index, goal) in goals.iter().enumerate() {
            last_uses.add(index, goal);
        }
        last_uses
    }

    pub fn add(&mut self, index: usize, goal: &Goal) {
        goal.visit_variables(&mut |var| self.0.insert(var, index));
    }

    pub fn is_used_from(&self, index: usize, var: Var) -> bool {
        self.0.get(var).is_some_and(|last| last >= index)
    }
}

/// Picks one of the `earlier` sections by the label, or else `last`.
pub fn dispatch(earlier: &[Section], last: TokenStream) -> TokenStream {
    dispatch_on(&label(), earlier, last)
}

/// [`dispatch`] by a local that stands for the label.
pub fn dispatch_on(label: &Ident, earlier: &[Section], last: TokenStream) -> TokenStream {
    if earlier.is_empty() {
        return last;
    }
    let mut arms = TokenStream::new();
    for Section { first, last, code } in earlier {
        let labels = labels(*first, *last);
        arms.extend(quote!(#labels => #code,));
    }
    quote!(match #label { #arms _ => #last })
}

fn labels(first: usize, last: usize) -> TokenStream {
    let is_one = first == last;
    let first = number(first);
    let last = number(last);
    if is_one { quote!(#first) } else { quote!(#first..=#last) }
}
