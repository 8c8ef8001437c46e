//! Carries the code inside types through syn untouched: `{ constant }`, and the length of an array.
//!
//! syn would take that code apart, and its `macro_rules!` fragments would lose their meaning, as
//! `fragment` explains. It leaves a macro's input alone, so the code is hidden in one meanwhile.

use crate::collecting::CollectVec;
use crate::fragment;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, DeriveInput, Expr, GenericParam, Type, Visibility, WherePredicate};

/// `tokens`, ready for syn. What that makes of them needs [`Restore::restore`].
pub fn shielded(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect_vec();
    let shield = |(index, token): (usize, &TokenTree)| {
        let TokenTree::Group(group) = token else { return token.clone() };
        let before = tokens[..index].last();
        let after = tokens.get(index + 1);
        let inside = match group.delimiter() {
            // An attribute, or a macro's input.
            _ if is_mark(before, "#!") => return token.clone(),
            Delimiter::Brace if is_mark(before, "<,=") && is_mark(after, ">,") => {
                hidden(group.stream())
            }
            Delimiter::Bracket => with_hidden_length(group.stream()),
            _ => shielded(group.stream()),
        };
        let mut shielded = Group::new(group.delimiter(), inside);
        shielded.set_span(group.span());
        shielded.into()
    };
    tokens.iter().enumerate().map(shield).collect()
}

fn is_mark(token: Option<&TokenTree>, marks: &str) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if marks.contains(punct.as_char()))
}

fn with_hidden_length(array: TokenStream) -> TokenStream {
    let mut item: Vec<TokenTree> = array.into_iter().collect_vec();
    let semicolon = item.iter().position(|token| is_mark(Some(token), ";"));
    let length = semicolon.map(|at| hidden(item.drain(at + 1..).collect()));
    let item = shielded(item.into_iter().collect());
    quote!(#item #length)
}

fn hidden(code: TokenStream) -> TokenStream {
    let code = fragment::regrouped(code);
    quote!(__kanren_verbatim!(#code))
}

struct Restorer;

impl VisitMut for Restorer {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        match expression {
            Expr::Macro(call) if call.mac.path.is_ident("__kanren_verbatim") => {
                *expression = Expr::Verbatim(std::mem::take(&mut call.mac.tokens));
            }
            Expr::Block(block) => {
                if let [syn::Stmt::Expr(only, None)] = &mut block.block.stmts[..] {
                    self.visit_expr_mut(only);
                }
            }
            Expr::Group(group) => self.visit_expr_mut(&mut group.expr),
            _ => {}
        }
    }

    /// In `&$t`, a `dyn A + B` needs parentheses once it is out of its fragment.
    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        visit_mut::visit_type_reference_mut(self, reference);
        let referent = &*reference.elem;
        if matches!(referent, Type::Group(_))
            && matches!(crate::types::opened(referent), Type::TraitObject(object) if object.bounds.len() > 1)
        {
            *reference.elem = Type::Paren(syn::TypeParen {
                attrs: Vec::new(),
                paren_token: syn::token::Paren::default(),
                elem: Box::new(referent.clone()),
            });
        }
    }
}

/// A tree that syn has made of [`shielded`] tokens.
pub trait Restore {
    /// Puts the hidden code back.
    fn restore(&mut self) {}
}

impl Restore for Vec<Attribute> {}

impl Restore for Visibility {}

macro_rules! restore {
    ($($tree:ident by $visit:ident),*) => {$(
        impl Restore for $tree {
            fn restore(&mut self) {
                Restorer.$visit(self);
            }
        }
    )*};
}

restore!(
    Type by visit_type_mut,
    GenericParam by visit_generic_param_mut,
    WherePredicate by visit_where_predicate_mut,
    DeriveInput by visit_derive_input_mut
);

/// The tree that is all of `tokens`.
pub fn parse<T: syn::parse::Parse + Restore>(tokens: TokenStream) -> syn::Result<T> {
    let mut tree: T = syn::parse2(shielded(tokens))?;
    tree.restore();
    Ok(tree)
}
