//! Every way of running a program, and what each must give.

use crate::engine;
use crate::program::{Program, Row};
use fastrand::Rng;
use kanren::__private::collect_eagerly;
use kanren::{Answer, Error, Query, SharedTables};
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

type Strategy = for<'p> fn(Query<'p, Row>) -> Query<'p, Row>;

const STRATEGIES: &[(&str, Strategy)] = &[
    ("interleaving", |query| query.interleaving()),
    ("depth_first", |query| query.depth_first()),
    ("breadth_first", |query| query.breadth_first()),
    ("iterative_deepening", |query| query.iterative_deepening()),
    ("depth_bounded", |query| query.depth_bounded(100)),
    ("best_first", |query| query.best_first(|partial| partial.to_string().len())),
    ("reordering", |query| query.reordering()),
    ("reordering, depth_first", |query| query.reordering().depth_first()),
    ("reordering, breadth_first", |query| query.reordering().breadth_first()),
];

#[derive(PartialEq)]
enum Order {
    AsPlainly,
    Any,
}

type Mode = fn(&Run) -> Vec<Item>;

/// The ways to run a strategy other than plainly.
const MODES: &[(&str, Order, Mode)] = &[
    ("resumed", Order::AsPlainly, resumed),
    ("traced", Order::AsPlainly, |run| drain(run.query().trace(&[], |_| {}))),
    ("with statistics", Order::AsPlainly, |run| drain(run.query().with_statistics())),
    ("collected", Order::Any, collected),
    ("sharded", Order::Any, sharded),
    #[cfg(feature = "parallel")]
    ("parallel", Order::Any, |run| match kanren::parallel::all(|| run.query()) {
        Ok(answers) => answers.into_iter().map(Ok).map(Item::from).collect(),
        Err(error) => vec![Item::from(Err(error))],
    }),
];

/// The ways to run with shared tables, none of which may change a stated order. Each takes a few runs, so
/// a strategy has only some of them for one program.
const SHARING: &[(&str, Mode)] = &[
    ("with the tables of other strategies", |run| drain(run.query().share_tables(run.common))),
    ("again with its own tables", again),
    ("resumed with room for few tables", |run| {
        resume(run.query().share_tables(run.cramped), run.stride)
    }),
    ("with the most general tables", after_general_calls),
    ("with the tables of earlier facts", after_earlier_facts),
];
const SHARING_PER_STRATEGY: usize = 2;
const AMPLE_BYTES: usize = 1 << 20;

pub const MAX_STEPS: u64 = 10_000;
/// Ends a query that gives errors for ever without taking a step.
const MAX_ITEMS: usize = 100_000;

#[derive(Default)]
pub struct Verdict {
    pub runs: usize,
    /// The runs that met `Undecided` or a limit, and so were allowed to miss answers.
    pub excused: usize,
    pub faults: Vec<Fault>,
}

/// A run that went wrong.
pub struct Fault {
    pub strategy: &'static str,
    pub mode: &'static str,
    pub symptom: Symptom,
    pub detail: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symptom {
    FalseAnswer,
    MissingAnswers,
    Breakdown,
    ChangedOrder,
    ChangedRepeats,
}

pub fn check(program: &Program, expected: &BTreeSet<Row>, rng: &mut Rng) -> Verdict {
    let mut verdict = Verdict::default();
    let mut by_default = None;
    let common = &SharedTables::new(AMPLE_BYTES);
    let cramped = &SharedTables::new(rng.usize(..3000));
    let mut sharing = SHARING.iter().cycle().skip(rng.usize(..SHARING.len()));
    for &(strategy_name, strategy) in STRATEGIES {
        // Only many shards cut deep, and each repeats the work above its cut.
        let shards = if rng.u8(..6) == 0 { 24 } else { rng.usize(2..=4) };
        let (stride, reorders) = (rng.u64(1..=7), strategy_name == "reordering");
        let run = Run { program, strategy, reorders, stride, shards, common, cramped };
        let mut record = |mode, items: &[Item], disorder: Option<(Symptom, String)>| {
            verdict.runs += 1;
            verdict.excused += usize::from(items.iter().any(Item::is_excuse));
            if let Some((symptom, detail)) = wrong_answers(items, expected).or(disorder) {
                verdict.faults.push(Fault { strategy: strategy_name, mode, symptom, detail });
            }
        };
        let plain = run.without_panic(|run| drain(run.query()));
        let repeats = counted(&plain);
        let by_default = by_default.get_or_insert_with(|| repeats.clone());
        let change = reorders.then(|| wrong_repeats(&repeats, by_default));
        record("plainly", &plain, change.flatten());
        for (name, order, mode) in MODES {
            let items = run.without_panic(*mode);
            let disorder = (*order == Order::AsPlainly).then(|| wrong_order(&items, &plain));
            record(name, &items, disorder.flatten());
        }
        let count = if program.has_tables() { SHARING_PER_STRATEGY } else { 0 };
        for (name, mode) in sharing.by_ref().take(count) {
            let items = run.without_panic(*mode);
            record(name, &items, run.change_by_sharing(&items, &plain));
        }
    }
    check_draws(program, expected, rng.clone().u64(..), &mut verdict);
    verdict
}

/// A random search need not give every answer, but ends only if there is none.
fn check_draws(program: &Program, expected: &BTreeSet<Row>, seed: u64, verdict: &mut Verdict) {
    const DRAWS: usize = 12;
    let query = || engine::query(program).random(seed, 0..=100);
    let draw = |query, stride| {
        catch_unwind(AssertUnwindSafe(|| resume_until(query, stride, DRAWS)))
            .unwrap_or_else(|_| vec![Item::Breakdown("panic".to_owned())])
    };
    let plain = draw(query(), MAX_STEPS);
    let others = [
        ("resumed", draw(query(), 1 + seed % 7)),
        ("traced", draw(query().trace(&[], |_| {}), MAX_STEPS)),
    ];
    let wrong = wrong_answers(&plain, expected)
        .filter(|(symptom, _)| *symptom != Symptom::MissingAnswers || plain.len() < DRAWS);
    verdict.runs += 1;
    verdict.excused += usize::from(plain.iter().any(Item::is_excuse));
    let changes = others.iter().map(|(mode, items)| (*mode, wrong_order(items, &plain)));
    for (mode, fault) in changes.chain([("plainly", wrong)]) {
        if let Some((symptom, detail)) = fault {
            verdict.faults.push(Fault { strategy: "random", mode, symptom, detail });
        }
    }
}

fn wrong_answers(items: &[Item], expected: &BTreeSet<Row>) -> Option<(Symptom, String)> {
    let mut found = BTreeSet::new();
    for item in items {
        match item {
            Item::Answer(row) if expected.contains(row) => _ = found.insert(row.clone()),
            Item::Answer(row) => return Some((Symptom::FalseAnswer, format!("{row:?}"))),
            Item::Breakdown(message) => return Some((Symptom::Breakdown, message.clone())),
            Item::Undecided | Item::Limit => {}
        }
    }
    let missing: Vec<_> = expected.difference(&found).collect();
    let is_complete = missing.is_empty() || items.iter().any(Item::is_excuse);
    (!is_complete).then(|| (Symptom::MissingAnswers, format!("{missing:?}")))
}

/// The answers in rising order, with their repeats, if the run gave nothing else.
fn counted(items: &[Item]) -> Option<Vec<Row>> {
    let row = |item: &Item| if let Item::Answer(row) = item { Some(row.clone()) } else { None };
    let mut rows: Vec<Row> = items.iter().map(row).collect::<Option<_>>()?;
    rows.sort();
    Some(rows)
}

fn wrong_repeats(
    rows: &Option<Vec<Row>>,
    by_default: &Option<Vec<Row>>,
) -> Option<(Symptom, String)> {
    let (rows, by_default) = rows.as_ref().zip(by_default.as_ref())?;
    (rows != by_default)
        .then(|| (Symptom::ChangedRepeats, format!("{rows:?}, but by default {by_default:?}")))
}

/// A run that met a limit is compared as far as it came.
fn wrong_order(items: &[Item], plain: &[Item]) -> Option<(Symptom, String)> {
    let limit = |items: &[Item]| items.iter().position(|item| *item == Item::Limit);
    let length = [limit(items), limit(plain)].into_iter().flatten().min().unwrap_or(usize::MAX);
    let is_same = items.iter().take(length).eq(plain.iter().take(length));
    (!is_same).then(|| (Symptom::ChangedOrder, format!("{items:?}, but plainly {plain:?}")))
}

#[derive(Debug, PartialEq)]
enum Item {
    Answer(Row),
    Undecided,
    Limit,
    /// A panic, or an error that no generated program should meet.
    Breakdown(String),
}

impl Item {
    fn is_excuse(&self) -> bool {
        matches!(self, Item::Undecided | Item::Limit)
    }
}

impl From<Result<Answer<Row>, Error>> for Item {
    fn from(item: Result<Answer<Row>, Error>) -> Item {
        match item.and_then(|answer| answer.value()) {
            Ok(row) => Item::Answer(row),
            Err(Error::Undecided { .. }) => Item::Undecided,
            Err(Error::StepLimit { .. } | Error::DepthLimit { .. }) => Item::Limit,
            Err(error) => Item::Breakdown(format!("{error:?}")),
        }
    }
}

struct Run<'p> {
    program: &'p Program,
    strategy: Strategy,
    reorders: bool,
    stride: u64,
    shards: usize,
    /// These two serve every strategy.
    common: &'p SharedTables,
    cramped: &'p SharedTables,
}

impl Run<'_> {
    fn query(&self) -> Query<'_, Row> {
        (self.strategy)(engine::query(self.program)).max_steps(MAX_STEPS)
    }

    /// Reordering states no order, and the work of filling a table can change the one that it has.
    fn change_by_sharing(&self, items: &[Item], before: &[Item]) -> Option<(Symptom, String)> {
        match self.reorders {
            true => wrong_repeats(&counted(items), &counted(before)),
            false => wrong_order(items, before),
        }
    }

    fn without_panic(&self, mode: Mode) -> Vec<Item> {
        catch_unwind(AssertUnwindSafe(|| mode(self)))
            .unwrap_or_else(|_| vec![Item::Breakdown("panic".to_owned())])
    }
}

fn drain(query: Query<'_, Row>) -> Vec<Item> {
    resume(query, MAX_STEPS)
}

fn resumed(run: &Run) -> Vec<Item> {
    resume(run.query(), run.stride)
}

/// The query's items, with its limit raised by `stride` whenever it is reached.
fn resume(query: Query<'_, Row>, stride: u64) -> Vec<Item> {
    resume_until(query, stride, usize::MAX)
}

fn resume_until(query: Query<'_, Row>, stride: u64, count: usize) -> Vec<Item> {
    let mut limit = stride;
    let mut query = query.max_steps(limit);
    let mut items = Vec::new();
    while items.len() < count
        && let Some(item) = query.next()
    {
        match item {
            Err(Error::StepLimit { .. }) if limit < MAX_STEPS => {
                limit += stride;
                query = query.max_steps(limit);
            }
            _ if items.len() == MAX_ITEMS => {
                return vec![Item::Breakdown("endless items".to_owned())];
            }
            item => items.push(Item::from(item)),
        }
    }
    items
}

/// Garbage is collected after every step, which must change nothing.
fn collected(run: &Run) -> Vec<Item> {
    let program = &Program { has_litter: true, ..run.program.clone() };
    let run = Run { program, ..*run };
    let plain = drain(run.query());
    let items = drain(collect_eagerly(run.query()));
    match wrong_order(&items, &plain) {
        Some((_, detail)) => vec![Item::Breakdown(detail)],
        None => items,
    }
}

/// A path must mean the same under every strategy, so the default one cuts the shards.
fn sharded(run: &Run) -> Vec<Item> {
    match engine::query(run.program).max_steps(MAX_STEPS).shards(run.shards) {
        Ok(paths) => paths.iter().flat_map(|path| drain(run.query().within(path))).collect(),
        Err(error) => vec![Item::from(Err(error))],
    }
}

fn again(run: &Run) -> Vec<Item> {
    let tables = &SharedTables::new(AMPLE_BYTES);
    let [first, second] = [(); 2].map(|()| drain(run.query().share_tables(tables)));
    match run.change_by_sharing(&second, &first) {
        Some(_) => vec![Item::Breakdown(format!("first {first:?}, then {second:?}"))],
        None => second,
    }
}

/// Every call is then an instance of a complete table, where plainly most have their own.
fn after_general_calls(run: &Run) -> Vec<Item> {
    let tables = &SharedTables::new(AMPLE_BYTES);
    for number in run.program.tabled_relations() {
        drain((run.strategy)(engine::general_query(run.program, number)).share_tables(tables));
    }
    drain(run.query().share_tables(tables))
}

fn after_earlier_facts(run: &Run) -> Vec<Item> {
    let tables = &SharedTables::new(AMPLE_BYTES);
    let Program { pairs, nested, .. } = run.program;
    let earlier =
        Program { pairs: pairs.rewound(), nested: nested.rewound(), ..run.program.clone() };
    drain((run.strategy)(engine::query(&earlier)).share_tables(tables));
    drain(run.query().share_tables(tables))
}
