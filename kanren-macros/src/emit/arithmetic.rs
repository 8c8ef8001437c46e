//! Arithmetic and comparisons. Small known integers are computed in line; anything else is built
//! as an expression and left to the solver.

use super::pattern::Pattern;
use super::places::Places;
use super::{Emitter, machine};
use crate::term::{Term, TermKind};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

pub fn variant(of: &str, name: &str) -> TokenStream {
    let [of, name] = [of, name].map(|word| Ident::new(word, Span::call_site()));
    quote!(__k::#of::#name)
}

/// An expression whose leaves are words.
enum Tree {
    Leaf(TokenStream),
    Node(TokenStream, Vec<Tree>),
}

impl Tree {
    /// A small integer, or else a leaf walked, or else `Word::NONE`.
    fn quick(&self) -> TokenStream {
        let machine = machine();
        match self {
            Tree::Leaf(word) => quote!(#machine.walk(#word)),
            Tree::Node(operator, operands) => {
                let (left, right) = (operands[0].quick(), operands.get(1).map(Tree::quick));
                let right = right.unwrap_or_else(|| quote!(__k::Word::small_integer(0)));
                quote!(#operator.quickly(#left, #right))
            }
        }
    }

    fn built(&self) -> TokenStream {
        let machine = machine();
        match self {
            Tree::Leaf(word) => word.clone(),
            Tree::Node(operator, operands) => {
                let (left, right) = (operands[0].built(), operands.get(1).map(Tree::built));
                let right = right.unwrap_or_else(|| quote!(__k::Word::small_integer(0)));
                quote!({ let __operands = [#left, #right]; #machine.operation(#operator, __operands) })
            }
        }
    }
}

impl Emitter<'_> {
    fn tree(&mut self, term: &Term, places: &mut Places, code: &mut TokenStream) -> Tree {
        if let TermKind::Operation(operator, operands) = &term.kind {
            let operands =
                operands.iter().map(|operand| self.tree(operand, places, code)).collect();
            return Tree::Node(variant("Operator", operator), operands);
        }
        let pattern = self.pattern(term);
        Tree::Leaf(self.build(pattern, places, code))
    }

    /// [`Tree::quick`] for a guard, if all the leaves are at hand.
    pub(super) fn quick_guard(&mut self, term: &Term, places: &Places) -> Option<TokenStream> {
        fn is_at_hand(term: &Term, places: &Places) -> bool {
            match &term.kind {
                TermKind::Operation(_, operands) => {
                    operands.iter().all(|operand| is_at_hand(operand, places))
                }
                TermKind::Variable(var, _) => places.has(*var),
                kind => matches!(kind, TermKind::Integer(..)),
            }
        }
        is_at_hand(term, places)
            .then(|| self.tree(term, &mut places.clone(), &mut TokenStream::new()).quick())
    }

    pub(super) fn compare(
        &mut self,
        comparison: &str,
        terms: &[Term; 2],
        text: &str,
        places: &mut Places,
    ) -> TokenStream {
        let (machine, [left, right]) = (machine(), terms);
        let mut code: TokenStream = terms.iter().map(|term| self.evaluate(term, places)).collect();
        let (checks, of) = self.check_pair(left, right);
        code.extend(checks);
        let operation = terms.iter().find(|term| matches!(term.kind, TermKind::Operation(..)));
        let (binding, blamed) = operation.unwrap_or(left).at.blamed(&of);
        let bound = if operation.is_some() {
            quote!(__k::Number::is_number)
        } else {
            quote!(__k::Ordered::is_ordered)
        };
        let bound = operation.unwrap_or(left).at.call(bound, quote!(#blamed));
        code.extend(quote!(#binding #bound;));

        // A variable's first occurrence takes the result, and so allocates nothing.
        let is_new = |term: &Term, other: &Term| {
            let mut occurs = false;
            other.visit_variables(&mut |var| occurs |= term.as_variable() == Some(var));
            term.as_variable().filter(|&var| comparison == "Equal" && !places.has(var) && !occurs)
        };
        let assigned = is_new(left, right)
            .map(|var| (var, right))
            .or(is_new(right, left).map(|var| (var, left)));
        let kind = variant("Comparison", comparison);
        if let Some((var, expression)) = assigned {
            let tree = self.tree(expression, places, &mut code);
            let (quick, built, word) =
                (places.assign(var, &tree.quick()), tree.built(), places.word(var));
            self.set_failure(text, left.at, &of, &[]);
            let posted = self.require(quote!(__k::compare(#of, #kind, [#word, #built], #machine)));
            return quote!(#code #quick if !__k::fits(#of, #word) { #word = #machine.fresh(); #posted });
        }
        let trees = terms.each_ref().map(|term| self.tree(term, places, &mut code));
        let leaves =
            terms.iter().flat_map(|term| self.named_leaves(term, places)).collect::<Vec<_>>();
        self.set_failure(text, left.at, &of, &leaves);
        let (quick, built) = (trees.iter().map(Tree::quick), trees.iter().map(Tree::built));
        let holds =
            self.require(quote!((match __k::compare_quickly(#of, #kind, [#(#quick),*], #machine) {
                __k::Some(__holds) => __holds,
                __k::None => __k::compare(#of, #kind, [#(#built),*], #machine),
            })));
        quote!(#code #holds)
    }

    /// The user's variables in an expression, for the debugger.
    fn named_leaves(&self, term: &Term, places: &Places) -> Vec<(String, TokenStream)> {
        match &term.kind {
            TermKind::Variable(var, name) if self.is_named(*var) => {
                vec![(name.to_string(), places.word(*var))]
            }
            _ => term
                .children()
                .into_iter()
                .flat_map(|operand| self.named_leaves(operand, places))
                .collect(),
        }
    }

    /// A side of a goal with its word, if it has one before the goal runs.
    pub(super) fn named_side(
        term: &Term,
        pattern: &Pattern,
        places: &Places,
    ) -> Option<(String, TokenStream)> {
        match pattern {
            Pattern::Variable(var) if places.has(*var) => {
                Some((term.text.clone(), places.word(*var)))
            }
            Pattern::Evaluated(word) => Some((term.text.clone(), word.clone())),
            _ => None,
        }
    }
}
