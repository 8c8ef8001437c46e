//! Finds the generic types of a relation that are terms, for which `Logic` is implied.
//!
//! Declared types show most of them. A term can also get its type by inference from a Rust value,
//! and Rust code can need the bound. A macro can follow neither, so it implies the bound unless
//! each use of the type is one that shows no need of it.

use crate::collecting::CollectVec;
use crate::core_goal::{Call, Goal};
use crate::generics::{self, TermTypes};
use crate::program::Relation;
use crate::term::{Role, Rust, Term, TermKind};
use crate::{name, types};
use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};
use syn::visit_mut::{self, VisitMut};
use syn::{Generics, PathSegment};

/// Their arguments are the types of terms, wherever they are written.
const OVER_TERMS: [&str; 3] = ["Facts", "Relation", "Term"];

/// For each relation of one `defrel!`.
pub fn term_types(relations: &[Relation]) -> Vec<TermTypes> {
    let mut terms: Vec<TermTypes> = relations.iter().map(declared).collect_vec();
    // A bound on one relation may call for one on its callers.
    loop {
        let inferred = inferred(relations, &terms);
        if inferred.is_empty() {
            return terms;
        }
        for (index, parameter) in inferred {
            terms[index].add_parameter(parameter);
        }
    }
}

fn declared(Relation { signature, program, .. }: &Relation) -> TermTypes {
    let generics = &signature.generics;
    let mut finder = Finder { generics, terms: TermTypes::of_signature() };
    if generics.type_params().next().is_none() {
        return finder.terms;
    }
    finder.visit_generics_mut(&mut generics.clone());
    for variable in &program.variables {
        match &variable.declared_type {
            Some(declared) if variable.is_plain() => finder.visit_type_mut(&mut declared.clone()),
            Some(declared) => finder.terms.add(declared, generics, None),
            None => {}
        }
    }
    finder.terms
}

/// Finds the arguments of [`OVER_TERMS`], and of other types and traits, which may require `Logic`.
struct Finder<'a> {
    generics: &'a Generics,
    terms: TermTypes,
}

impl VisitMut for Finder<'_> {
    fn visit_path_segment_mut(&mut self, segment: &mut PathSegment) {
        for argument in types::arguments(segment) {
            if name::is_among(&segment.ident, &OVER_TERMS) {
                self.terms.add(argument, self.generics, None);
            } else if !name::is_among(&segment.ident, &types::CONTAINERS) {
                sized_parameters(self.generics)
                    .filter(|parameter| types::mentions(argument, parameter))
                    .for_each(|parameter| self.terms.add_argument(parameter));
            }
        }
        visit_mut::visit_path_segment_mut(self, segment);
    }

    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
}

/// A logic type is sized, so `?Sized` says that a parameter is none.
fn sized_parameters(generics: &Generics) -> impl Iterator<Item = &Ident> {
    let parameters = generics.type_params().map(|parameter| &parameter.ident);
    parameters.filter(|parameter| !generics::is_unsized(generics, parameter))
}

/// The parameters that need the bound and do not yet have it, each with its relation's index.
fn inferred<'a>(relations: &'a [Relation], terms: &[TermTypes]) -> Vec<(usize, &'a Ident)> {
    let mut found = Vec::new();
    for (index, (relation, own)) in relations.iter().zip(terms).enumerate() {
        let Relation { signature, program, .. } = relation;
        let generics = &signature.generics;
        for parameter in sized_parameters(generics) {
            if own.has(parameter, generics) || generics::is_callable(generics, parameter) {
                continue;
            }
            let names = carriers(parameter, relation);
            let is_atom = own.has_atom_of(parameter);
            let uses = Uses { names, is_atom, relation, relations, terms };
            let lambdas = program.lambdas.iter().map(|lambda| &lambda.body);
            if std::iter::once(&program.body).chain(lambdas).any(|goal| uses.may_need(goal)) {
                found.push((index, parameter));
            }
        }
    }
    found
}

/// The names that can lead to a value of a type parameter: its own, those of the parameters whose
/// bounds have it, as in `F: Fn() -> T`, and those of the plain parameters of these types.
fn carriers<'a>(parameter: &'a Ident, relation: &'a Relation) -> Vec<&'a Ident> {
    let generics = &relation.signature.generics;
    let mut names = vec![parameter];
    let mut next = 0;
    while let Some(&known) = names.get(next) {
        next += 1;
        for other in generics.type_params().map(|other| &other.ident) {
            let bounds = generics::bounds_of(generics, other);
            if !names.contains(&other) && bounds.iter().any(|bound| types::mentions(bound, known)) {
                names.push(other);
            }
        }
    }
    let plain = relation.program.variables.iter().filter(|variable| {
        variable.is_plain()
            && names.iter().any(|name| types::mentions(&variable.declared_type, name))
    });
    let values: Vec<&Ident> = plain.map(|variable| &variable.name).collect_vec();
    [names, values].concat()
}

/// The uses that a body makes of one type parameter.
struct Uses<'a> {
    /// Its [`carriers`].
    names: Vec<&'a Ident>,
    /// Whether a projection can take a value of it out of an `Atom`.
    is_atom: bool,
    relation: &'a Relation,
    /// All of the `defrel!`, and what is known of each so far.
    relations: &'a [Relation],
    terms: &'a [TermTypes],
}

impl Uses<'_> {
    fn may_need(&self, goal: &Goal) -> bool {
        let is_here = match goal {
            Goal::Call(call) => self.call_may_need(call),
            Goal::Rust(rust, _) => self.involves(rust),
            Goal::Member(call) => self.involves(&call.whole),
            Goal::Test(rust, _) => self.hands_over(rust.tokens.clone()),
            _ => {
                let terms = goal.terms();
                let is_typed = terms.iter().any(|term| self.has_declared_type(term));
                terms.iter().any(|term| self.term_may_need(term, is_typed))
            }
        };
        is_here || goal.subgoals().iter().any(|goal| self.may_need(goal))
    }

    /// `is_typed` if the term's type is declared, so that no value can give it one.
    fn term_may_need(&self, term: &Term, is_typed: bool) -> bool {
        match &term.kind {
            TermKind::Rust(rust) if is_typed => self.hands_over(rust.tokens.clone()),
            TermKind::Rust(rust) => self.involves(rust),
            _ => term.children().iter().any(|child| self.term_may_need(child, is_typed)),
        }
    }

    fn call_may_need(&self, call: &Call) -> bool {
        let is_in_path = self.is_named_in(call.relation.tokens.clone());
        let Some((callee, terms)) = self.sibling(call) else {
            // The arguments of a plain parameter have the types that its bound declares.
            let is_typed = call.callee.is_some();
            return (is_in_path && !is_typed)
                || call.arguments.iter().any(|term| self.term_may_need(term, is_typed));
        };
        let generics = &callee.signature.generics;
        let logic = sized_parameters(generics).filter(|parameter| {
            terms.has(parameter, generics) || generics::has_bound(generics, parameter, &["Logic"])
        });
        let logic: Vec<&Ident> =
            logic.flat_map(|parameter| carriers(parameter, callee)).collect_vec();
        (is_in_path && !logic.is_empty())
            || call.arguments.iter().zip(&callee.parameters).any(|(argument, var)| {
                let declared = &callee.program.variables[var.0].declared_type;
                let is_typed = !logic.iter().any(|name| types::mentions(declared, name));
                let is_passed_on = matches!(&argument.kind, TermKind::Rust(rust) if is_name(rust));
                !(is_typed && is_passed_on) && self.term_may_need(argument, is_typed)
            })
    }

    /// The relation of this `defrel!` that is called.
    fn sibling(
        &self,
        Call { relation: path, callee, .. }: &Call,
    ) -> Option<(&Relation, &TermTypes)> {
        let first = path.tokens.clone().into_iter().next();
        let is_near = path.is_single
            || matches!(first, Some(TokenTree::Ident(first)) if first == path.last || first == "Self");
        let mut known = self.relations.iter().zip(self.terms);
        known.find(|(other, _)| is_near && callee.is_none() && other.signature.name == path.last)
    }

    fn has_declared_type(&self, term: &Term) -> bool {
        let variables = &self.relation.program.variables;
        let declared = term.as_variable().and_then(|var| variables[var.0].declared_type.as_ref());
        declared.is_some_and(|declared| types::placeholder(declared).is_none())
    }

    fn is_named_in(&self, code: TokenStream) -> bool {
        name::occurs(code, &|name| self.names.contains(&name))
    }

    fn involves(&self, rust: &Rust) -> bool {
        self.is_named_in(rust.tokens.clone()) || (self.is_atom && !rust.projected.is_empty())
    }

    /// Whether code does more with a carrier than `db.…`, `T::…`, `items[…]` or `f(…)`. It may then
    /// be giving it to a function that requires `Logic`.
    fn hands_over(&self, code: TokenStream) -> bool {
        let tokens: Vec<TokenTree> = code.into_iter().collect_vec();
        let is_carrier = |token: &TokenTree| match token {
            TokenTree::Ident(name) => self.names.contains(&name),
            // A fragment of `macro_rules!`.
            _ => name::alone(token.clone().into()).is_some_and(|name| self.names.contains(&&name)),
        };
        tokens.iter().enumerate().any(|(index, token)| match (token, tokens.get(index + 1)) {
            (TokenTree::Group(group), _) if !is_carrier(token) => self.hands_over(group.stream()),
            (_, next) => is_carrier(token) && !next.is_some_and(reaches_inside),
        })
    }
}

fn reaches_inside(token: &TokenTree) -> bool {
    match token {
        TokenTree::Punct(mark) => {
            mark.as_char() == '.' || (mark.as_char() == ':' && mark.spacing() == Spacing::Joint)
        }
        TokenTree::Group(group) => {
            matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::Bracket)
        }
        _ => false,
    }
}

/// Whether an argument is a parameter's name, or the block that clones one to pass it by value.
fn is_name(rust: &Rust) -> bool {
    let is_block = matches!(rust.tokens.clone().into_iter().next(), Some(TokenTree::Group(_)));
    (is_block && rust.role == Role::Verbatim) || name::alone(rust.tokens.clone()).is_some()
}
