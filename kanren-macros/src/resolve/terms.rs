//! Tells the logic variables in a term from the Rust values.

use super::{Host, Resolver};
use crate::name;
use crate::syntax::role_of_path;
use crate::term::{Role, Rust, Term, TermKind, Var};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;

impl Resolver {
    pub(super) fn term(&mut self, mut term: Term) -> Term {
        self.resolve_in_place(&mut term);
        term
    }

    pub(super) fn resolve_in_place(&mut self, term: &mut Term) {
        if let Some(name) = lone_name(&term.kind) {
            term.kind = match self.lookup(&name) {
                Some(var) => {
                    self.variables[var.0].uses += 1;
                    TermKind::Variable(var, name)
                }
                None => {
                    TermKind::Rust(Rust::new(name.to_token_stream(), role_of_path(&name, true)))
                }
            };
        }
        match &mut term.kind {
            TermKind::Rust(rust) => {
                if let Some(name) = self.variable_used_as_value(rust) {
                    self.error(term.at, format!("`{name}` is a logic variable, so it has no fields or methods; take it apart with `==` or `matche!`"));
                    term.kind = TermKind::Error;
                    return;
                }
                self.find_mentions(rust);
                let is_value = matches!(rust.role, Role::Value | Role::Braced);
                if self.host == Host::Query && is_value && rust.mentions.is_empty() {
                    let input = self.temporary();
                    self.inputs.push((input, rust.clone(), term.at));
                    *term = self.variable_term(input, term.at);
                }
            }
            TermKind::Call { function, .. } => {
                let message = format!(
                    "expected a term, found a call of `{}`; state a relation on its own, or put Rust code in braces",
                    function.last
                );
                self.error(term.at, message);
                term.kind = TermKind::Error;
            }
            _ => term.children_mut().into_iter().for_each(|child| self.resolve_in_place(child)),
        }
    }

    /// The `x` of `x.field` or `x[0]`, if it is a logic variable.
    fn variable_used_as_value(&self, rust: &Rust) -> Option<Ident> {
        let mut tokens = rust.tokens.clone().into_iter();
        let (Some(TokenTree::Ident(name)), Some(next)) = (tokens.next(), tokens.next()) else {
            return None;
        };
        let is_path_or_macro =
            matches!(next, TokenTree::Punct(punct) if ":!".contains(punct.as_char()));
        self.lookup(&name).filter(|_| !is_path_or_macro).map(|_| name)
    }

    /// Finds every variable that shares its name with an identifier in `rust`. Rust's own
    /// hygiene then decides which of them the code really names.
    pub(super) fn find_mentions(&mut self, rust: &mut Rust) {
        self.collect_mentions(rust.tokens.clone(), &mut rust.mentions);
        rust.mentions.sort_unstable();
        rust.mentions.dedup();
        // Rust code may use a variable any number of times.
        rust.mentions.iter().for_each(|var| self.variables[var.0].uses += 2);
    }

    fn collect_mentions(&self, tokens: TokenStream, mentions: &mut Vec<Var>) {
        let mut follows_dot = false;
        for token in tokens {
            match &token {
                TokenTree::Ident(name) if !follows_dot => {
                    mentions.extend(self.namesakes(&name::text(name)))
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

/// The `x` of `x` or `{x}`.
fn lone_name(kind: &TermKind) -> Option<Ident> {
    match kind {
        TermKind::Name(name) => Some(name.clone()),
        TermKind::Rust(Rust { tokens, role: Role::Braced, .. }) => {
            match tokens.clone().into_iter().next()? {
                TokenTree::Group(braces) => syn::parse2(braces.stream()).ok(),
                _ => None,
            }
        }
        _ => None,
    }
}
