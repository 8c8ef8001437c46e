//! The same relations over derived types, with the same order of clauses and goals.
//! The three quine workloads have no twin here: their programs and data must be one type.

use kanren::prelude::*;

#[derive(Logic, Debug)]
pub enum Nat {
    Z,
    S(Box<Nat>),
}

/// The derived drop would recurse a million deep.
impl Drop for Nat {
    fn drop(&mut self) {
        while let Nat::S(inner) = self
            && let Nat::S(next) = &mut **inner
        {
            **inner = std::mem::replace(next, Nat::Z);
        }
    }
}

/// Colour, nation, pet, drink and smoke.
#[derive(Logic, Debug)]
pub struct House(Symbol, Symbol, Symbol, Symbol, Symbol);

#[derive(Logic, Debug)]
pub enum Expr {
    Var(Symbol),
    Fun(Symbol, Box<Expr>),
    Pair(Box<Expr>, Box<Expr>),
    Call(Box<Expr>, Box<Expr>),
}

#[derive(Logic, Debug)]
pub enum Type {
    Base(Symbol),
    Arrow(Box<Type>, Box<Type>),
    Both(Box<Type>, Box<Type>),
}

defrel! {
    pub fn joino<T>(front: Vec<T>, back: Vec<T>, whole: Vec<T>) {
        conde!(
            { front == []; back == whole },
            fresh!(|x, xs, ys| { front == [x, ..xs]; whole == [x, ..ys]; joino(xs, back, ys) }),
        )
    }

    pub fn flipo<T>(items: Vec<T>, flipped: Vec<T>) {
        matche!(items {
            [] => flipped == [],
            [x, ..xs] => fresh!(|ys| { flipo(xs, ys); joino(ys, [x], flipped) }),
        })
    }

    pub fn picko<T>(x: T, items: Vec<T>, others: Vec<T>) {
        conde!(
            items == [x, ..others],
            fresh!(|y, ys, zs| { items == [y, ..ys]; others == [y, ..zs]; picko(x, ys, zs) }),
        )
    }

    pub fn shuffleo<T>(items: Vec<T>, order: Vec<T>) {
        matche!((items, order) {
            ([], []) => {},
            (_, [x, ..xs]) => fresh!(|others| { picko(x, items, others); shuffleo(others, xs) }),
        })
    }

    pub fn tallyo<T>(items: Vec<T>, n: Nat) {
        matche!(items {
            [] => n == Nat::Z,
            [_, ..xs] => fresh!(|m| { tallyo(xs, m); n == Nat::S(m) }),
        })
    }

    fn amongo<T>(x: T, items: Vec<T>) {
        matche!(items { [y, ..ys] => conde!(x == y, amongo(x, ys)) })
    }

    fn lefto<T>(a: T, b: T, row: Vec<T>) {
        matche!(row { [x, y, ..more] => conde!({ a == x; b == y }, lefto(a, b, [y, ..more])) })
    }

    fn besideo<T>(a: T, b: T, row: Vec<T>) {
        conde!(lefto(a, b, row), lefto(b, a, row))
    }

    pub fn houseso(row: Vec<House>) {
        row == [House(_, "norway", _, _, _), _, House(_, _, _, "milk", _), _, _];
        amongo(House("red", "england", _, _, _), row);
        amongo(House(_, "spain", "dog", _, _), row);
        amongo(House("green", _, _, "coffee", _), row);
        amongo(House(_, "ukraine", _, "tea", _), row);
        lefto(House("ivory", _, _, _, _), House("green", _, _, _, _), row);
        amongo(House(_, _, "snails", _, "oldgold"), row);
        amongo(House("yellow", _, _, _, "kools"), row);
        besideo(House(_, _, _, _, "chesterfield"), House(_, _, "fox", _, _), row);
        besideo(House(_, _, _, _, "kools"), House(_, _, "horse", _, _), row);
        amongo(House(_, _, _, "juice", "lucky"), row);
        amongo(House(_, "japan", _, _, "parliament"), row);
        besideo(House(_, "norway", _, _, _), House("blue", _, _, _, _), row);
        amongo(House(_, _, "zebra", _, _), row);
        amongo(House(_, _, _, "water", _), row)
    }

    fn boundo(name: Symbol, scope: Vec<(Symbol, Type)>, ty: Type) {
        matche!(scope {
            [(key, held), ..outer] => {
                conde!({ key == name; held == ty }, { key != name; boundo(name, outer, ty) })
            }
        })
    }

    pub fn typedo(term: Expr, scope: Vec<(Symbol, Type)>, ty: Type) {
        matche!((term, ty) {
            (Expr::Var(name), _) => boundo(name, scope, ty),
            (Expr::Fun(name, body), Type::Arrow(from, to)) => {
                typedo(body, [(name, from), ..scope], to)
            }
            (Expr::Pair(a, b), Type::Both(ta, tb)) => { typedo(a, scope, ta); typedo(b, scope, tb) }
            (Expr::Call(callee, operand), _) => fresh!(|from| {
                typedo(callee, scope, Type::Arrow(from, ty));
                typedo(operand, scope, from)
            }),
        })
    }
}
