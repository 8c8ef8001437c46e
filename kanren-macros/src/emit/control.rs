//! Conjunction, disjunction and committed choice, as labelled places in one function.

use super::places::{Places, Saved};
use super::{Emitter, hidden, label, machine, number};
use crate::core_goal::Goal;
use crate::term::Var;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use std::collections::{BTreeSet, HashMap};

/// A set of clauses is the bits of a `u32`.
const MOST_CLAUSES: usize = 32;

/// The code for the labels `first..=last`: an expression of type `Flow`.
struct Section {
    first: usize,
    last: usize,
    code: TokenStream,
}

/// For each variable, the last of some goals that uses it.
struct LastUses(HashMap<Var, usize>);

impl LastUses {
    fn new<'a>(goals: impl IntoIterator<Item = &'a Goal>) -> LastUses {
        let mut last = HashMap::new();
        for (index, goal) in goals.into_iter().enumerate() {
            goal.visit_variables(&mut |var| _ = last.insert(var, index));
        }
        LastUses(last)
    }

    fn is_used_from(&self, index: usize, var: Var) -> bool {
        self.0.get(&var).is_some_and(|&last| last >= index)
    }
}

fn variables_of<'a>(goals: impl IntoIterator<Item = &'a Goal>) -> BTreeSet<Var> {
    LastUses::new(goals).0.into_keys().collect()
}

/// Picks a section by the label.
fn dispatch(mut sections: Vec<Section>) -> TokenStream {
    let last = sections.pop().map(|section| section.code);
    if sections.is_empty() {
        return quote!(#last);
    }
    let arms = sections.into_iter().map(|Section { first, last, code }| {
        let labels = labels(first, last);
        quote!(#labels => #code,)
    });
    let label = label();
    quote!(match #label { #(#arms)* _ => #last })
}

fn labels(first: usize, last: usize) -> TokenStream {
    let (is_one, first, last) = (first == last, number(first), number(last));
    if is_one { quote!(#first) } else { quote!(#first..=#last) }
}

impl Emitter<'_> {
    /// An expression that runs `goal` up to its first call, or from a label inside it.
    pub(super) fn goal(&mut self, goal: &Goal, places: Places) -> TokenStream {
        self.conjunction(std::slice::from_ref(goal), places, TokenStream::new())
    }

    /// `entry` runs first, but not when the code starts at a label inside the goals.
    pub(super) fn conjunction(
        &mut self,
        goals: &[Goal],
        mut places: Places,
        mut entry: TokenStream,
    ) -> TokenStream {
        let (machine, last_uses) = (machine(), LastUses::new(goals));
        // Immediate goals after the last call are one more conjunct; others join the next call.
        let ends_immediately = goals.last().is_none_or(Goal::is_immediate);
        let mut binds = goals.iter().filter(|goal| !goal.is_immediate()).count()
            + usize::from(ends_immediately);
        let (mut sections, mut first, mut may_have_woken) = (Vec::new(), 0, false);
        for (index, goal) in goals.iter().enumerate() {
            if goal.is_immediate() {
                entry.extend(self.immediate(goal, &mut places));
                may_have_woken = true;
                continue;
            }
            let must_settle = std::mem::take(&mut may_have_woken) && goal.chooses_at_once();
            binds -= 1;
            let needed = |var| last_uses.is_used_from(index + 1, var);
            let later =
                (binds > 0).then(|| self.share_and_save(goal, &needed, &mut places, &mut entry));
            let before = self.labels;
            let control =
                if must_settle { self.settled(goal, places) } else { self.control(goal, places) };
            let last = self.labels;
            let Some(later) = later else {
                sections.push(Section {
                    first,
                    last,
                    code: self.entered(before, &entry, &control),
                });
                return dispatch(sections);
            };
            let (next, binds, words) = (number(last + 1), number(binds), &later.words);
            entry.extend(quote!(#machine.then(#next, #binds, #words);));
            sections.push(Section { first, last, code: self.entered(before, &entry, &control) });
            (first, entry, places) = (self.new_label(), later.load, later.places);
        }
        sections.push(Section {
            first,
            last: self.labels,
            code: quote!({ #entry __k::Flow::Succeed }),
        });
        dispatch(sections)
    }

    /// Saves what is `needed` after `goal`. What both use must exist before either runs.
    fn share_and_save(
        &mut self,
        goal: &Goal,
        needed: &dyn Fn(Var) -> bool,
        places: &mut Places,
        code: &mut TokenStream,
    ) -> Saved {
        code.extend(
            variables_of([goal])
                .into_iter()
                .filter(|&var| needed(var))
                .filter_map(|var| places.allocate(var)),
        );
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
        let (label, before) = (label(), number(before));
        quote!({ if #label <= #before { #entry } #control })
    }

    pub(super) fn control(&mut self, goal: &Goal, mut places: Places) -> TokenStream {
        let machine = machine();
        match goal {
            Goal::Call(call) => {
                let ((code, built), at) = (self.build_call(call, &mut places), call.at);
                let start =
                    at.call(quote!(__k::Goal::start), quote_spanned!(at.first=> &#built, #machine));
                quote!({ #code #start })
            }
            Goal::Rust(rust, at) => {
                let (allocations, start) = self.with_variables(rust, &mut places, |goal| {
                    let goal = super::checks::borrow(goal, *at);
                    at.call(quote!(__k::Goal::start), quote!(#goal, #machine))
                });
                quote!({ #allocations #start })
            }
            Goal::Child(index) => {
                let children = hidden("children", 0);
                quote!(#children.start(#index, #machine))
            }
            Goal::All(goals) => self.conjunction(goals, places, TokenStream::new()),
            Goal::Fresh(vars, body) => {
                let declarations: TokenStream = vars.iter().map(|&var| self.declare(var)).collect();
                let body = self.goal(body, places);
                quote!({ #declarations #body })
            }
            Goal::Any(clauses) => self.disjunction(clauses, &places, &quote!(choose)),
            Goal::InOrder(clauses) => self.disjunction(clauses, &places, &quote!(choose_in_order)),
            Goal::Forget(goal) => {
                self.conjunction(std::slice::from_ref(goal), places, quote!(#machine.forget();))
            }
            Goal::Project(site, body) => self.project(goal, site, body, places),
            Goal::Inner { .. } => self.inner_search(goal, places),
            Goal::Once(goal) => {
                self.conjunction(std::slice::from_ref(goal), places, quote!(#machine.first_only();))
            }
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
            [] => return quote!(__k::Flow::Fail),
            [only] => return self.goal(only, places.clone()),
            _ => {}
        }
        // `mplus` nests to the right, so the clauses that do not fit can be one last clause.
        let (head, overflow) =
            goals.split_at(if goals.len() > MOST_CLAUSES { MOST_CLAUSES - 1 } else { goals.len() });
        let clauses: Vec<&[Goal]> =
            head.chunks(1).chain(Some(overflow).filter(|rest| !rest.is_empty())).collect();
        let (declarations, code) =
            self.declaring(|emitter| emitter.choice(&clauses, places, choose));
        quote!({ #declarations #code })
    }

    fn choice(
        &mut self,
        clauses: &[&[Goal]],
        places: &Places,
        choose: &TokenStream,
    ) -> TokenStream {
        let (machine, label, used) =
            (machine(), label(), variables_of(clauses.iter().copied().flatten()));
        let (viable, retry) = (self.viable_clauses(clauses, places), number(self.new_label()));
        let Saved { spill, words, load, places } = self.save(places, &|var| used.contains(&var));
        let (mut arms, mut inner_labels) = (Vec::new(), Vec::new());
        for (index, clause) in clauses.iter().enumerate() {
            let (index, before) = (number(index), self.labels);
            let code = self.disjunction(clause, &places, choose);
            arms.push(quote!(#index => #code,));
            if self.labels > before {
                let labels = labels(before + 1, self.labels);
                inner_labels.push(quote!(#labels => #index,));
            }
        }
        let (clause, set) = (self.local("clause"), self.local("clauses"));
        quote! {
            let #clause = match #label {
                #(#inner_labels)*
                _ => {
                    let #set;
                    if #label == #retry {
                        #load
                        #set = #machine.remaining();
                    } else {
                        #set = #viable;
                        #spill
                    }
                    #machine.#choose(#retry, #set, #words)
                }
            };
            match #clause { #(#arms)* _ => __k::Flow::Fail }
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
        let last_uses =
            LastUses::new(clauses.iter().flat_map(|(test, goal)| [test, goal]).chain([otherwise]));
        let (mut sections, mut first, mut load) = (Vec::new(), 0, TokenStream::new());
        for (index, (test, goal)) in clauses.iter().enumerate() {
            let fallback = self.save(&places, &|var| last_uses.is_used_from(2 * index + 2, var));
            let (used, mut shared) = (variables_of([goal]), TokenStream::new());
            let chosen =
                self.share_and_save(test, &|var| used.contains(&var), &mut places, &mut shared);

            let (before, test_code) = (self.labels, self.goal(test, places));
            let (last, goal_label) = (self.labels, self.new_label());
            let goal_code =
                self.conjunction(std::slice::from_ref(goal), chosen.places, chosen.load);

            let (next, then) = (number(self.labels + 1), number(goal_label));
            let (spill, fallback_words, chosen_words) =
                (&fallback.spill, &fallback.words, &chosen.words);
            let (label, before) = (label(), number(before));
            let code = quote!({
                if #label <= #before {
                    #load
                    #spill
                    #machine.otherwise(#next, #fallback_words);
                    #shared
                    #machine.then(#then, 1, #chosen_words);
                    #machine.commit_after(__k::Keep::#keep);
                }
                #test_code
            });
            sections.push(Section { first, last, code });
            sections.push(Section { first: goal_label, last: self.labels, code: goal_code });
            (first, load, places) = (self.new_label(), fallback.load, fallback.places);
        }
        let code = self.conjunction(std::slice::from_ref(otherwise), places, load);
        sections.push(Section { first, last: self.labels, code });
        dispatch(sections)
    }
}
