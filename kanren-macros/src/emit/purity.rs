//! Whether a goal's own steps are pure: free of Rust code whose running could be noticed, and of
//! control forms that keep state. Only such steps may run ahead of their turn.

use crate::core_goal::{Call, Goal};
use crate::term::{Role, Rust, Term, TermKind};
use proc_macro2::TokenTree;

/// What a call leads to is found out when it runs.
pub fn is_pure(goal: &Goal) -> bool {
    let is_pure_itself = match goal {
        Goal::Call(Call { callee, relation, .. }) => callee.is_none() && relation.field().is_none(),
        Goal::Unify(..) | Goal::Differ(..) | Goal::Compare { .. } | Goal::Truth(_) => true,
        Goal::Immediate(_) | Goal::Fail(..) | Goal::Eigen(_) | Goal::Fresh(..) => true,
        Goal::All(_) | Goal::Any(_) | Goal::InOrder(_) => true,
        Goal::FirstOf { .. } | Goal::Once(_) => true,
        _ => false,
    };
    is_pure_itself
        && goal.terms().into_iter().all(is_pure_term)
        && goal.subgoals().into_iter().all(is_pure)
}

fn is_pure_term(term: &Term) -> bool {
    match &term.kind {
        TermKind::Rust(rust) => only_reads(rust),
        TermKind::Lambda { .. } => false,
        _ => term.children().into_iter().all(is_pure_term),
    }
}

/// Whether it is a literal, a path or a field.
fn only_reads(rust: &Rust) -> bool {
    let is_plain = |token: TokenTree| match token {
        TokenTree::Punct(punct) => matches!(punct.as_char(), '.' | ':' | '&'),
        token => !matches!(token, TokenTree::Group(_)),
    };
    rust.role == Role::Literal || rust.without_braces().into_iter().all(is_plain)
}
