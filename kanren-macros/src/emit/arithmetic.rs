//! Arithmetic and comparisons. Small known integers are computed in line; anything else is built
//! as an expression and left to the solver.

use super::places::Places;
use super::{Emitter, NamedTerms, logic, machine};
use crate::core_goal::Reified;
use crate::extent::Extent;
use crate::operators::{Comparison, Operator};
use crate::term::{Term, TermKind, Var};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

fn operator_path(operator: Operator) -> TokenStream {
    let variant = format_ident!("{}", format!("{operator:?}"));
    quote!(__k::Operator::#variant)
}

/// An expression whose leaves are words.
enum Tree {
    Leaf(TokenStream),
    /// A unary operator has 0 as its second operand.
    Node(TokenStream, Box<Tree>, Box<Tree>),
}

impl Tree {
    /// A small integer, or else a leaf walked, or else `Word::NONE`.
    fn quick(&self) -> TokenStream {
        let machine = machine();
        match self {
            Tree::Leaf(word) => quote!(#machine.walk(#word)),
            Tree::Node(operator, left, right) => {
                let left = left.quick();
                let right = right.quick();
                quote!(#operator.quickly(#left, #right))
            }
        }
    }

    fn built(&self) -> TokenStream {
        let machine = machine();
        match self {
            Tree::Leaf(word) => word.clone(),
            Tree::Node(operator, left, right) => {
                let left = left.built();
                let right = right.built();
                quote!({ let __operands = [#left, #right]; #machine.operation(#operator, __operands) })
            }
        }
    }
}

/// Whether all the leaves of an expression have words already.
pub fn is_at_hand(term: &Term, places: &Places) -> bool {
    match &term.kind {
        TermKind::Operation(_, operands) => {
            operands.iter().all(|operand| is_at_hand(operand, places))
        }
        TermKind::Variable(var, _) => places.has(*var),
        kind => matches!(kind, TermKind::Integer(..)),
    }
}

/// [`Tree::quick`] for such an expression, given the code for each variable's `walked` word.
pub fn quick_at_hand(term: &Term, walked: &dyn Fn(Var) -> TokenStream) -> TokenStream {
    let integer = |value: i64| quote!(__k::Word::small_integer(#value));
    match &term.kind {
        TermKind::Operation(operator, operands) => {
            let operator = operator_path(*operator);
            let left = quick_at_hand(&operands[0], walked);
            let right = operands.get(1).map_or(integer(0), |right| quick_at_hand(right, walked));
            quote!(#operator.quickly(#left, #right))
        }
        TermKind::Variable(var, _) => walked(*var),
        TermKind::Integer(value, _) => integer(*value),
        _ => quote!(__k::NONE),
    }
}

impl Emitter<'_> {
    fn tree(&mut self, term: &Term, places: &mut Places, code: &mut TokenStream) -> Tree {
        if let TermKind::Operation(operator, operands) = &term.kind {
            let left = self.tree(&operands[0], places, code);
            let right = match operands.get(1) {
                Some(right) => self.tree(right, places, code),
                None => Tree::Leaf(quote!(__k::Word::small_integer(0))),
            };
            return Tree::Node(operator_path(*operator), Box::new(left), Box::new(right));
        }
        let pattern = self.pattern(term);
        Tree::Leaf(self.build(pattern, places, code))
    }

    /// Evaluates and checks the two sides of a comparison. Also returns the witness of their type.
    fn operands(
        &mut self,
        comparison: Comparison,
        terms: &[Term; 2],
        places: &mut Places,
    ) -> (TokenStream, Ident) {
        let [left, right] = terms;
        let mut code = self.evaluate(left, places);
        code.extend(self.evaluate(right, places));
        let operation = terms.iter().find(|term| matches!(term.kind, TermKind::Operation(..)));
        let bound = match operation {
            Some(_) => quote!(__k::Number::is_number),
            None if comparison.is_order() => quote!(__k::Ordered::is_ordered),
            None => {
                let (checks, of) = self.check_pair(left, right);
                return (quote!(#code #checks), of);
            }
        };
        let (checks, of) = self.check_operands(left, right);
        let at = operation.unwrap_or(left).at;
        let (binding, blamed) = Extent::from(at.first).blamed("__blamed", &of);
        let bound = at.call(bound, blamed);
        (quote!(#code #checks #binding #bound;), of)
    }

    pub(super) fn truth(&mut self, truth: &Reified, places: &mut Places) -> TokenStream {
        let Reified { comparison, terms, result, text } = truth;
        let TermKind::Variable(var, name) = &result.kind else {
            unreachable!("the result of a truth is a variable")
        };
        let machine = machine();
        let (mut code, of) = self.operands(*comparison, terms, places);
        let built = terms.each_ref().map(|term| self.tree(term, places, &mut code).built());
        code.extend(places.allocate(&[*var]));
        let mut leaves = NamedTerms::default();
        terms.iter().for_each(|term| self.name_leaves(term, places, &mut leaves));
        self.set_failure(text, terms[0].at, &of, &leaves);
        let kind = comparison.path();
        let [of, result] = [&of, name].map(|witness| logic(witness));
        let word = places.word(*var);
        let holds =
            self.require(quote!(__k::truth(#of, #kind, [#(#built),*], #result, #word, #machine)));
        quote!(#code #holds)
    }

    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        terms: &[Term; 2],
        text: &str,
        places: &mut Places,
    ) -> TokenStream {
        let machine = machine();
        let [left, right] = terms;
        let (mut code, of) = self.operands(comparison, terms, places);

        // A variable's first occurrence takes the result, and so allocates nothing.
        let is_new = |term: &Term, other: &Term| {
            let mut occurs = false;
            other.visit_variables(&mut |var| occurs |= term.as_variable() == Some(var));
            term.as_variable()
                .filter(|&var| comparison == Comparison::Equal && !places.has(var) && !occurs)
        };
        let assigned = is_new(left, right)
            .map(|var| (var, right))
            .or(is_new(right, left).map(|var| (var, left)));
        let kind = comparison.path();
        let logic = logic(&of);
        if let Some((var, expression)) = assigned {
            let tree = self.tree(expression, places, &mut code);
            let quick = places.assign(var, &tree.quick());
            let built = tree.built();
            let word = places.word(var);
            self.set_failure(text, left.at, &of, &NamedTerms::default());
            let posted =
                self.require(quote!(__k::compare(#logic, #kind, [#word, #built], #machine)));
            return quote!(#code #quick if !__k::fits(#logic, #word) { #word = #machine.fresh(); #posted });
        }
        let first = self.tree(left, places, &mut code);
        let second = self.tree(right, places, &mut code);
        let mut leaves = NamedTerms::default();
        self.name_leaves(left, places, &mut leaves);
        self.name_leaves(right, places, &mut leaves);
        self.set_failure(text, left.at, &of, &leaves);
        let quick = [first.quick(), second.quick()];
        let built = [first.built(), second.built()];
        let holds = self.require(
            quote!((match __k::compare_quickly(#logic, #kind, [#(#quick),*], #machine) {
                __k::Some(__holds) => __holds,
                __k::None => __k::compare(#logic, #kind, [#(#built),*], #machine),
            })),
        );
        quote!(#code #holds)
    }

    /// Adds the user's variables in an expression.
    fn name_leaves(&self, term: &Term, places: &Places, leaves: &mut NamedTerms) {
        if let TermKind::Variable(var, name) = &term.kind
            && self.is_named(*var)
        {
            leaves.push(name.to_string(), places.word(*var));
        }
        // The parts of anything else have types of their own.
        if let TermKind::Operation(_, operands) = &term.kind {
            operands.iter().for_each(|operand| self.name_leaves(operand, places, leaves));
        }
    }
}
