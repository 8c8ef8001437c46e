//! The built-in operators of RFML, which the code that `rfml!` writes calls.

use crate::goal::{fail, numbero};
use crate::{Sexp, conda, conde, defrel, fails, matche, project, sexp};

/// An integer if `number` is the square of one.
fn square_root(number: &Sexp) -> Option<Sexp> {
    match *number {
        Sexp::Integer(square @ 0..) if square.isqrt().pow(2) == square => {
            Some(square.isqrt().into())
        }
        Sexp::Integer(square @ 0..) => Some((square as f64).sqrt().into()),
        Sexp::Float(square @ 0.0..) => Some(square.sqrt().into()),
        _ => None,
    }
}

defrel! {
    /// Nothing is known of `term`. No term of RFML is `#f`.
    fn is_unknown(term: Sexp) {
        fails!(fails!(term == sexp!(#f)))
    }

    /// The value of a built-in operator. None has a value while `operator` is unknown.
    pub fn built_in(operator: Sexp, arguments: Sexp) -> Sexp {
        fails!(is_unknown(operator));
        matche!((operator, arguments) {
            (sexp!(|".="|), sexp!((,same ,same))) => same,
            (sexp!(tup), _) => arguments,
            (sexp!(cns), sexp!((,head ,tail))) => sexp!((,head . ,tail)),
            (sexp!(+), sexp!(())) => sexp!(0),
            (sexp!(*), sexp!(())) => sexp!(1),
            (sexp!(-), sexp!((,x))) => -x,
            (sexp!(+), sexp!((,x . ,more))) | (sexp!(*), sexp!((,x . ,more))) => fold(operator, x, more),
            (sexp!(/), sexp!((,x . ,more))) => fold(operator, x, more),
            (sexp!(-), sexp!((,x ,y . ,more))) => fold(operator, x - y, more),
            (sexp!(|"1+"|), sexp!((,x))) => x + sexp!(1),
            (sexp!(|"1-"|), sexp!((,x))) => x - sexp!(1),
            (sexp!(sqrt), sexp!((,x))) => project!(|x| matche!({ square_root(&x) } { Some(root) => root })),
            (sexp!(var), sexp!((,x))) => { is_unknown(x); sexp!(true) }
            (sexp!(nonvar), sexp!((,x))) => conda!(is_unknown(x) => fail(), _ => sexp!(true)),
            (_, sexp!((,x ,y))) => { compare(operator, x, y); sexp!(true) }
        })
    }

    fn fold(operator: Sexp, so_far: Sexp, operands: Sexp) -> Sexp {
        matche!((operator, operands) {
            (_, sexp!(())) => { numbero(so_far); so_far }
            (sexp!(+), sexp!((,x . ,more))) => fold(operator, so_far + x, more),
            (sexp!(-), sexp!((,x . ,more))) => fold(operator, so_far - x, more),
            (sexp!(*), sexp!((,x . ,more))) => fold(operator, so_far * x, more),
            (sexp!(/), sexp!((,x . ,more))) => fold(operator, so_far / x, more),
        })
    }

    fn compare(operator: Sexp, x: Sexp, y: Sexp) {
        matche!(operator {
            sexp!(<) | sexp!(|"string<"|) => x < y,
            sexp!(>) | sexp!(|"string>"|) => x > y,
            sexp!(|"<="|) => x <= y,
            sexp!(|">="|) => x >= y,
            sexp!(=) => { x <= y; y <= x }
            sexp!(|"/="|) => conde!(x < y, y < x),
        })
    }
}
