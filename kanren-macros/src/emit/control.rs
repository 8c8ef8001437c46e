//! Disjunction, committed choice, and the other goals that are not straight-line code.

use super::places::{Places, Saved};
use super::sections::{LastUses, Section, dispatch};
use super::{Emitter, hidden, label, machine, number, site};
use crate::core_goal::Goal;
use crate::name;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

/// A set of clauses is the bits of a `u32`.
const MOST_CLAUSES: usize = 32;

impl Emitter<'_> {
    pub(super) fn control(&mut self, goal: &Goal, mut places: Places) -> TokenStream {
        let machine = machine();
        match goal {
            Goal::Call(call) => {
                let (code, built) = self.build_call(call, &mut places);
                let at = call.at;
                let site = site(&name::text(&call.relation.last), at.first, &[]);
                let arguments = quote_spanned!(at.start()=> &#built, #machine, #site);
                let start = at.call(quote!(__k::Goal::start_at), arguments);
                quote!({ #code #start })
            }
            Goal::Rust(rust, at) => {
                let (allocations, start) = self.with_variables(rust, &mut places, &|goal| {
                    let goal = super::checks::borrow(goal, *at);
                    at.call(quote!(__k::Goal::start), quote!(#goal, #machine))
                });
                quote!({ #allocations #start })
            }
            Goal::Child(index) => {
                let children = hidden("children", 0);
                quote!(#children.start(#index, #machine))
            }
            Goal::All(goals) => self.conjunction(&[], goals, places, TokenStream::new()),
            Goal::Fresh(vars, body) => {
                self.conjunction(vars, body.conjuncts(), places, TokenStream::new())
            }
            Goal::Any(clauses) => self.disjunction(clauses, &places, &quote!(choose)),
            Goal::InOrder(clauses) => self.disjunction(clauses, &places, &quote!(choose_in_order)),
            Goal::Forget(goal) => self.goal_after(goal, places, quote!(__k::forget(#machine);)),
            Goal::Project(site, body) => self.project(goal, site, body, places),
            Goal::Inner { .. } => self.inner_search(goal, places),
            Goal::Once(goal) => self.goal_after(goal, places, quote!(__k::first_only(#machine);)),
            Goal::FirstOf { first_only, clauses, otherwise } => {
                self.first_of(*first_only, clauses, otherwise, places)
            }
            _ => self.goal(goal, places),
        }
    }

    /// `choose` is the method of the machine that keeps the later clauses.
    fn disjunction(
        &mut self,
        goals: &[Goal],
        places: &Places,
        choose: &TokenStream,
    ) -> TokenStream {
        match goals {
            [] => return quote!(__k::Fail),
            [only] => return self.goal(only, places.clone()),
            _ => {}
        }
        let code = self.declaring(&mut |emitter| emitter.choice(goals, places, choose));
        quote!({ #code })
    }

    fn choice(&mut self, goals: &[Goal], places: &Places, choose: &TokenStream) -> TokenStream {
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
            let index = number(index);
            let before = self.labels;
            let code = self.disjunction(clause, &places, choose);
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
        let chosen = quote!({
            let #set = if #label == #retry { #load #machine.remaining() } else #viable;
            #machine.#choose(#retry, #set, #words)
        });
        let clause = dispatch(&inner_labels, chosen);
        quote!(match #clause { #arms _ => __k::Fail })
    }

    fn first_of(
        &mut self,
        first_only: bool,
        clauses: &[(Goal, Goal)],
        otherwise: &Goal,
        mut places: Places,
    ) -> TokenStream {
        let machine = machine();
        let keep = if first_only { quote!(First) } else { quote!(All) };
        let mut last_uses = LastUses::default();
        for (index, (test, goal)) in clauses.iter().enumerate() {
            last_uses.add(index, test);
            last_uses.add(index, goal);
        }
        last_uses.add(clauses.len(), otherwise);
        let mut sections = Vec::new();
        let mut first = 0;
        let mut load = TokenStream::new();
        for (index, (test, goal)) in clauses.iter().enumerate() {
            let fallback = self.save(&places, &|var| last_uses.is_used_from(index + 1, var));
            let used = goal.variables();
            let mut shared = TokenStream::new();
            let chosen =
                self.share_and_save(test, &|var| used.contains(var), &mut places, &mut shared);

            let before = self.labels;
            let test_code = self.goal(test, places);
            let last = self.labels;
            let goal_label = self.new_label();
            let goal_code = self.goal_after(goal, chosen.places, chosen.load);

            let next = number(self.labels + 1);
            let then = number(goal_label);
            let spill = &fallback.spill;
            let fallback_words = &fallback.words;
            let chosen_words = &chosen.words;
            let label = label();
            let before = number(before);
            let code = quote!({
                if #label <= #before {
                    #load
                    #spill
                    #machine.otherwise(#next, #fallback_words);
                    #shared
                    #machine.then(#then, 1, #chosen_words);
                    __k::commit_after(#machine, __k::Keep::#keep);
                }
                #test_code
            });
            sections.push(Section { first, last, code });
            sections.push(Section { first: goal_label, last: self.labels, code: goal_code });
            first = self.new_label();
            load = fallback.load;
            places = fallback.places;
        }
        dispatch(&sections, self.goal_after(otherwise, places, load))
    }
}
