//! A tour of kanren: `cargo run --release --example tour`.

use kanren::Error;
use kanren::prelude::*;

fn main() -> Result<(), Error> {
    lists::show()?;
    types::show()?;
    houses::show()?;
    quines::show()
}

/// One definition of append joins lists, takes them apart, and makes them up.
mod lists {
    use super::*;

    defrel! {
        /// `whole` is `front` followed by `back`.
        fn appendo<T>(front: Vec<T>, back: Vec<T>, whole: Vec<T>) {
            conde!(
                { front == []; back == whole },
                fresh!(|x, xs, ys| {
                    front == [x, ..xs];
                    whole == [x, ..ys];
                    appendo(xs, back, ys)
                }),
            )
        }
    }

    pub fn show() -> Result<(), Error> {
        println!("Append, in every direction");
        println!("  [1, 2] + [3] = ?    {:?}", run!(|whole| appendo([1, 2], [3], whole)).to_vec()?);
        println!(
            "  ? + [3] = [1, 2, 3] {:?}",
            run!(|front| appendo(front, [3], [1, 2, 3])).to_vec()?
        );
        println!("  ? + ? = [1, 2]      {:?}", run!(|a, b| appendo(a, b, [1, 2])).to_vec()?);
        for answer in run!(3, |list: Vec<i32>| appendo(_, [7], list)) {
            println!("  ends in 7:          {}", answer?);
        }
        Ok(())
    }
}

/// One typing relation infers the type of a term, and writes a term for a type.
mod types {
    use super::*;

    #[derive(Logic)]
    enum Expr {
        Var(Symbol),
        Lambda(Symbol, Box<Expr>),
        Apply(Box<Expr>, Box<Expr>),
    }

    #[derive(Logic)]
    enum Type {
        Named(Symbol),
        Arrow(Box<Type>, Box<Type>),
    }

    use Expr::{Apply, Lambda, Var};
    use Type::{Arrow, Named};

    defrel! {
        /// The innermost binding of `name` in `scope` has the type `ty`.
        fn lookup(name: Symbol, scope: Vec<(Symbol, Type)>, ty: Type) {
            matche!(scope {
                [({name}, {ty}), ..] => {},
                [(other, _), ..outer] => { other != name; lookup(name, outer, ty) }
            })
        }

        fn has_type(scope: Vec<(Symbol, Type)>, expr: Expr, ty: Type) {
            matche!((expr, ty) {
                (Var(name), _) => lookup(name, scope, ty),
                (Lambda(name, body), Arrow(from, to)) => has_type([(name, from), ..scope], body, to),
                (Apply(function, argument), _) => fresh!(|from| {
                    has_type(scope, function, Arrow(from, ty));
                    has_type(scope, argument, from)
                }),
            })
        }
    }

    pub fn show() -> Result<(), Error> {
        println!("\nThe type of |f| |x| f(f(x))");
        let inferred = run!(|ty| {
            has_type([], Lambda("f", Lambda("x", Apply(Var("f"), Apply(Var("f"), Var("x"))))), ty)
        });
        for answer in inferred {
            println!("  {}", answer?);
        }

        println!("\nA term of type A -> (A -> B) -> B");
        let synthesised = run!(1, |expr| {
            expr == Lambda("a", Lambda("f", _));
            has_type([], expr, Arrow(Named("A"), Arrow(Arrow(Named("A"), Named("B")), Named("B"))))
        });
        for answer in synthesised {
            println!("  {}", answer?);
        }
        Ok(())
    }
}

/// Five houses stand in a row, and fourteen clues say who owns the zebra.
mod houses {
    use super::*;

    #[derive(Logic)]
    struct House {
        colour: Symbol,
        nation: Symbol,
        pet: Symbol,
        drink: Symbol,
        smoke: Symbol,
    }

    defrel! {
        fn among<T>(x: T, row: Vec<T>) {
            matche!(row { [{x}, ..] => {}, [_, ..rest] => among(x, rest) })
        }

        fn left_of<T>(left: T, right: T, row: Vec<T>) {
            matche!(row { [{left}, {right}, ..] => {}, [_, ..rest] => left_of(left, right, rest) })
        }

        fn beside<T>(a: T, b: T, row: Vec<T>) {
            conde!(left_of(a, b, row), left_of(b, a, row))
        }

        fn street(row: Vec<House>) {
            row == [House { nation: "Norwegian", .. }, _, House { drink: "milk", .. }, _, _];
            among(House { nation: "Englishman", colour: "red", .. }, row);
            among(House { nation: "Spaniard", pet: "dog", .. }, row);
            among(House { colour: "green", drink: "coffee", .. }, row);
            among(House { nation: "Ukrainian", drink: "tea", .. }, row);
            left_of(House { colour: "ivory", .. }, House { colour: "green", .. }, row);
            among(House { smoke: "Old Gold", pet: "snails", .. }, row);
            among(House { smoke: "Kools", colour: "yellow", .. }, row);
            beside(House { smoke: "Chesterfield", .. }, House { pet: "fox", .. }, row);
            beside(House { smoke: "Kools", .. }, House { pet: "horse", .. }, row);
            among(House { smoke: "Lucky Strike", drink: "juice", .. }, row);
            among(House { nation: "Japanese", smoke: "Parliament", .. }, row);
            beside(House { nation: "Norwegian", .. }, House { colour: "blue", .. }, row);
            among(House { pet: "zebra", .. }, row);
            among(House { drink: "water", .. }, row)
        }
    }

    pub fn show() -> Result<(), Error> {
        println!("\nThe five houses");
        for row in run!(|row| street(row)).values() {
            for House { colour, nation, pet, drink, smoke } in row? {
                println!("  {colour:<7} {nation:<11} {pet:<7} {drink:<7} {smoke}");
            }
        }
        Ok(())
    }
}

/// An interpreter for a small Scheme, asked for a program that evaluates to itself.
mod quines {
    use super::*;

    type Scope = Vec<(Sexp, Sexp)>;

    defrel! {
        fn bound(name: Sexp, scope: Scope, value: Sexp) {
            matche!(scope {
                [({name}, {value}), ..] => {},
                [(other, _), ..outer] => { other != name; bound(name, outer, value) }
            })
        }

        fn unbound(name: Sexp, scope: Scope) {
            matche!(scope {
                [] => {},
                [(other, _), ..outer] => { other != name; unbound(name, outer) }
            })
        }

        fn eval(form: Sexp, scope: Scope, value: Sexp) {
            matche!(form {
                sexp!((quote ,{value})) => unbound(sexp!(quote), scope),
                sexp!((list . ,forms)) => { unbound(sexp!(list), scope); eval_each(forms, scope, value) }
                _ => { symbolo(form); bound(form, scope, value) }
                sexp!(((lambda (,name) ,body) ,operand)) => fresh!(|argument| {
                    symbolo(name);
                    unbound(sexp!(lambda), scope);
                    eval(operand, scope, argument);
                    eval(body, [(name, argument), ..scope], value)
                }),
            })
        }

        fn eval_each(forms: Sexp, scope: Scope, values: Sexp) {
            matche!((forms, values) {
                (sexp!(()), sexp!(())) => {},
                (sexp!((,form . ,other_forms)), sexp!((,value . ,other_values))) => {
                    eval(form, scope, value);
                    eval_each(other_forms, scope, other_values)
                }
            })
        }
    }

    pub fn show() -> Result<(), Error> {
        println!("\nA quine");
        for answer in run!(1, |program| eval(program, [], program)) {
            println!("  {}", answer?);
        }
        Ok(())
    }
}
