//! Calls, committed choice, and the other goals that are not straight-line code.

use super::disjunction::Turns;
use super::places::Places;
use super::sections::{LastUses, Section, dispatch, dispatch_on};
use super::{Emitter, hidden, label, machine, number, site};
use crate::core_goal::Goal;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use std::mem::take;

impl Emitter<'_> {
    pub(super) fn control(&mut self, goal: &Goal, mut places: Places) -> TokenStream {
        let machine = machine();
        match goal {
            Goal::Call(call) => {
                let (code, built) = self.build_call(call, &mut places);
                let at = call.at;
                let site = site(&call.relation.name(), at.first, &[]);
                let arguments = quote_spanned!(at.start()=> &#built, #machine, #site);
                let start = at.call(quote!(__k::Goal::start_at), arguments);
                if self.siblings.is_none_or(|siblings| call.relation.is_among(siblings)) {
                    return quote!({ #code #start });
                }
                let callee = hidden("callee", 0);
                quote!({
                    let #callee = __k::Callee;
                    if #callee.stops(#machine) { return __k::Report; }
                    #code
                    { use __k::OtherGoal as _; __k::Given(&#built).by(#callee); }
                    #start
                })
            }
            Goal::Member(call) => {
                let code = self.member_call(call, &mut places);
                quote!({ #code })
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
            Goal::Any(clauses) => self.disjunction(clauses, &places, Turns::Interleaved),
            Goal::Weighted(clauses, weights) => {
                self.disjunction(clauses, &places, Turns::Weighted(weights))
            }
            Goal::Inner { .. } => self.inner_search(goal, places),
            Goal::Project(site, body) if body.is_immediate() => {
                self.project(goal, site, body, places)
            }
            _ if goal.is_immediate() => self.goal(goal, places),
            _ => self.keeping_order(goal, places),
        }
    }

    /// A goal that depends on what has run before it, or whose body cannot be seen without values.
    pub(super) fn ordered(&mut self, goal: &Goal, places: Places) -> TokenStream {
        let machine = machine();
        match goal {
            Goal::InOrder(clauses) => self.disjunction(clauses, &places, Turns::InOrder),
            Goal::Forget(goal) => self.goal_after(goal, places, quote!(__k::forget(#machine);)),
            Goal::Project(site, body) => self.project(goal, site, body, places),
            Goal::Once(goal) => {
                let skip = self.known_outcome(goal, &places).map(|known| {
                    quote!(if let __k::Some(__flow) = { let __known = #known; #machine.skip_once(__known) } { return __flow; })
                });
                let witnesses = take(&mut self.new_witnesses);
                let code = self.goal_after(goal, places, quote!(#skip __k::first_only(#machine);));
                if witnesses.is_empty() { code } else { quote!({ #witnesses #code }) }
            }
            Goal::FirstOf { first_only, clauses, otherwise } => {
                self.first_of(*first_only, clauses, otherwise, places)
            }
            _ => self.control(goal, places),
        }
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
        let label = label();
        // It is the label, unless a test is skipped. What follows one finds its words in place.
        let section = self.local("section");
        let loading = |at: usize, load: TokenStream| {
            let at = number(at);
            if load.is_empty() { load } else { quote!(if #label == #at { #load }) }
        };
        let mut skips = TokenStream::new();
        let mut sections = Vec::new();
        let mut first = 0;
        let mut load = TokenStream::new();
        for (index, (test, goal)) in clauses.iter().enumerate() {
            let known = self.known_outcome(test, &places);
            skips.extend(take(&mut self.new_witnesses));
            let fallback = self.save(&places, &|var| last_uses.is_used_from(index + 1, var));
            let used = goal.variables();
            let mut shared = TokenStream::new();
            let chosen =
                self.share_and_save(test, &|var| used.contains(var), &mut places, &mut shared);

            let before = number(self.labels);
            let test_code = self.goal(test, places);
            let last = self.labels;
            let goal_label = self.new_label();
            let goal_code = self.goal_after(goal, chosen.places, loading(goal_label, chosen.load));

            let next = number(self.labels + 1);
            let then = number(goal_label);
            let spill = &fallback.spill;
            let fallback_words = &fallback.words;
            let chosen_words = &chosen.words;
            if let Some(known) = known.filter(|_| spill.is_empty() && shared.is_empty()) {
                let start = number(first);
                let load = take(&mut load);
                skips.extend(quote!(if let #start..=#before = #section {
                    #load
                    let __known = #known;
                    #section = #machine.skip_test(__known, [#section, #then, #next]);
                }));
            }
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
            load = loading(first, fallback.load);
            places = fallback.places;
        }
        let otherwise = self.goal_after(otherwise, places, load);
        if skips.is_empty() {
            return dispatch(&sections, otherwise);
        }
        let code = dispatch_on(&section, &sections, otherwise);
        quote!({ let mut #section = #label; #skips #code })
    }
}
