//! Tracks which variables have a word yet, and where it is kept.

use super::{Emitter, hidden, machine, number};
use crate::collecting::CollectVec;
use crate::engine::TASK_WORDS;
use crate::term::Var;
use crate::var_map::VarMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub fn register(var: Var) -> Ident {
    hidden("word", var.0)
}

pub fn registers(vars: &[Var]) -> Vec<Ident> {
    vars.iter().map(|&var| register(var)).collect_vec()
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
pub struct Places(VarMap<Place>);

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
    pub fn at_entry(inputs: &[Var], parameters: &[Var]) -> Places {
        let mut places = Places::default();
        for &var in inputs {
            places.0.insert(var, Place::Pinned);
        }
        for &var in parameters {
            places.0.insert(var, Place::Register { depth: 0 });
        }
        places
    }

    pub fn has(&self, var: Var) -> bool {
        self.0.get(var).is_some()
    }

    pub fn is_in_register(&self, var: Var) -> bool {
        matches!(self.0.get(var), Some(Place::Register { .. } | Place::Pinned))
    }

    /// Gives `var` its word.
    pub fn assign(&mut self, var: Var, word: &TokenStream) -> TokenStream {
        self.0.insert(var, Place::Register { depth: 0 });
        let register = register(var);
        quote!(#register = #word;)
    }

    /// Makes a new variable for each of `vars` that has no word.
    pub fn allocate(&mut self, vars: &[Var]) -> TokenStream {
        let mut code = TokenStream::new();
        for &var in vars {
            if !self.has(var) {
                let machine = machine();
                code.extend(self.assign(var, &quote!(#machine.fresh())));
            }
        }
        code
    }

    pub fn word(&self, var: Var) -> TokenStream {
        let Some(Place::Spilled { record, index }) = self.0.get(var) else {
            let register = register(var);
            return quote!(#register);
        };
        let machine = machine();
        let record = self.word(record);
        let index = number(index);
        quote!(#machine.field(#record, #index))
    }

    pub fn words(&self, vars: &[Var]) -> Vec<TokenStream> {
        vars.iter().map(|&var| self.word(var)).collect_vec()
    }

    /// The variables that are `needed`, with the records that hold them.
    fn keeping(&self, needed: &dyn Fn(Var) -> bool) -> Places {
        let mut kept = Places::default();
        for &var in self.0.keys() {
            if needed(var) || matches!(self.0.get(var), Some(Place::Pinned)) {
                kept.keep(var, self);
            }
        }
        kept
    }

    fn keep(&mut self, var: Var, from: &Places) {
        let Some(place) = from.0.get(var) else { return };
        self.0.insert(var, place);
        if let Place::Spilled { record, .. } = place
            && !self.has(record)
        {
            self.keep(record, from);
        }
    }

    fn depth(&self, var: Var) -> usize {
        if let Some(Place::Register { depth }) = self.0.get(var) { depth } else { 0 }
    }

    /// The words in locals, shallowest first.
    pub fn registers(&self) -> Vec<Var> {
        let mut registers = Vec::new();
        for &var in self.0.keys() {
            if let Some(Place::Register { depth }) = self.0.get(var) {
                registers.insert(self.count_within(&registers, depth), var);
            }
        }
        registers
    }

    /// How many of `registers` are no deeper than `depth`.
    fn count_within(&self, registers: &[Var], depth: usize) -> usize {
        registers.partition_point(|&var| self.depth(var) <= depth)
    }
}

impl Emitter<'_> {
    /// Saves the variables of `places` that are `needed` later.
    pub(super) fn save(&mut self, places: &Places, needed: &dyn Fn(Var) -> bool) -> Saved {
        let machine = machine();
        let mut places = places.keeping(needed);
        let mut kept = places.registers();
        let mut spill = TokenStream::new();
        if kept.len() > TASK_WORDS {
            let mut spilled = &kept[..=kept.len() - TASK_WORDS];
            let depth = places.depth(spilled[spilled.len() - 1]);
            // Taking every word of one depth keeps records shallow, and so the code for a long
            // block linear in its length.
            if places.depth(kept[kept.len() - 1]) > 0 {
                spilled = &kept[..places.count_within(&kept, depth)];
            }
            let record = self.new_word();
            let words = registers(spilled);
            spill = places.assign(record, &quote!(#machine.spill(&[#(#words),*])));
            places.0.insert(record, Place::Register { depth: depth + 1 });
            for (index, &var) in spilled.iter().enumerate() {
                places.0.insert(var, Place::Spilled { record, index });
            }
            kept = places.registers();
        }
        let words = registers(&kept);
        let words = quote!([#(#words),*]);
        let mut load = TokenStream::new();
        if !self.preloaded.starts_with(&kept) {
            load = quote!(#words = #machine.words(););
        }
        Saved { spill, words, load, places }
    }
}
