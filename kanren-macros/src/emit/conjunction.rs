//! A block of goals: one section up to each call, which the next goes on from.

use super::places::{Places, Saved};
use super::sections::{LastUses, Section, dispatch};
use super::stretches::{STRETCH, declared_by_stretch};
use super::{Emitter, label, machine, number};
use crate::core_goal::Goal;
use crate::term::Var;
use proc_macro2::TokenStream;
use quote::quote;

/// A block that is being written.
#[derive(Default)]
struct Block {
    /// The statements for earlier stretches, and this one's declarations.
    statements: TokenStream,
    /// The finished sections of this stretch.
    sections: Vec<Section>,
    /// The first label of the section that is being written, and its straight-line code so far.
    first: usize,
    entry: TokenStream,
}

impl Block {
    /// Makes statements of what has been written. No label so far is higher than `highest`.
    fn end_stretch(&mut self, highest: usize) {
        let label = label();
        let entry = std::mem::take(&mut self.entry);
        let highest = number(highest);
        if let Some(last) = self.sections.pop() {
            let earlier = dispatch(&self.sections, last.code);
            let first = number(self.first);
            self.statements.extend(quote!(if #label < #first { return #earlier; }));
            self.sections.clear();
        }
        self.statements.extend(quote!(if #label <= #highest { #entry }));
    }

    fn finish(self, last: TokenStream) -> TokenStream {
        let statements = self.statements;
        let code = dispatch(&self.sections, last);
        if statements.is_empty() { code } else { quote!({ #statements #code }) }
    }
}

impl Emitter<'_> {
    /// An expression that runs `goal` up to its first call, or from a label inside it.
    pub(super) fn goal(&mut self, goal: &Goal, places: Places) -> TokenStream {
        self.goal_after(goal, places, TokenStream::new())
    }

    /// `entry` runs first, but not when the code starts at a label inside the goal.
    pub(super) fn goal_after(
        &mut self,
        goal: &Goal,
        places: Places,
        entry: TokenStream,
    ) -> TokenStream {
        self.conjunction(&[], std::slice::from_ref(goal), places, entry)
    }

    /// The same for a block, whose new variables are `vars`.
    pub(super) fn conjunction(
        &mut self,
        vars: &[Var],
        goals: &[Goal],
        mut places: Places,
        entry: TokenStream,
    ) -> TokenStream {
        let machine = machine();
        let last_uses = LastUses::new(goals);
        let declared = declared_by_stretch(vars, goals);
        // Immediate goals after the last call are one more conjunct; others join the next call.
        let mut binds = usize::from(goals.last().is_none_or(Goal::is_immediate));
        for goal in goals {
            binds += usize::from(!goal.is_immediate());
        }
        let mut block = Block { statements: self.declare(&declared[0]), entry, ..Block::default() };
        let mut may_have_woken = false;
        for (index, goal) in goals.iter().enumerate() {
            if index % STRETCH == 0 && index > 0 && !declared[index / STRETCH].is_empty() {
                block.end_stretch(self.labels);
                block.statements.extend(self.declare(&declared[index / STRETCH]));
            }
            if goal.is_immediate() {
                block.entry.extend(self.immediate(goal, &mut places));
                may_have_woken = true;
                continue;
            }
            let must_settle = std::mem::take(&mut may_have_woken) && goal.chooses_at_once();
            binds -= 1;
            let needed = |var| last_uses.is_used_from(index + 1, var);
            let later = (binds > 0)
                .then(|| self.share_and_save(goal, &needed, &mut places, &mut block.entry));
            let before = self.labels;
            let control =
                if must_settle { self.settled(goal, places) } else { self.control(goal, places) };
            let Some(later) = later else {
                let last = self.entered(before, &block.entry, &control);
                return block.finish(last);
            };
            let next = number(self.labels + 1);
            let binds = number(binds);
            let words = &later.words;
            block.entry.extend(quote!(#machine.then(#next, #binds, #words);));
            let code = self.entered(before, &block.entry, &control);
            block.sections.push(Section { first: block.first, last: self.labels, code });
            block.first = self.new_label();
            block.entry = later.load;
            places = later.places;
        }
        let entry = &block.entry;
        let last = quote!({ #entry __k::Succeed });
        block.finish(last)
    }

    /// Saves what is `needed` after `goal`. What both use must exist before either runs.
    pub(super) fn share_and_save(
        &mut self,
        goal: &Goal,
        needed: &dyn Fn(Var) -> bool,
        places: &mut Places,
        code: &mut TokenStream,
    ) -> Saved {
        for &var in goal.variables().as_slice() {
            if needed(var) {
                code.extend(places.allocate(&[var]));
            }
        }
        let saved = self.save(places, needed);
        code.extend(saved.spill.clone());
        saved
    }

    /// `entry` and then `control`, whose labels are those after `before`.
    fn entered(&self, before: usize, entry: &TokenStream, control: &TokenStream) -> TokenStream {
        if entry.is_empty() {
            return control.clone();
        }
        if self.labels == before {
            return quote!({ #entry #control });
        }
        let label = label();
        let before = number(before);
        quote!({ if #label <= #before { #entry } #control })
    }
}
