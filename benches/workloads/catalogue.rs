//! The nine classic workloads, under each representation and strategy.

use crate::measure::{Sample, Workload, answers, time, values, workload};
use crate::typed::{self, Type};
use crate::untyped;
use kanren::prelude::*;

fn upto(size: usize) -> Vec<i32> {
    (0..size as i32).collect()
}

fn sexp_upto(size: usize) -> Sexp {
    upto(size).into_iter().collect()
}

pub const WORKLOADS: &[Workload] = &[
    workload("sexp/reverse", 500, |size| {
        let items = sexp_upto(size);
        answers(1, || run!(|q| untyped::flipo(items, q)))
    }),
    workload("sexp/splits", 2000, |size| {
        let items = sexp_upto(size);
        answers(1, || run!(|x, y| untyped::joino(x, y, items)))
    }),
    workload("sexp/permutations", 9, |size| {
        let items = sexp_upto(size);
        answers(1, || run!(|q| untyped::shuffleo(items, q)))
    }),
    workload("sexp/pending", 10_000, |size| {
        let items = sexp_upto(size);
        answers(1, || run!(|q| untyped::tallyo(items, q)))
    }),
    workload("sexp/houses", 100, |times| answers(times, || run!(|q| untyped::houseso(q)))),
    workload("sexp/quines", 100, |count| {
        answers(1, || run!(count, |q| untyped::meanso(q, sexp!(()), q)))
    }),
    workload("sexp/twines", 15, |count| {
        answers(1, || {
            run!(count, |p, q| {
                p != q;
                untyped::meanso(p, sexp!(()), q);
                untyped::meanso(q, sexp!(()), p)
            })
        })
    }),
    workload("sexp/thrines", 2, |count| {
        answers(1, || {
            run!(count, |p, q, r| {
                p != q;
                q != r;
                r != p;
                untyped::meanso(p, sexp!(()), q);
                untyped::meanso(q, sexp!(()), r);
                untyped::meanso(r, sexp!(()), p)
            })
        })
    }),
    workload("sexp/inhabit", 1000, |count| {
        let compose = sexp!((arrow (arrow a b) (arrow (arrow b c) (arrow a c))));
        answers(1, || run!(count, |q| untyped::typedo(q, sexp!(()), compose)))
    }),
    workload("typed/reverse", 500, |size| {
        let items = upto(size);
        values(1, || run!(|q| typed::flipo(items, q)))
    }),
    workload("typed/splits", 2000, |size| {
        let items = upto(size);
        values(1, || run!(|x, y| typed::joino(x, y, items)))
    }),
    workload("typed/permutations", 9, |size| {
        let items = upto(size);
        values(1, || run!(|q| typed::shuffleo(items, q)))
    }),
    workload("typed/pending", 10_000, pending),
    workload("typed/houses", 100, |times| values(times, || run!(|q| typed::houseso(q)))),
    workload("typed/inhabit", 1000, |count| {
        answers(1, || {
            run!(count, |q| fresh!(|a, b, c| {
                (a, b, c) == (Type::Base("a"), Type::Base("b"), Type::Base("c"));
                typed::typedo(
                    q,
                    [],
                    Type::Arrow(
                        Type::Arrow(a, b),
                        Type::Arrow(Type::Arrow(b, c), Type::Arrow(a, c)),
                    ),
                )
            }))
        })
    }),
    // These repeat, because GNU Prolog's clock counts whole milliseconds.
    workload("depth-first/reverse", 500, |size| {
        let items = upto(size);
        values(100, || run!(|q| typed::flipo(items, q)).depth_first())
    }),
    workload("depth-first/splits", 2000, |size| {
        let items = upto(size);
        values(3, || run!(|x, y| typed::joino(x, y, items)).depth_first())
    }),
    workload("depth-first/permutations", 9, |size| {
        let items = upto(size);
        values(1, || run!(|q| typed::shuffleo(items, q)).depth_first())
    }),
    workload("depth-first/pending", 10_000, |size| {
        let items = upto(size);
        answers(300, || run!(|q| typed::tallyo(items, q)).depth_first())
    }),
    workload("depth-first/houses", 100, |times| {
        values(times, || run!(|q| typed::houseso(q)).depth_first())
    }),
    workload("trivial", 1_000_000, |times| {
        time(times, || Vec::from_iter(run!(|q: i32| q == 1).holds().ok().map(drop)))
    }),
    workload("scaling/pending", 10_000, pending),
    workload("scaling/pending", 100_000, pending),
    workload("scaling/pending", 1_000_000, pending),
    workload("scaling/append", 10_000, append),
    workload("scaling/append", 100_000, append),
    workload("scaling/append", 1_000_000, append),
];

fn pending(size: usize) -> Sample {
    let items = upto(size);
    answers(1, || run!(|q| typed::tallyo(items, q)))
}

fn append(size: usize) -> Sample {
    let items = upto(size);
    values(1, || run!(|q| typed::joino(items, [0], q)))
}
