//! One grammar of arithmetic that parses, prints, and says what is wrong with a text.

use kanren::grammar;
use kanren::prelude::*;
use kanren::text::parseo;

#[derive(Logic, Clone, Debug, PartialEq)]
enum Expr {
    Number(u32),
    Negate(Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Subtract(Box<Expr>, Box<Expr>),
    Multiply(Box<Expr>, Box<Expr>),
    Divide(Box<Expr>, Box<Expr>),
}

grammar! {
    type Token = char;

    fn expression() -> Expr { spaces() e: sum() => e }

    // A rule may start with itself, which is what makes these operators group to the left.
    fn sum() -> Expr {
        | a: sum() "+" spaces() b: product() => Expr::Add(a, b)
        | a: sum() "-" spaces() b: product() => Expr::Subtract(a, b)
        | product()
    }

    fn product() -> Expr {
        | a: product() "*" spaces() b: factor() => Expr::Multiply(a, b)
        | a: product() "/" spaces() b: factor() => Expr::Divide(a, b)
        | factor()
    }

    fn factor() -> Expr {
        | digits: digit()+ spaces() => Expr::Number(parseo(digits))
        | "-" spaces() e: factor() => Expr::Negate(e)
        | "(" e: expression() ")" spaces() => e
    }

    #[expected = "a digit"]
    fn digit() -> char { '0'..='9' }

    #[expected = "a space"]
    fn spaces() { ' '* }
}

fn main() -> Result<(), kanren::Error> {
    for text in ["1 - 2 - 3", "1 - (2 - 3)", "((1 + 2)) * -(3) / (4 * 5)"] {
        let tree = grammar::parse(expression, text)?;
        let printed = grammar::print(expression, &tree)?.unwrap_or_default();
        println!("{text}\n  is {tree:?}\n  and prints as {}", String::from_iter(printed));
    }
    for text in ["2 * (3 + 4", "2 +\n* 3"] {
        if let Err(error) = grammar::parse(expression, text) {
            println!("{text:?}\n  {error}");
        }
    }
    Ok(())
}
