//! Cheap tests that rule a clause out before it is tried.
//!
//! A clause that fails before its first call leaves no trace in the order of answers. So when its
//! leading goals visibly clash with the terms at hand it is skipped, and if one clause is left the
//! branch goes on with no choice at all. One term is looked at first, and often settles it alone.

use super::arithmetic::{is_at_hand, quick_at_hand};
use super::indexing::{Index, Key, is_inert};
use super::pattern::{Pattern, functor};
use super::places::{Places, register, registers};
use super::{Emitter, logic, machine};
use crate::core_goal::Goal;
use crate::engine;
use crate::term::{Role, Term, TermKind, Var};
use crate::var_map::VarSet;
use proc_macro2::TokenStream;
use quote::quote;

/// More tests than this seldom rule out more clauses.
const MOST_TESTS: usize = 4;

struct Guards<'a> {
    places: &'a Places,
    /// The variables to walk once, before all the tests.
    walked: VarSet,
}

impl Guards<'_> {
    fn known(&self, term: &Term) -> Option<Var> {
        term.as_variable().filter(|&var| self.places.has(var))
    }

    fn walk_here(&self, var: Var) -> TokenStream {
        let machine = machine();
        let word = self.places.word(var);
        if self.walked.contains(var) { word } else { quote!(#machine.walk(#word)) }
    }

    fn walk_once(&mut self, var: Var) -> TokenStream {
        if self.places.is_in_register(var) {
            self.walked.insert(var);
        }
        self.walk_here(var)
    }
}

/// The variable that most clauses match with a pattern, if at least half do. The first wins a tie.
fn subject(leading: &[Vec<&Goal>], places: &Places) -> Option<Var> {
    let mut matched: Vec<(Var, u32)> = Vec::new();
    for (position, goals) in leading.iter().enumerate() {
        for (var, _) in goals.iter().filter_map(|goal| Key::of(goal)) {
            match matched.iter_mut().find(|(known, _)| *known == var) {
                Some((_, clauses)) => *clauses |= 1 << position,
                None if places.is_in_register(var) => matched.push((var, 1 << position)),
                None => {}
            }
        }
    }
    let (var, clauses) = matched.into_iter().min_by_key(|(_, clauses)| clauses.count_zeros())?;
    (2 * clauses.count_ones() as usize >= leading.len()).then_some(var)
}

impl Emitter<'_> {
    /// A block for the set of clauses that may succeed, one bit each.
    pub(super) fn viable_clauses(&mut self, clauses: &[&[Goal]], places: &Places) -> TokenStream {
        let mut guards = Guards { places, walked: VarSet::default() };
        let mut leading = vec![Vec::new(); clauses.len()];
        for (clause, leading) in clauses.iter().zip(&mut leading) {
            if let [goal] = clause {
                goal.leading(leading);
            }
        }
        let subject = subject(&leading, places);
        let mut index = Index::default();
        let mut bits = Vec::new();
        let mut unguarded = 0;
        // The clauses that may do harm before they come to the goal that a guard foresees.
        let mut always = 0_u32;
        for (position, leading) in leading.iter().enumerate() {
            let bit = 1_u32 << position;
            let mut tests = Vec::new();
            let mut is_indexed = false;
            let mut is_harmless = true;
            for goal in leading {
                if tests.len() + usize::from(is_indexed) < MOST_TESTS
                    && let Some(test) = self.guard(goal, &mut guards)
                {
                    match Key::of(goal).filter(|&(var, _)| Some(var) == subject && !is_indexed) {
                        Some((_, key)) => {
                            index.add(bit, key, test);
                            is_indexed = true;
                        }
                        None => {
                            tests.push(test);
                            always |= if is_harmless { 0 } else { bit };
                        }
                    }
                }
                is_harmless &= is_inert(goal);
            }
            match tests.is_empty() {
                true => unguarded |= bit,
                false => bits.push(quote!(if #(#tests)&&* { #bit } else { 0 })),
            }
        }
        let machine = machine();
        self.declarations.extend(std::mem::take(&mut self.new_witnesses));
        let all = u32::MAX >> (32 - clauses.len());
        let mut walked = guards.walked.as_slice().to_vec();
        walked.retain(|&var| Some(var) != subject);
        let walked = registers(&walked);
        let guarded = quote!({
            #(#walked = #machine.walk(#walked);)*
            if #machine.is_unguarded() { #all } else { #unguarded #(| #bits)* }
        });
        let Some(subject) = subject.map(register) else { return guarded };
        let set = self.local("clauses");
        let look_up = index.look_up(all);
        let narrowed = match bits.is_empty() {
            true => quote!(#set),
            false => quote!(if __k::needs_guards(#set, #always) { #set & #guarded } else { #set }),
        };
        quote!({
            #subject = #machine.walk(#subject);
            let #set = if #machine.cannot_index(#subject) { #all } else #look_up;
            #narrowed
        })
    }

    fn guard(&mut self, goal: &Goal, guards: &mut Guards<'_>) -> Option<TokenStream> {
        let (left, right) = match goal {
            Goal::Unify(left, right) | Goal::Differ(left, right) => (left, right),
            Goal::Compare { comparison, terms: [left, right], .. } => {
                if !is_at_hand(left, guards.places) || !is_at_hand(right, guards.places) {
                    return None;
                }
                // The clause's own goals then find the numbers in their registers.
                goal.visit_variables(&mut |var| _ = guards.walk_once(var));
                let left = quick_at_hand(left, &|var| guards.walk_here(var));
                let right = quick_at_hand(right, &|var| guards.walk_here(var));
                let comparison = comparison.path();
                return Some(quote!(__k::may_compare(#comparison, [#left, #right])));
            }
            Goal::Immediate(call) => {
                let kind = match call.relation.last.to_string().as_str() {
                    "symbolo" => quote!(Symbol),
                    "numbero" => quote!(Number),
                    "stringo" => quote!(String),
                    _ => return None,
                };
                let word = guards.walk_once(guards.known(call.arguments.first()?)?);
                return Some(quote!(__k::Kind::#kind.admits(#word)));
            }
            _ => return None,
        };
        let (var, other) = guards
            .known(left)
            .map(|var| (var, right))
            .or(guards.known(right).map(|var| (var, left)))?;
        let is_unify = matches!(goal, Goal::Unify(..));
        let relation = if is_unify { quote!(may_equal) } else { quote!(may_differ) };
        if let Some(other) = guards.known(other) {
            let first = guards.walk_here(var);
            let second = guards.walk_here(other);
            let relation = if is_unify { quote!(may_unify) } else { relation };
            return Some(quote!(#first.#relation(#second)));
        }
        if let TermKind::Constructor { path, .. } = &other.kind {
            if !is_unify || other.children().is_empty() {
                return None;
            }
            // The variable's type is known here, and the constructor's is not yet.
            let of = logic(&self.variables[var.0].name);
            let functor = functor(other, engine::key(&path.last), &of);
            let word = guards.walk_once(var);
            return Some(quote!(#word.may_be(#functor)));
        }
        let test = match (&other.kind, self.pattern(other)) {
            (_, Pattern::Constant(word)) => quote!(#relation(#word)),
            (TermKind::Rust(rust), _) if matches!(rust.role, Role::Constant | Role::Literal) => {
                let value = self.constant(other, rust);
                quote!(#relation(__k::word(#value)))
            }
            (TermKind::Text(text), _) if is_unify => {
                return Some(self.text_method("admits", other, text, &guards.walk_once(var)));
            }
            (_, pattern) if is_unify && !pattern.parts().is_empty() => {
                let functor = pattern.functor()?;
                quote!(may_be(#functor))
            }
            _ => return None,
        };
        let word = guards.walk_once(var);
        Some(quote!(#word.#test))
    }
}
