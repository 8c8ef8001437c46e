//! Datalog programs, dynamic programming and an access service.

#[expect(dead_code, reason = "only checks are measured")]
#[path = "../../examples/access/service.rs"]
mod service;

use crate::graphs;
use crate::measure::{Sample, Workload, time, values, workload};
use kanren::prelude::*;
use service::{Object, Rule, Service, User};

type Edges = Facts<(u32, u32)>;

struct Program {
    address: Edges,
    assign: Edges,
    load: Edges,
    store: Edges,
}

defrel! {
    #[tabled]
    fn path(edge: &Edges, from: u32, to: u32) {
        conde!(fresh!(|via| { path(edge, from, via); edge(via, to) }), edge(from, to))
    }

    #[tabled]
    fn joined(edge: &Edges, from: u32, to: u32) {
        conde!(fresh!(|via| { joined(edge, from, via); joined(edge, via, to) }), edge(from, to))
    }

    #[tabled]
    fn points(program: &Program, from: u32, to: u32) {
        conde!(
            program.address(from, to),
            fresh!(|source| { points(program, source, to); program.assign(from, source) }),
            fresh!(|pointer, cell| {
                program.load(from, pointer);
                points(program, pointer, cell);
                points(program, cell, to)
            }),
            fresh!(|pointer, source| {
                program.store(pointer, source);
                points(program, pointer, from);
                points(program, source, to)
            }),
        )
    }

    #[tabled]
    fn cousins(parent: &Edges, left: u32, right: u32) {
        conde!(
            fresh!(|shared| { parent(left, shared); parent(right, shared) }),
            fresh!(|aunt, uncle| { parent(left, aunt); cousins(parent, aunt, uncle); parent(right, uncle) }),
        )
    }

    #[tabled(min)]
    fn distance(road: &Facts<(u32, u32, u32)>, to: u32) -> u32 {
        conde!({ to == 0; 0 }, fresh!(|via| distance(road, via) + road(via, to)))
    }

    #[tabled(min)]
    fn edits(from: Vec<u32>, to: Vec<u32>) -> u32 {
        matche!((from, to) {
            ([], []) => 0,
            ([same, ..left], [same, ..right]) => edits(left, right),
            ([_, ..left], _) => edits(left, to) + 1,
            (_, [_, ..right]) => edits(from, right) + 1,
        })
    }

    #[tabled]
    fn edits_by_aggregate(from: Vec<u32>, to: Vec<u32>) -> u32 {
        min!(|count| count == matche!((from, to) {
            ([], []) => 0,
            ([same, ..left], [same, ..right]) => edits_by_aggregate(left, right),
            ([_, ..left], _) => edits_by_aggregate(left, to) + 1,
            (_, [_, ..right]) => edits_by_aggregate(from, right) + 1,
        }))
    }
}

pub const WORKLOADS: &[Workload] = &[
    workload("datalog/closure", 1000, |size| {
        let edge = &graphs::ring(size as u32).collect();
        values(1, || run!(|from, to| path(edge, from, to)))
    }),
    workload("datalog/joined", 300, |size| {
        let edge = &graphs::ring(size as u32).collect();
        values(1, || run!(|from, to| joined(edge, from, to)))
    }),
    workload("datalog/points", 50_000, |size| {
        let [address, assign, load, store] = graphs::statements(size as u32).map(Edges::from_iter);
        let program = &Program { address, assign, load, store };
        values(1, || run!(|from, to| points(program, from, to)))
    }),
    workload("datalog/cousins", 1500, |size| {
        let parent = &graphs::parents(size as u32).collect();
        values(1, || run!(|left, right| cousins(parent, left, right)))
    }),
    workload("datalog/distance", 100_000, |size| {
        let road = &graphs::roads(size as u32).collect();
        values(1, || run!(|to, length| distance(road, to, length)))
    }),
    workload("edits/min", 1000, |size| {
        let [from, to] = words(size);
        values(1, || run!(|count| edits(from, to, count)))
    }),
    workload("edits/aggregate", 1000, |size| {
        let [from, to] = words(size);
        values(1, || run!(|count| edits_by_aggregate(from, to, count)))
    }),
    workload("access/first", TUPLES, |size| checks(size, 0, false)),
    workload("access/repeated", TUPLES, |size| checks(size, 1, false)),
    workload("access/updated", TUPLES, |size| checks(size, 1, true)),
    workload("access/look-up", TUPLES, look_ups),
];

/// Two lists of four letters.
fn words(size: usize) -> [Vec<u32>; 2] {
    [5, 7]
        .map(|seed| (0..size as u32).map(|place| (place * place / seed + place / 3) % 4).collect())
}

const TUPLES: usize = 1_000_000;
/// The checks or look-ups in each workload, all different.
const CHECKS: usize = 10_000;

fn object(kind: &str, number: usize) -> Object {
    Object { kind: kind.into(), id: number.to_string() }
}

fn scattered(number: usize, count: usize) -> usize {
    number.wrapping_mul(2_654_435_761) % count
}

/// Half the tuples put users in groups, which form trees of three levels. The others put documents
/// in a tree of folders, and let a group view each folder and a user edit each document.
fn tuple(size: usize, number: usize) -> (Object, Symbol, User) {
    let [users, groups, folders, documents] = [10, 50, 50, 5].map(|part| size / part);
    let members = |group| User::Set(object("group", group), "member".into());
    let user = User::One(object("user", scattered(number, users)));
    let item = number / 50;
    let document = object("doc", (item * 10 + number % 10) % documents);
    match number % 50 {
        0 if !item.is_multiple_of(13) => (
            object("group", item - item % 13 + (item % 13 - 1) / 3),
            "member".into(),
            members(item),
        ),
        1 if item > 0 => {
            (object("folder", item), "parent".into(), User::One(object("folder", (item - 1) / 12)))
        }
        2 => (object("folder", item), "viewer".into(), members(scattered(item, groups) / 13 * 13)),
        10..20 => {
            (document, "parent".into(), User::One(object("folder", scattered(number, folders))))
        }
        20..30 => (document, "editor".into(), user),
        _ => (object("group", item), "member".into(), user),
    }
}

fn service(size: usize) -> Service {
    let direct_or = |other| Rule::Or(Box::new(Rule::Direct), Box::new(other));
    let inherited = || Rule::Via("parent".into(), "viewer".into());
    let viewer = Rule::Or(Box::new(Rule::Same("editor".into())), Box::new(inherited()));
    let rules = [
        ("group", "member", Rule::Direct),
        ("folder", "viewer", direct_or(inherited())),
        ("doc", "editor", Rule::Direct),
        ("doc", "viewer", direct_or(viewer)),
    ];
    let service = Service::new(1 << 30);
    service.change(|store| {
        store
            .rules
            .extend(rules.map(|(kind, relation, rule)| (kind.into(), relation.into(), rule)));
        store.tuples.extend((0..size).map(|number| tuple(size, number)));
    });
    service
}

/// Times checks that have been made `earlier` times, each after a change if it `is_updated`. The
/// answers are those that are allowed.
fn checks(size: usize, earlier: usize, is_updated: bool) -> Sample {
    let service = service(size);
    let viewer = "viewer".into();
    let check = |(document, _, user): &(Object, Symbol, User)| {
        service.check(document, viewer, user).expect("no limit is reached").then_some(())
    };
    // Every other user is the document's editor.
    let question = |number: usize| {
        let editor = scattered(number, size / 50) * 50 + 20;
        (tuple(size, editor).0, viewer, tuple(size, editor + number % 2 * 11).2)
    };
    let questions: Vec<_> = (0..CHECKS).map(question).collect();
    // The first builds the indexes.
    check(&question(CHECKS));
    (0..earlier).for_each(|_| questions.iter().for_each(|question| _ = check(question)));
    let ask = |(number, question)| {
        if is_updated {
            let snapshot = service.snapshot();
            service.change(|store| {
                store.tuples.insert((object("new", number), viewer, User::Everyone(viewer)))
            });
            drop(snapshot);
        }
        check(question)
    };
    time(1, || questions.iter().enumerate().filter_map(ask).collect())
}

/// Queries for whole tuples of the same table.
fn look_ups(size: usize) -> Sample {
    let store = &*service(size).snapshot();
    let tuples: Vec<_> = (0..CHECKS).map(|number| tuple(size, scattered(number, size))).collect();
    let find = |(object, relation, user): &(Object, Symbol, User)| {
        run!(|| store.tuples(object, relation, user)).holds().ok()?.then_some(())
    };
    find(&tuple(size, 7));
    time(1, || tuples.iter().filter_map(find).collect())
}
