//! Tracks which variables have a word yet, and where it is kept.

use super::{Emitter, hidden, machine, number};
use crate::term::Var;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::{BTreeMap, BTreeSet};

/// How many words a task holds. The machine checks this when the expansion is compiled.
pub const TASK_WORDS: usize = 6;

pub fn register(var: Var) -> Ident {
    hidden("word", var.0)
}

#[derive(Clone, Copy)]
enum Place {
    /// In its local. `depth` is 0 for a variable, and for a record one more than its deepest field.
    Register { depth: usize },
    /// In its local at every label, so never saved.
    Pinned,
    /// In the heap, as a field of another word.
    Spilled { record: Var, index: usize },
}

/// The variables that have had their first occurrence.
#[derive(Clone, Default)]
pub struct Places(BTreeMap<Var, Place>);

/// Some variables, ready to be stored in a task.
pub struct Saved {
    /// What must run first.
    pub spill: TokenStream,
    /// The array of words to store.
    pub words: TokenStream,
    /// What gets them back.
    pub load: TokenStream,
    /// Where they are after that.
    pub places: Places,
}

impl Places {
    pub fn has(&self, var: Var) -> bool {
        self.0.contains_key(&var)
    }

    pub fn is_in_register(&self, var: Var) -> bool {
        matches!(self.0.get(&var), Some(Place::Register { .. } | Place::Pinned))
    }

    pub fn pin(&mut self, var: Var) {
        self.0.insert(var, Place::Pinned);
    }

    /// Gives `var` its word.
    pub fn assign(&mut self, var: Var, word: &TokenStream) -> TokenStream {
        self.0.insert(var, Place::Register { depth: 0 });
        let register = register(var);
        quote!(#register = #word;)
    }

    /// Makes `var` a new variable, unless it has a word.
    pub fn allocate(&mut self, var: Var) -> Option<TokenStream> {
        let machine = machine();
        (!self.has(var)).then(|| self.assign(var, &quote!(#machine.fresh())))
    }

    pub fn word(&self, var: Var) -> TokenStream {
        let Some(&Place::Spilled { record, index }) = self.0.get(&var) else {
            let register = register(var);
            return quote!(#register);
        };
        let (machine, record, index) = (machine(), self.word(record), number(index));
        quote!(#machine.field(#record, #index))
    }

    /// The variables that are `needed`, with the records that hold them.
    fn keeping(&self, needed: &dyn Fn(Var) -> bool) -> Places {
        let mut kept = BTreeSet::new();
        for mut var in self
            .0
            .keys()
            .copied()
            .filter(|&var| needed(var) || matches!(self.0[&var], Place::Pinned))
        {
            while kept.insert(var)
                && let Some(&Place::Spilled { record, .. }) = self.0.get(&var)
            {
                var = record;
            }
        }
        Places(kept.into_iter().map(|var| (var, self.0[&var])).collect())
    }

    /// The words in locals, shallowest first.
    fn registers(&self) -> Vec<(usize, Var)> {
        let depth_of = |(&var, place): (&Var, &Place)| match *place {
            Place::Register { depth } => Some((depth, var)),
            _ => None,
        };
        let mut registers: Vec<_> = self.0.iter().filter_map(depth_of).collect();
        registers.sort_unstable();
        registers
    }
}

impl Emitter<'_> {
    /// Saves the variables of `places` that are `needed` later.
    pub(super) fn save(&mut self, places: &Places, needed: &dyn Fn(Var) -> bool) -> Saved {
        let (machine, mut places) = (machine(), places.keeping(needed));
        let (registers, mut spill) = (places.registers(), TokenStream::new());
        if registers.len() > TASK_WORDS {
            let mut spilled = &registers[..=registers.len() - TASK_WORDS];
            let depth = spilled[spilled.len() - 1].0;
            // Taking every word of one depth keeps records shallow, and so the code for a long
            // block linear in its length.
            if registers.iter().any(|&(depth, _)| depth > 0) {
                spilled = &registers[..registers.partition_point(|&(other, _)| other <= depth)];
            }
            let (record, words) = (self.new_word(), spilled.iter().map(|&(_, var)| register(var)));
            spill = places.assign(record, &quote!(#machine.spill(&[#(#words),*])));
            places.0.insert(record, Place::Register { depth: depth + 1 });
            for (index, &(_, var)) in spilled.iter().enumerate() {
                places.0.insert(var, Place::Spilled { record, index });
            }
        }
        let words: Vec<Ident> =
            places.registers().into_iter().map(|(_, var)| register(var)).collect();
        let indices = (0..words.len()).map(number);
        let load = quote!(#(#words = #machine.word(#indices);)*);
        Saved { spill, words: quote!([#(#words),*]), load, places }
    }
}
