//! Straight-line code: the goals that succeed or fail at once.

use super::pattern::Pattern;
use super::places::Places;
use super::stretches::{STRETCH, declared_by_stretch};
use super::{Emitter, NamedTerms, machine, shape};
use crate::core_goal::Goal;
use crate::term::Term;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

impl Emitter<'_> {
    /// The statements of a goal that [`Goal::is_immediate`].
    pub(super) fn immediate(&mut self, goal: &Goal, places: &mut Places) -> TokenStream {
        let machine = machine();
        match goal {
            Goal::Unify(left, right) => self.equate("==", [left, right], places),
            Goal::Differ(left, right) => self.equate("!=", [left, right], places),
            Goal::Compare { comparison, terms, text } => {
                let code = self.compare(*comparison, terms, text, places);
                self.with_witnesses(code)
            }
            Goal::Truth(truth) => {
                let code = self.truth(truth, places);
                self.with_witnesses(code)
            }
            Goal::Immediate(call) => {
                let (code, built) = self.build_call(call, places);
                self.set_plain_failure(&format!("{}(…)", call.relation.last), call.at);
                let arguments = quote_spanned!(call.at.start()=> &#built, #machine);
                let holds = self.require(call.at.call(quote!(__k::Immediate::holds), arguments));
                quote!(#code #holds)
            }
            Goal::Test(rust, at) => {
                let (allocations, condition) =
                    self.with_variables(rust, places, &|condition| condition.tokens.clone());
                let name = self.local("condition");
                self.set_plain_failure(&rust.tokens.to_string(), *at);
                let holds = self.require(quote!(#name));
                let bool = at.placed(quote!(::core::primitive::bool));
                quote!(#allocations let #name: #bool = #condition; #holds)
            }
            Goal::Fail(text, at) => {
                self.set_plain_failure(text, (*at).into());
                self.require(quote!(false))
            }
            Goal::Eigen(var) => places.assign(*var, &quote!(__k::eigen(#machine))),
            Goal::Trace(site) | Goal::Quantify(site) => {
                let allocations = places.allocate(&site.variables);
                let terms = self.typed_words(&site.variables, places);
                let site = self.site_of(site);
                let show = match goal {
                    Goal::Trace(_) => quote!(__k::trace_variables(#machine, #site, &__terms)),
                    _ => quote!(__k::quantify(#site, &__terms, #machine)),
                };
                quote!(#allocations let __terms = #terms; #show;)
            }
            Goal::Fresh(vars, body) => {
                let goals = body.conjuncts();
                let mut code = TokenStream::new();
                for (stretch, vars) in declared_by_stretch(vars, goals).iter().enumerate() {
                    code.extend(self.declare(vars));
                    for goal in &goals[stretch * STRETCH..goals.len().min((stretch + 1) * STRETCH)]
                    {
                        code.extend(self.immediate(goal, places));
                    }
                }
                quote!({ #code })
            }
            _ => {
                let mut code = TokenStream::new();
                for goal in goal.subgoals() {
                    code.extend(self.immediate(goal, places));
                }
                code
            }
        }
    }

    fn equate(
        &mut self,
        operator: &str,
        [left, right]: [&Term; 2],
        places: &mut Places,
    ) -> TokenStream {
        let mut code = self.evaluate(left, places);
        code.extend(self.evaluate(right, places));
        let (checks, of) = self.check_pair(left, right);
        code.extend(checks);
        let first = self.pattern(left);
        let second = self.pattern(right);
        // Only a side that has a word before the goal runs can be shown.
        let mut sides = NamedTerms::default();
        let mut show = |term: &Term, pattern: &Pattern| match pattern {
            Pattern::Variable(var) if places.has(*var) => {
                sides.push(term.text.clone(), places.word(*var))
            }
            Pattern::Evaluated(word) => sides.push(term.text.clone(), word.clone()),
            _ => {}
        };
        show(left, &first);
        show(right, &second);
        self.set_failure(
            &format!("{} {operator} {}", left.text, right.text),
            right.at,
            &of,
            &sides,
        );
        if operator == "==" {
            code.extend(self.unify(first, second, places));
        } else {
            let machine = machine();
            let first = self.build(first, places, &mut code);
            let second = self.build(second, places, &mut code);
            let of = shape(&of);
            code.extend(self.require(
                left.at.call(quote!(__k::differ), quote!(#of, #first, #second, #machine)),
            ));
        }
        self.with_witnesses(code)
    }
}
