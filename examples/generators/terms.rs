//! A lambda calculus, and its type checker.

use kanren::prelude::*;

#[derive(Logic)]
pub enum Type {
    Int,
    Bool,
    Fun(Box<Type>, Box<Type>),
}

/// A variable is the number of lambdas between it and its own.
#[derive(Logic, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Num(i8),
    Truth(bool),
    Var(u8),
    Lam(Box<Expr>),
    App(Box<Expr>, Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Less(Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
}

defrel! {
    /// `expr` has the type `ty`, where its variables have the types in `scope`.
    pub fn typed(scope: Vec<Type>, expr: Expr, ty: Type) {
        matche!((expr, ty) {
            (Expr::Num(_), Type::Int) => {},
            (Expr::Truth(_), Type::Bool) => {},
            #[weight(3)]
            (Expr::Var(index), _) => bound(scope, index, ty),
            #[weight(3)]
            (Expr::Lam(body), Type::Fun(from, to)) => typed([from, ..scope], body, to),
            (Expr::App(function, argument), _) => fresh!(|from| {
                typed(scope, function, Type::Fun(from, ty));
                typed(scope, argument, from)
            }),
            (Expr::Add(a, b), Type::Int) => { typed(scope, a, Type::Int); typed(scope, b, Type::Int) },
            (Expr::Less(a, b), Type::Bool) => { typed(scope, a, Type::Int); typed(scope, b, Type::Int) },
            (Expr::If(test, then, otherwise), _) => {
                typed(scope, test, Type::Bool);
                typed(scope, then, ty);
                typed(scope, otherwise, ty)
            },
        })
    }

    fn bound(scope: Vec<Type>, index: u8, ty: Type) {
        matche!(scope {
            [{ty}, .._] => index == 0,
            [_, ..outer] => fresh!(|further| { bound(outer, further, ty); index == further + 1 }),
        })
    }
}

impl Expr {
    /// Itself and all the expressions in it.
    pub fn nodes(&self) -> Vec<&Expr> {
        let children = match self {
            Expr::Num(_) | Expr::Truth(_) | Expr::Var(_) => vec![],
            Expr::Lam(body) => vec![body],
            Expr::App(a, b) | Expr::Add(a, b) | Expr::Less(a, b) => vec![a, b],
            Expr::If(a, b, c) => vec![a, b, c],
        };
        std::iter::once(self).chain(children.into_iter().flat_map(|child| child.nodes())).collect()
    }
}
