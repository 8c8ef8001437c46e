//! The nine workloads over `Sexp`, as a Scheme miniKanren runs them.
//! The order of clauses and of goals is part of each workload.

use kanren::prelude::*;

defrel! {
    pub fn joino(front: Sexp, back: Sexp, whole: Sexp) {
        conde!(
            { front == sexp!(()); back == whole },
            fresh!(|x, xs, ys| {
                front == sexp!((,x . ,xs));
                whole == sexp!((,x . ,ys));
                joino(xs, back, ys)
            }),
        )
    }

    pub fn flipo(items: Sexp, flipped: Sexp) {
        conde!(
            { items == sexp!(()); flipped == sexp!(()) },
            fresh!(|x, xs, ys| {
                items == sexp!((,x . ,xs));
                flipo(xs, ys);
                joino(ys, sexp!((,x)), flipped)
            }),
        )
    }

    fn picko(x: Sexp, items: Sexp, others: Sexp) {
        conde!(
            items == sexp!((,x . ,others)),
            fresh!(|y, ys, zs| {
                items == sexp!((,y . ,ys));
                others == sexp!((,y . ,zs));
                picko(x, ys, zs)
            }),
        )
    }

    pub fn shuffleo(items: Sexp, order: Sexp) {
        conde!(
            { items == sexp!(()); order == sexp!(()) },
            fresh!(|x, others, xs| {
                order == sexp!((,x . ,xs));
                picko(x, items, others);
                shuffleo(others, xs)
            }),
        )
    }

    pub fn tallyo(items: Sexp, n: Sexp) {
        conde!(
            { items == sexp!(()); n == sexp!(z) },
            fresh!(|xs, m| {
                items == sexp!((,_ . ,xs));
                tallyo(xs, m);
                n == sexp!((s ,m))
            }),
        )
    }

    fn amongo(x: Sexp, items: Sexp) {
        fresh!(|y, ys| {
            items == sexp!((,y . ,ys));
            conde!(x == y, amongo(x, ys))
        })
    }

    fn lefto(a: Sexp, b: Sexp, row: Sexp) {
        fresh!(|x, y, more| {
            row == sexp!((,x ,y . ,more));
            conde!({ a == x; b == y }, lefto(a, b, sexp!((,y . ,more))))
        })
    }

    fn besideo(a: Sexp, b: Sexp, row: Sexp) {
        conde!(lefto(a, b, row), lefto(b, a, row))
    }

    pub fn houseso(row: Sexp) {
        row == sexp!(((,_ norway ,_ ,_ ,_) ,_ (,_ ,_ ,_ milk ,_) ,_ ,_));
        amongo(sexp!((red england ,_ ,_ ,_)), row);
        amongo(sexp!((,_ spain dog ,_ ,_)), row);
        amongo(sexp!((green ,_ ,_ coffee ,_)), row);
        amongo(sexp!((,_ ukraine ,_ tea ,_)), row);
        lefto(sexp!((ivory ,_ ,_ ,_ ,_)), sexp!((green ,_ ,_ ,_ ,_)), row);
        amongo(sexp!((,_ ,_ snails ,_ oldgold)), row);
        amongo(sexp!((yellow ,_ ,_ ,_ kools)), row);
        besideo(sexp!((,_ ,_ ,_ ,_ chesterfield)), sexp!((,_ ,_ fox ,_ ,_)), row);
        besideo(sexp!((,_ ,_ ,_ ,_ kools)), sexp!((,_ ,_ horse ,_ ,_)), row);
        amongo(sexp!((,_ ,_ ,_ juice lucky)), row);
        amongo(sexp!((,_ japan ,_ ,_ parliament)), row);
        besideo(sexp!((,_ norway ,_ ,_ ,_)), sexp!((blue ,_ ,_ ,_ ,_)), row);
        amongo(sexp!((,_ ,_ zebra ,_ ,_)), row);
        amongo(sexp!((,_ ,_ ,_ water ,_)), row)
    }

    fn boundo(name: Sexp, scope: Sexp, value: Sexp) {
        fresh!(|key, held, outer| {
            scope == sexp!(((,key . ,held) . ,outer));
            conde!({ key == name; held == value }, { key != name; boundo(name, outer, value) })
        })
    }

    fn unboundo(name: Sexp, scope: Sexp) {
        conde!(
            scope == sexp!(()),
            fresh!(|key, outer| {
                scope == sexp!(((,key . ,_) . ,outer));
                key != name;
                unboundo(name, outer)
            }),
        )
    }

    pub fn meanso(form: Sexp, scope: Sexp, value: Sexp) {
        conde!(
            {
                form == sexp!((quote ,value));
                absento(sexp!(proc), value);
                unboundo(sexp!(quote), scope)
            },
            fresh!(|forms| {
                form == sexp!((list . ,forms));
                absento(sexp!(proc), forms);
                unboundo(sexp!(list), scope);
                all_meanso(forms, scope, value)
            }),
            { symbolo(form); boundo(form, scope, value) },
            fresh!(|callee, operand, name, body, saved, argument| {
                form == sexp!((,callee ,operand));
                meanso(callee, scope, sexp!((proc ,name ,body ,saved)));
                meanso(operand, scope, argument);
                meanso(body, sexp!(((,name . ,argument) . ,saved)), value)
            }),
            fresh!(|name, body| {
                form == sexp!((lambda (,name) ,body));
                value == sexp!((proc ,name ,body ,scope));
                symbolo(name);
                unboundo(sexp!(lambda), scope)
            }),
        )
    }

    fn all_meanso(forms: Sexp, scope: Sexp, values: Sexp) {
        conde!(
            { forms == sexp!(()); values == sexp!(()) },
            fresh!(|f, fs, v, vs| {
                forms == sexp!((,f . ,fs));
                values == sexp!((,v . ,vs));
                meanso(f, scope, v);
                all_meanso(fs, scope, vs)
            }),
        )
    }

    pub fn typedo(term: Sexp, scope: Sexp, ty: Sexp) {
        conde!(
            { symbolo(term); boundo(term, scope, ty) },
            fresh!(|name, body, from, to| {
                term == sexp!((fun ,name ,body));
                ty == sexp!((arrow ,from ,to));
                symbolo(name);
                typedo(body, sexp!(((,name . ,from) . ,scope)), to)
            }),
            fresh!(|a, b, ta, tb| {
                term == sexp!((pair ,a ,b));
                ty == sexp!((both ,ta ,tb));
                typedo(a, scope, ta);
                typedo(b, scope, tb)
            }),
            fresh!(|callee, operand, from| {
                term == sexp!((call ,callee ,operand));
                typedo(callee, scope, sexp!((arrow ,from ,ty)));
                typedo(operand, scope, from)
            }),
        )
    }
}
