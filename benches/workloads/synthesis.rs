//! An interpreter for a small Lisp with `letrec`, run backwards to fill a hole in `append`.
//!
//! An environment is a list of `(name plain value)` and `(name recursive parameters body)`.

use kanren::prelude::*;

defrel! {
    fn eval(expression: Sexp, env: Sexp, value: Sexp) {
        matche!(expression {
            sexp!((quote ,{value})) => { absento(sexp!(closure), value); unbound(sexp!(quote), env) }
            _ => { symbolo(expression); lookup(expression, env, value) }
            sexp!((,name . ,operands)) => fresh!(|function| {
                symbolo(name);
                lookup(name, env, function);
                call(function, operands, env, value)
            }),
            sexp!((cons ,a ,d)) => fresh!(|head, tail| {
                value == sexp!((,head . ,tail));
                unbound(sexp!(cons), env);
                eval(a, env, head);
                eval(d, env, tail)
            }),
            sexp!((car ,pair)) => {
                value != sexp!(closure);
                unbound(sexp!(car), env);
                eval(pair, env, sexp!((,value . ,_)))
            }
            sexp!((cdr ,pair)) => fresh!(|head| {
                head != sexp!(closure);
                unbound(sexp!(cdr), env);
                eval(pair, env, sexp!((,head . ,value)))
            }),
            sexp!((null? ,list)) => fresh!(|items| {
                conde!({ items == sexp!(()); value == sexp!(#t) }, { items != sexp!(()); value == sexp!(#f) });
                unbound(sexp!(null?), env);
                eval(list, env, items)
            }),
            sexp!((if ,test ,yes ,no)) => fresh!(|truth| {
                unbound(sexp!(if), env);
                eval(test, env, truth);
                conde!({ truth != sexp!(#f); eval(yes, env, value) }, { truth == sexp!(#f); eval(no, env, value) })
            }),
            sexp!((lambda ,parameters ,body)) => {
                value == sexp!((closure ,parameters ,body ,env));
                unbound(sexp!(lambda), env)
            }
            sexp!(((,form . ,parts) . ,operands)) => fresh!(|function| {
                eval(sexp!((,form . ,parts)), env, function);
                call(function, operands, env, value)
            }),
            sexp!((letrec ((,name (lambda ,parameters ,body))) ,rest)) => {
                symbolo(name);
                unbound(sexp!(letrec), env);
                eval(rest, sexp!(((,name recursive ,parameters ,body) . ,env)), value)
            }
        })
    }

    fn call(function: Sexp, operands: Sexp, env: Sexp, value: Sexp) {
        fresh!(|parameters, body, outer, inner| {
            function == sexp!((closure ,parameters ,body ,outer));
            bind(parameters, operands, env, outer, inner);
            eval(body, inner, value)
        })
    }

    /// `inner` is `outer` with each parameter bound to the value of its operand in `env`.
    fn bind(parameters: Sexp, operands: Sexp, env: Sexp, outer: Sexp, inner: Sexp) {
        matche!((parameters, operands) {
            (sexp!(()), sexp!(())) => inner == outer,
            (sexp!((,name . ,names)), sexp!((,operand . ,rest))) => fresh!(|value| {
                symbolo(name);
                eval(operand, env, value);
                bind(names, rest, env, sexp!(((,name plain ,value) . ,outer)), inner)
            }),
        })
    }

    fn lookup(name: Sexp, env: Sexp, value: Sexp) {
        matche!(env {
            sexp!(((,{name} plain ,{value}) . ,_)) => {},
            sexp!(((,{name} recursive ,parameters ,body) . ,_)) => value == sexp!((closure ,parameters ,body ,env)),
            sexp!(((,other . ,_) . ,outer)) => { other != name; lookup(name, outer, value) }
        })
    }

    fn unbound(name: Sexp, env: Sexp) {
        matche!(env { sexp!(()) => {}, sexp!(((,other . ,_) . ,outer)) => { other != name; unbound(name, outer) } })
    }

    /// With `hole` in its definition, `append` turns `front` and `back` into `whole`.
    fn example(hole: Sexp, front: Sexp, back: Sexp, whole: Sexp) {
        eval(
            sexp!((letrec ((append (lambda (l s) (if (null? l) s (cons (car l) ,hole)))))
                (append (quote ,front) (quote ,back)))),
            sexp!(()),
            whole,
        )
    }
}

/// The first expression that makes the examples come out right without quoting their data.
pub fn holes() -> Query<'static, Sexp> {
    run!(1, |hole| {
        absento(sexp!(quote), hole);
        example(hole, sexp!((a)), sexp!((b)), sexp!((a b)));
        example(hole, sexp!((c d)), sexp!((e f)), sexp!((c d e f)));
        example(hole, sexp!((g h i)), sexp!((j)), sexp!((g h i j)))
    })
}
