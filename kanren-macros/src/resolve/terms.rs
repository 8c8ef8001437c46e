//! Tells the logic variables in a term from the Rust values.

use super::Resolver;
use crate::core_goal::{Origin, Variable};
use crate::extent::Extent;
use crate::name;
use crate::program::{Host, Input};
use crate::syntax::{Nested, role_of_path};
use crate::term::{Role, Rust, Term, TermKind};
use crate::var_map::VarSet;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

impl Resolver<'_> {
    pub(super) fn term(&mut self, mut term: Term) -> Term {
        self.resolve_in_place(&mut term);
        term
    }

    fn resolve_in_place(&mut self, term: &mut Term) {
        self.leave_to_rust(term);
        self.resolve_name(term);
        if self.name_member_value(term) {
            return;
        }
        match &mut term.kind {
            TermKind::Rust(_) => self.resolve_value(term),
            TermKind::Call { .. } | TermKind::Nested(_) | TermKind::Operation(..) => {
                self.name_value(term)
            }
            _ => {
                for child in term.children_mut() {
                    self.resolve_in_place(child);
                }
            }
        }
    }

    /// Makes Rust code of a truth or a cast that has only Rust values.
    pub(super) fn leave_to_rust(&self, term: &mut Term) {
        let in_rust = match self.tables.nested_in(term) {
            Some(Nested::Cast(cast)) => self.cast_in_rust(cast),
            Some(Nested::Truth(truth)) => self.truth_in_rust(truth),
            _ => None,
        };
        if let Some(kind) = in_rust {
            term.kind = kind;
        }
    }

    /// Makes a lone name a logic variable or a Rust value.
    pub(super) fn resolve_name(&mut self, term: &mut Term) {
        let Some(name) = lone_name(&term.kind) else { return };
        term.kind = match self.lookup(&name).filter(|var| !self.variables[var.0].is_plain()) {
            Some(var) => {
                self.variables[var.0].uses += 1;
                TermKind::Variable(var, name)
            }
            None => TermKind::Rust(Rust::new(name.to_token_stream(), role_of_path(&name, true))),
        };
    }

    pub(super) fn resolve_value(&mut self, term: &mut Term) {
        let TermKind::Rust(rust) = &mut term.kind else { return };
        if let Some(name) = self.variable_used_as_value(rust) {
            let message = format!(
                "`{name}` is a logic variable, so it has no fields or methods; take it apart with `==` or `matche!`, or get its value with `project!`"
            );
            self.error(term.at, message);
            term.kind = TermKind::Error;
            return;
        }
        self.find_mentions(rust);
        let is_closed = rust.mentions.is_empty()
            && !matches!(rust.role, Role::Constant | Role::Literal | Role::Verbatim);
        if is_closed && self.host == Host::Query {
            let input = self.temporary();
            self.inputs.push(Input { var: input, value: rust.clone(), at: term.at });
            if matches!(rust.role, Role::Value | Role::Braced) {
                term.kind = self.variable_term(input, term.at).kind;
            } else {
                let Variable { name, origin, .. } = &mut self.variables[input.0];
                *origin = Origin::Argument;
                *name = Ident::new(&name.to_string(), term.at.end());
                *rust = Rust {
                    mentions: vec![input],
                    role: Role::ReadArgument,
                    ..cloned(name, term.at)
                };
            }
        } else if is_closed && self.host == Host::Macro && !self.eigens.is_empty() {
            self.keep_from_eigens(term);
        }
    }

    /// The `x` of `x.field` or `x[0]`, if it is a logic variable.
    fn variable_used_as_value(&self, rust: &Rust) -> Option<Ident> {
        let mut tokens = rust.tokens.clone().into_iter();
        let TokenTree::Ident(name) = tokens.next()? else { return None };
        let next = tokens.next()?;
        let is_path_or_macro =
            matches!(next, TokenTree::Punct(punct) if ":!".contains(punct.as_char()));
        let is_value = self.lookup(&name).is_some_and(|var| self.projected.contains(&var));
        (self.is_logic_variable(&name)
            && !is_path_or_macro
            && !is_value
            && rust.role != Role::Verbatim)
            .then_some(name)
    }

    /// Finds every visible variable that shares its name with an identifier in `rust`. Rust's own
    /// hygiene then decides which of them the code really names.
    pub(super) fn find_mentions(&mut self, rust: &mut Rust) {
        let mut mentions = VarSet::default();
        self.collect_mentions(rust.tokens.clone(), &mut mentions);
        rust.mentions = mentions.into_vec();
        for &var in &rust.mentions {
            // Rust code may use a variable any number of times.
            self.variables[var.0].uses += 2;
        }
        rust.mentions.retain(|&var| self.lookup(&self.variables[var.0].name) == Some(var));
        rust.projected = rust.mentions.clone();
        rust.projected.retain(|var| self.projected.contains(var));
    }

    fn collect_mentions(&self, tokens: TokenStream, mentions: &mut VarSet) {
        let mut follows_dot = false;
        for token in tokens {
            match &token {
                TokenTree::Ident(name) if !follows_dot => {
                    for &var in self.namesakes(&name::text(name)) {
                        mentions.insert(var);
                    }
                }
                // A format string can name a variable too.
                TokenTree::Literal(literal) => {
                    for &var in &self.projected {
                        if literal
                            .to_string()
                            .contains(format!("{{{}", self.variables[var.0].name).as_str())
                        {
                            mentions.insert(var);
                        }
                    }
                }
                TokenTree::Group(group) => self.collect_mentions(group.stream(), mentions),
                _ => {}
            }
            // The second dot of `..` does not start a field.
            follows_dot =
                !follows_dot && matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '.');
        }
    }
}

/// A plain value as an argument.
pub(super) fn cloned(name: &Ident, at: Extent) -> Rust {
    let clone = at.call(quote!(__k::Clone::clone), quote_spanned!(at.start()=> &#name));
    // Without the binding, a mismatch would be reported inside the call of `clone`.
    let (binding, value) = at.blamed("__clone", &clone);
    Rust::new(quote_spanned!(at.first=> { #binding #value }), Role::Verbatim)
}

/// The `x` of `x` or `{x}`.
pub(super) fn lone_name(kind: &TermKind) -> Option<Ident> {
    match kind {
        TermKind::Name(name) => Some(name.clone()),
        TermKind::Rust(Rust { tokens, role: Role::Braced, .. }) => {
            match tokens.clone().into_iter().next()? {
                TokenTree::Group(braces) => name::alone(braces.stream()),
                _ => None,
            }
        }
        _ => None,
    }
}
