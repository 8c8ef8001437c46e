//! Random programs that mix the language's features, run in every way and compared with brute force.
//!
//! `MIXED_SEED` is the first seed and `MIXED_COUNT` the number of programs, so
//! `MIXED_SEED=17 MIXED_COUNT=1 cargo test --test mixed` repeats one.
//!
//! A new form of goal takes a variant of `program::Goal`, a row of `generator::forms::GOALS`, and an arm in
//! each of `Oracle::holds` and `engine::build`. A new strategy takes a row of `runs::STRATEGIES`.

mod census;
mod engine;
mod generator;
#[path = "../model/operators.rs"]
mod operators;
mod oracle;
mod program;
mod rules;
mod runs;
mod scope;
mod source;
mod stored;
mod value;

use fastrand::Rng;
use runs::{Fault, Symptom};
use std::collections::BTreeSet;

const DEFAULT_COUNT: u64 = 500;
/// Fewer programs than this say little about the generator.
const FAIR_SAMPLE: usize = 500;
/// Longer programs take most of the time, and are hard to read when they fail.
const LONGEST_SOURCE: usize = 1000;
const EXAMPLES_PER_SYMPTOM: usize = 3;

struct Trial {
    seed: u64,
    source: String,
    /// Those in its source, and the situations that it meets when it runs.
    forms: BTreeSet<&'static str>,
    expected: BTreeSet<program::Row>,
    verdict: runs::Verdict,
}

#[test]
fn every_way_of_running_agrees_with_brute_force() {
    let first = setting("MIXED_SEED", 0);
    let count = setting("MIXED_COUNT", DEFAULT_COUNT);
    let trials = on_every_core(first..first + count);
    let mut complaints = failures(&trials);
    if trials.len() >= FAIR_SAMPLE {
        complaints.extend(weaknesses(&trials));
    }
    assert!(complaints.is_empty(), "\n{}", complaints.join("\n"));
}

fn setting(name: &str, default: u64) -> u64 {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{name} must be a number"));
    std::env::var(name).map_or(default, parse)
}

fn on_every_core(seeds: std::ops::Range<u64>) -> Vec<Trial> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut trials: Vec<Trial> = std::thread::scope(|scope| {
        let start = |core| {
            let share = seeds.clone().skip(core).step_by(cores);
            scope.spawn(|| share.map(trial).collect::<Vec<_>>())
        };
        let workers: Vec<_> = (0..cores).map(start).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    trials.sort_by_key(|trial| trial.seed);
    trials
}

fn trial(seed: u64) -> Trial {
    let rng = &mut Rng::with_seed(seed);
    loop {
        let generator::Generated { program, subject, mut forms } = generator::generate(rng);
        let source = program.to_string();
        if source.len() > LONGEST_SOURCE {
            continue;
        }
        // A goal that always holds, or never does, would hide most mistakes in its parts.
        if !oracle::is_selective(&program, &subject) && rng.u8(..16) > 0 {
            continue;
        }
        let expected = oracle::answers(&program);
        // A program without answers can show only a false one, so few of those are kept.
        if !expected.is_empty() || rng.u8(..8) == 0 {
            let verdict = runs::check(&program, &expected, rng);
            if verdict.faults.is_empty() && program.has_tables() {
                forms.extend(census::situations(&program));
            }
            let source = program.facts_source() + &source;
            return Trial { seed, source, forms, expected, verdict };
        }
    }
}

/// One report for each symptom, so that a common fault does not hide a rare one.
fn failures(trials: &[Trial]) -> Vec<String> {
    let faults = trials.iter().flat_map(|trial| &trial.verdict.faults);
    let symptoms: BTreeSet<_> = faults.map(|fault| fault.symptom).collect();
    symptoms.into_iter().map(|symptom| report(symptom, trials)).collect()
}

/// The seeds of all the programs with the symptom, and the shortest of them in full.
fn report(symptom: Symptom, trials: &[Trial]) -> String {
    let shows_it = |fault: &&Fault| fault.symptom == symptom;
    let mut failed: Vec<_> =
        trials.iter().filter(|trial| trial.verdict.faults.iter().any(|f| shows_it(&f))).collect();
    let seeds: Vec<_> = failed.iter().map(|trial| trial.seed).collect();
    failed.sort_by_key(|trial| trial.source.len());
    let describe = |Trial { seed, source, expected, verdict, .. }: &Trial| {
        let faults: Vec<_> = verdict.faults.iter().filter(shows_it).collect();
        let runs: Vec<_> = faults.iter().map(|f| format!("{} {}", f.strategy, f.mode)).collect();
        let first = format!("{symptom:?} under {}: {}", runs[0], faults[0].detail);
        let all = format!("in {} of {} runs: {}", runs.len(), verdict.runs, runs.join(", "));
        format!("\nseed {seed}\n{source}\nexpected {expected:?}\n{first}\n{all}\n")
    };
    let examples: String = failed.into_iter().take(EXAMPLES_PER_SYMPTOM).map(describe).collect();
    format!("== {symptom:?} in {} of {} programs: {seeds:?}\n{examples}", seeds.len(), trials.len())
}

/// The ways in which agreement would have been too easy.
fn weaknesses(trials: &[Trial]) -> Vec<String> {
    let total = |measure: fn(&Trial) -> usize| trials.iter().map(measure).sum::<usize>();
    let runs = total(|trial| trial.verdict.runs);
    let excused = total(|trial| trial.verdict.excused);
    let answers = total(|trial| trial.expected.len());
    println!("{} programs, {answers} answers, {runs} runs, {excused} excused", trials.len());

    let mut weaknesses = Vec::new();
    if excused * 100 > runs * 3 {
        weaknesses.push(format!("{excused} of {runs} runs were undecided or met a limit"));
    }
    if answers < 3 * trials.len() {
        weaknesses.push(format!("{} programs have only {answers} answers", trials.len()));
    }
    let uses = |form: &str| {
        trials.iter().filter(|t| t.forms.contains(form) && !t.expected.is_empty()).count()
    };
    for form in generator::form_names().filter(|form| uses(form) * 200 < trials.len()) {
        weaknesses.push(format!("too few programs with answers use {form}"));
    }
    for situation in census::SITUATIONS {
        println!("{} programs with answers meet {situation}", uses(situation));
        if uses(situation) * 100 < trials.len() {
            weaknesses.push(format!("too few programs with answers meet {situation}"));
        }
    }
    weaknesses
}
