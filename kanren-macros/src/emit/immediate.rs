//! Straight-line code: the goals that succeed or fail at once, and the building of calls.

use super::places::Places;
use super::{Emitter, machine, require};
use crate::core_goal::{Call, Goal};
use crate::diagnostics::Extent;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

impl Emitter<'_> {
    /// The statements of a goal that [`Goal::is_immediate`].
    pub(super) fn immediate(&mut self, goal: &Goal, places: &mut Places) -> TokenStream {
        let machine = machine();
        match goal {
            Goal::Unify(left, right) | Goal::Differ(left, right) => {
                let mut code: TokenStream =
                    [left, right].map(|term| self.evaluate(term, places)).into_iter().collect();
                let (checks, of) = self.check_pair(left, right);
                let patterns = [left, right].map(|term| self.pattern(term));
                code.extend(checks);
                if let Goal::Differ(..) = goal {
                    let [first, second] =
                        patterns.map(|pattern| self.build(pattern, places, &mut code));
                    let differ =
                        left.at.call(quote!(__k::differ), quote!(#of, #first, #second, #machine));
                    code.extend(require(differ));
                } else {
                    let [first, second] = patterns;
                    code.extend(self.unify(first, second, places));
                }
                code
            }
            Goal::Immediate(call) => {
                let (code, built, at) = self.build_call(call, places);
                let holds = require(at.call(
                    quote!(__k::Immediate::holds),
                    quote_spanned!(at.first=> &#built, #machine),
                ));
                quote!(#code #holds)
            }
            Goal::Fresh(vars, body) => {
                let declarations: TokenStream = vars.iter().map(|&var| self.declare(var)).collect();
                let body = self.immediate(body, places);
                quote!({ #declarations #body })
            }
            _ => goal.subgoals().into_iter().map(|goal| self.immediate(goal, places)).collect(),
        }
    }

    /// The code that calls the relation's function, the local that holds its goal, and its place.
    pub(super) fn build_call(
        &mut self,
        call: &Call,
        places: &mut Places,
    ) -> (TokenStream, Ident, Extent) {
        let mut code: TokenStream =
            call.arguments.iter().map(|argument| self.evaluate(argument, places)).collect();
        let (mut arguments, mut checks) = (Vec::new(), TokenStream::new());
        // The arguments are checked after the call has given them the types that it expects.
        for argument in &call.arguments {
            let (declare, expected) = self.inner_type(argument.at);
            code.extend(declare);
            checks.extend(self.check(argument, &expected));
            let pattern = self.pattern(argument);
            let (of, word) = (&expected.witness, self.build(pattern, places, &mut code));
            arguments.push(argument.at.call(quote!(__k::typed), quote!(#of, #word)));
        }
        let (built, relation) = (Ident::new("__goal", call.at.first), &call.relation.tokens);
        let arguments = quote_spanned!(call.at.last=> (#(#arguments),*));
        (quote!(#code let #built = #relation #arguments; if false { #checks }), built, call.at)
    }
}
