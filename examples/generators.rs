//! Test data from the relations that check it.
//!
//! A type checker, run backwards at random, gives well-typed programs, and the invariant of
//! red-black trees gives such trees. The programs then find a fault in an evaluator, and proptest
//! shrinks the one that shows it, by way of others that are all well typed.

#[path = "generators/evaluator.rs"]
mod evaluator;
#[path = "generators/terms.rs"]
mod terms;
#[path = "generators/trees.rs"]
mod trees;

use evaluator::Scoping;
use kanren::prelude::*;
use kanren::testing::answers;
use proptest::prop_assert_eq;
use proptest::test_runner::{Config, RngAlgorithm, TestError, TestRng, TestRunner};
use std::cell::OnceCell;
use terms::{Type, typed};
use trees::red_black;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("Programs that give a number:");
    for program in run!(4, |program| typed([], program, Type::Int)).random(1, 6..=10).values() {
        let program = program?;
        println!("  {program:?} gives {:?}", evaluator::run(&program, Scoping::Lexical));
    }

    println!("Red-black trees:");
    for tree in run!(3, |tree| red_black(tree, 100)).random(1, 7..=11).values() {
        let tree = tree?;
        println!("  {:?} in {tree:?}", tree.keys());
    }

    let programs = answers(20..=50, || run!(|program| typed([], program, Type::Int)));
    let config = Config { failure_persistence: None, ..Config::default() };
    let random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let first = OnceCell::new();
    let outcome = TestRunner::new_with_rng(config, random).run(&programs, |program| {
        let expected = evaluator::run(&program, Scoping::Lexical);
        let found = evaluator::run(&program, Scoping::Dynamic);
        if found != expected {
            first.get_or_init(|| program.nodes().len());
        }
        prop_assert_eq!(found, expected);
        Ok(())
    });
    let (Err(TestError::Fail(_, program)), Some(nodes)) = (outcome, first.get()) else {
        return Err("no program has shown the fault".into());
    };
    println!("A program of {nodes} nodes shows the fault, and shrinks to:");
    println!("  {program:?}");
    for (verb, scoping) in [("should give", Scoping::Lexical), ("gives", Scoping::Dynamic)] {
        println!("  It {verb} {:?}", evaluator::run(&program, scoping));
    }
    Ok(())
}
