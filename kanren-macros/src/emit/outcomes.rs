//! Tests whose outcome the words at hand may show, so that they need no choice and no frame.

use super::arithmetic::{is_at_hand, quick_at_hand};
use super::pattern::Pattern;
use super::places::Places;
use super::{Emitter, machine};
use crate::core_goal::Goal;
use crate::term::{Role, Term, TermKind};
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    /// An `Option<bool>` for whether `test` holds. It binds nothing, and runs no Rust code.
    pub(super) fn known_outcome(&mut self, test: &Goal, places: &Places) -> Option<TokenStream> {
        let machine = machine();
        match test {
            Goal::Unify(left, right) | Goal::Differ(left, right) => {
                let left = self.word_at_hand(left, places)?;
                let right = self.word_at_hand(right, places)?;
                Some(match test {
                    Goal::Unify(..) => quote!(__k::known_equal([#left, #right], #machine)),
                    _ => quote!(__k::known_unequal([#left, #right], #machine)),
                })
            }
            Goal::Compare { comparison, terms, .. }
                if terms.iter().all(|term| is_at_hand(term, places)) =>
            {
                let walked = |var| {
                    let word = places.word(var);
                    quote!(#machine.walk(#word))
                };
                let [left, right] = terms.each_ref().map(|term| quick_at_hand(term, &walked));
                let comparison = comparison.path();
                Some(quote!(__k::known_order(#comparison, [#left, #right])))
            }
            Goal::Fresh(_, goal) => self.known_outcome(goal, places),
            Goal::All(goals) => {
                let mut outcomes = Vec::new();
                for goal in goals {
                    let Some(outcome) = self.known_outcome(goal, places) else {
                        outcomes.first()?;
                        outcomes.push(quote!(__k::None));
                        break;
                    };
                    outcomes.push(outcome);
                }
                Some(quote!(__k::known_all([#(#outcomes),*])))
            }
            _ => None,
        }
    }

    fn word_at_hand(&mut self, term: &Term, places: &Places) -> Option<TokenStream> {
        match &term.kind {
            TermKind::Variable(var, _) => places.has(*var).then(|| places.word(*var)),
            TermKind::Rust(rust) if matches!(rust.role, Role::Constant | Role::Literal) => {
                let value = self.constant(term, rust);
                Some(quote!(__k::word(#value)))
            }
            TermKind::Constructor { .. } => None,
            _ if !term.children().is_empty() => None,
            _ => match self.pattern(term) {
                Pattern::Constant(word) => Some(word),
                _ => None,
            },
        }
    }
}
