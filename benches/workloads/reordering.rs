//! What reordering costs: relations in their best order by default, and then reordered from that
//! order and from the opposite one.

use crate::measure::{Sample, Workload, values, workload};
use kanren::prelude::*;

mod best {
    use kanren::prelude::*;

    defrel! {
        fn append(a: Vec<u32>, b: Vec<u32>, c: Vec<u32>) {
            conde!({ a == []; b == c }, fresh!(|x, t, u| { a == [x, ..t]; c == [x, ..u]; append(t, b, u) }))
        }

        pub fn reverse(l: Vec<u32>, r: Vec<u32>) {
            conde!({ l == []; r == [] }, fresh!(|x, t, u| { l == [x, ..t]; reverse(t, u); append(u, [x], r) }))
        }

        fn insert(x: u32, l: Vec<u32>, out: Vec<u32>) {
            conde!(
                { l == []; out == [x] },
                fresh!(|y| { l == [y, .._]; out == [x, ..l]; x <= y }),
                fresh!(|y, t, u| { l == [y, ..t]; out == [y, ..u]; y < x; insert(x, t, u) }),
            )
        }

        pub fn sort(l: Vec<u32>, out: Vec<u32>) {
            conde!({ l == []; out == [] }, fresh!(|x, t, u| { l == [x, ..t]; sort(t, u); insert(x, u, out) }))
        }
    }
}

mod opposite {
    use kanren::prelude::*;

    defrel! {
        fn append(a: Vec<u32>, b: Vec<u32>, c: Vec<u32>) {
            conde!({ b == c; a == [] }, fresh!(|x, t, u| { append(t, b, u); c == [x, ..u]; a == [x, ..t] }))
        }

        pub fn reverse(l: Vec<u32>, r: Vec<u32>) {
            conde!({ r == []; l == [] }, fresh!(|x, t, u| { append(u, [x], r); reverse(t, u); l == [x, ..t] }))
        }

        fn insert(x: u32, l: Vec<u32>, out: Vec<u32>) {
            conde!(
                { out == [x]; l == [] },
                fresh!(|y| { x <= y; out == [x, ..l]; l == [y, .._] }),
                fresh!(|y, t, u| { insert(x, t, u); y < x; out == [y, ..u]; l == [y, ..t] }),
            )
        }

        pub fn sort(l: Vec<u32>, out: Vec<u32>) {
            conde!({ out == []; l == [] }, fresh!(|x, t, u| { insert(x, u, out); sort(t, u); l == [x, ..t] }))
        }
    }
}

fn on_falling(size: usize, query: impl Fn(&Vec<u32>) -> Query<'_, Vec<u32>>) -> Sample {
    let items = Vec::from_iter((0..size as u32).rev());
    values(1, || query(&items))
}

pub const WORKLOADS: &[Workload] = &[
    workload("order/reverse", 500, |size| on_falling(size, |l| run!(|q| best::reverse(l, q)))),
    workload("order/reverse-reordered", 500, |size| {
        on_falling(size, |l| run!(|q| best::reverse(l, q)).reordering())
    }),
    workload("order/reverse-opposite", 500, |size| {
        on_falling(size, |l| run!(|q| opposite::reverse(l, q)).reordering())
    }),
    workload("order/reverse-backwards", 500, |size| {
        on_falling(size, |l| run!(|q| best::reverse(q, l)).reordering())
    }),
    workload("order/sort", 500, |size| on_falling(size, |l| run!(|q| best::sort(l, q)))),
    workload("order/sort-reordered", 500, |size| {
        on_falling(size, |l| run!(|q| best::sort(l, q)).reordering())
    }),
    workload("order/sort-opposite", 500, |size| {
        on_falling(size, |l| run!(|q| opposite::sort(l, q)).reordering())
    }),
];
