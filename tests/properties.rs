//! Seeded random programs, run on the engine and on the reference interpreter.

mod model;

use kanren::{Answer, Error};
use model::operators::Operators;
use model::program::{Features, Program};
use model::{engine, reference};
use std::fmt::Write;

const EVERYTHING: Features = Features { committed_choice: true, recursion: true };
const PURE_AND_FINITE: Features = Features { committed_choice: false, recursion: false };

fn expected(program: &Program) -> Option<reference::Expected> {
    reference::run(program, 12, 80)
}

#[test]
fn run_time_goals_give_the_reference_answers_in_order() {
    let mut answers = 0;
    for seed in 0..3000 {
        let program = Program::random(seed, EVERYTHING);
        let Some(expected) = expected(&program) else { continue };
        let query = engine::query(&program).max_steps(100_000);
        let found = query.take(expected.answers.len() + usize::from(expected.is_complete));
        let found: Vec<_> = found.map(|answer| answer.unwrap().term().to_string()).collect();
        assert_eq!(found, expected.answers, "seed {seed}:\n{program}");
        answers += found.len();
    }
    assert!(answers > 10_000, "the programs are too dull: {answers} answers");
}

#[test]
fn operators_on_streams_give_the_engines_answers_in_order() {
    let mut answers = 0;
    for seed in 0..600 {
        let program = Program::random(seed, EVERYTHING);
        let Some(expected) = expected(&program) else { continue };
        let wanted = expected.answers.len() + usize::from(expected.is_complete);
        let found = |operators| -> Vec<String> {
            let query = engine::query_with(&program, operators).max_steps(10_000_000);
            query.take(wanted).map(|answer| answer.unwrap().to_string()).collect()
        };
        let own = found(None);
        for operators in [Operators::Provided, Operators::ByLayers] {
            assert_eq!(found(Some(operators)), own, "{operators:?}, seed {seed}:\n{program}");
        }
        answers += own.len();
    }
    assert!(answers > 2000, "the programs are too dull: {answers} answers");
}

#[test]
fn compiled_relations_give_the_reference_answers_in_order() {
    let mut source = String::from("#![allow(warnings)]\n");
    let mut main = String::new();
    let cases = (10_000..).filter_map(|seed| {
        let program = Program::random(seed, EVERYTHING);
        Some((seed, expected(&program).filter(|expected| expected.answers.len() > 2)?, program))
    });
    for (seed, reference::Expected { answers, is_complete }, program) in cases.take(60) {
        let wanted = answers.len() + usize::from(is_complete);
        writeln!(source, "mod seed{seed} {{ use kanren::prelude::*;\n{program}}}").unwrap();
        let found = format!("seed{seed}::query().max_steps(100_000).take({wanted})");
        let found =
            format!("{found}.map(|answer| answer.unwrap().term().to_string()).collect::<Vec<_>>()");
        writeln!(main, "assert_eq!({found}, {answers:?}, \"seed {seed}\");").unwrap();
    }
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("random_programs.rs");
    std::fs::write(&path, format!("{source}fn main() {{\n{main}}}")).unwrap();
    trybuild::TestCases::new().pass(path);
}

#[test]
fn reordering_pure_goals_keeps_the_answers_and_their_constraints() {
    let sorted_answers = |program: &Program| {
        let mut answers: Vec<_> =
            engine::query(program).map(|answer| answer.unwrap().to_string()).collect();
        answers.sort();
        answers
    };
    let mut constrained = 0;
    for seed in 0..3000 {
        let program = Program::random(seed, PURE_AND_FINITE);
        if expected(&program).is_none() {
            continue;
        }
        let answers = sorted_answers(&program);
        assert_eq!(sorted_answers(&program.shuffled(seed)), answers, "seed {seed}:\n{program}");
        constrained += answers.iter().filter(|answer| answer.contains(" where ")).count();
    }
    assert!(constrained > 1000, "the programs are too dull: {constrained} constrained answers");
}

#[test]
fn complete_strategies_give_the_same_multiset() {
    fn sorted<T>(answers: impl IntoIterator<Item = Result<Answer<T>, Error>>) -> Vec<String> {
        let mut answers: Vec<_> = answers.into_iter().map(|a| a.unwrap().to_string()).collect();
        answers.sort();
        answers
    }
    let mut count = 0;
    for seed in 0..1500 {
        let program = Program::random(seed, Features { committed_choice: false, recursion: true });
        if !expected(&program).is_some_and(|expected| expected.is_complete) {
            continue;
        }
        let query = || engine::query(&program);
        let answers = sorted(query());
        let shards = query().shards(4).unwrap();
        let others = [
            ("depth-first", sorted(query().depth_first())),
            ("breadth-first", sorted(query().breadth_first())),
            ("bounded", sorted(query().depth_bounded(1000))),
            ("deepening", sorted(query().iterative_deepening())),
            ("best-first", sorted(query().best_first(|answer| answer.to_string().len()))),
            ("shards", sorted(shards.iter().flat_map(|path| query().within(path)))),
            ("traced", sorted(query().trace(&[], |_| {}))),
            #[cfg(feature = "parallel")]
            ("parallel", sorted(kanren::parallel::all(query).unwrap().into_iter().map(Ok))),
        ];
        for (strategy, found) in others {
            assert_eq!(found, answers, "{strategy}, seed {seed}:\n{program}");
        }
        count += answers.len();
    }
    assert!(count > 1000, "the programs are too dull: {count} answers");
}
