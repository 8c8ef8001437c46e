//! A choice among clauses.

use super::drivers::Drivers;
use super::places::{Places, Saved};
use super::sections::{LastUses, Section, dispatch};
use super::{Emitter, label, machine, number};
use crate::core_goal::Goal;
use proc_macro2::TokenStream;
use quote::quote;

/// A set of clauses is the bits of a `u32`.
const MOST_CLAUSES: usize = 32;

/// How the clauses share the search.
#[derive(Clone, Copy)]
pub enum Turns<'a> {
    Interleaved,
    /// With an expression for each clause's weight.
    Weighted(&'a [TokenStream]),
    InOrder,
}

impl Turns<'_> {
    fn starting_at(self, clause: usize) -> Self {
        match self {
            Turns::Weighted(weights) => Turns::Weighted(&weights[clause..]),
            turns => turns,
        }
    }

    /// The call that takes the first of a set of clauses, and keeps the others.
    fn choose(self, arguments: &TokenStream) -> TokenStream {
        let machine = machine();
        match self {
            Turns::Interleaved => quote!(#machine.choose(#arguments)),
            Turns::Weighted(weights) => {
                quote!(#machine.choose_weighted(#arguments, &const { __k::weights([#(#weights),*]) }))
            }
            Turns::InOrder => quote!(#machine.choose_in_order(#arguments)),
        }
    }
}

impl Emitter<'_> {
    pub(super) fn disjunction(
        &mut self,
        goals: &[Goal],
        places: &Places,
        turns: Turns<'_>,
    ) -> TokenStream {
        match goals {
            [] => return quote!(__k::Fail),
            [only] => return self.goal(only, places.clone()),
            _ => {}
        }
        let code = self.declaring(&mut |emitter| emitter.choice(goals, places, turns));
        quote!({ #code })
    }

    fn choice(&mut self, goals: &[Goal], places: &Places, turns: Turns<'_>) -> TokenStream {
        // `mplus` nests to the right, so the clauses that do not fit can be one last clause.
        let count = goals.len().min(MOST_CLAUSES);
        let mut clauses = Vec::new();
        for index in 0..count {
            clauses.push(if index + 1 < count { &goals[index..=index] } else { &goals[index..] });
        }
        let machine = machine();
        let label = label();
        let used = LastUses::new(goals);
        let viable = self.viable_clauses(&clauses, places);
        let retry = number(self.new_label());
        let Saved { spill, words, load, places } =
            self.save(places, &|var| used.is_used_from(0, var));
        let mut arms = TokenStream::new();
        let mut inner_labels = Vec::new();
        for (index, clause) in clauses.iter().enumerate() {
            let before = self.labels;
            let code = self.disjunction(clause, &places, turns.starting_at(index));
            let index = number(index);
            arms.extend(quote!(#index => #code,));
            if self.labels > before {
                inner_labels.push(Section {
                    first: before + 1,
                    last: self.labels,
                    code: quote!(#index),
                });
            }
        }
        let set = self.local("clauses");
        let viable =
            if spill.is_empty() { viable } else { quote!({ let #set = #viable; #spill #set }) };
        let choose = turns.choose(&quote!(#retry, #set, #words));
        let chosen = quote!({
            let #set = if #label == #retry { #load #machine.remaining() } else #viable;
            #choose
        });
        let clause = dispatch(&inner_labels, chosen);
        let put_off = (!matches!(turns, Turns::InOrder)).then(|| self.put_off(&clauses, &places));
        quote!(match #clause { #arms #put_off _ => __k::Fail })
    }

    /// The arm for a choice that reordering leaves until later.
    fn put_off(&self, clauses: &[&[Goal]], places: &Places) -> TokenStream {
        let Drivers { recursive, terms } =
            Drivers::of(clauses, self.relation.as_ref(), &|var| places.has(var));
        let machine = machine();
        let drivers = terms.iter().map(|&(clauses, var)| {
            let word = places.word(var);
            quote!((#clauses, #word))
        });
        quote!(__k::PUT_OFF => { let __drivers = [#(#drivers),*]; __k::put_off_clauses(#machine, #recursive, &__drivers) })
    }
}
