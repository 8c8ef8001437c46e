//! One relation under each search strategy, and under one written here.

use kanren::lists::lengtho;
use kanren::prelude::*;
use kanren::{Error, Node, Outcome, View};

defrel! {
    /// `moves` leads from `from` to `goal`, where a move adds one or doubles. Nothing stops a path that
    /// has gone past the goal, so depth-first search never comes back from one.
    fn reach(from: u64, goal: u64, moves: Vec<char>) {
        matche!(moves {
            [] => from == goal,
            ['*', ..rest] => reach(from * 2, goal, rest),
            ['+', ..rest] => reach(from + 1, goal, rest),
        })
    }
}

fn query() -> Query<'static, Vec<char>> {
    run!(|moves| reach(1, 21, moves)).max_steps(200_000)
}

/// The number of moves that a partial answer has made.
fn length(moves: &Answer<Vec<char>>) -> usize {
    match moves.term().view() {
        View::List { items, .. } => items.len(),
        _ => 0,
    }
}

/// Limited discrepancy search: first the paths that leave the first clause least often.
fn fewest_detours<T: Logic>(root: Node<'_, T>) -> Result<Option<Answer<T>>, Error> {
    let mut open = vec![root];
    let cost = |node: &Node<'_, T>| node.path().iter().sum::<usize>() + node.depth();
    while let Some(best) = (0..open.len()).min_by_key(|&index| cost(&open[index])) {
        match open.swap_remove(best).expand()? {
            Outcome::Failed => {}
            Outcome::Solved(answer) => return Ok(Some(answer)),
            Outcome::Split(alternatives) => open.extend(alternatives),
        }
    }
    Ok(None)
}

fn show(strategy: &str, found: Option<Result<Answer<Vec<char>>, Error>>) {
    match found.map(|answer| answer?.value()) {
        Some(Ok(moves)) => println!("{strategy:>20}: {}", String::from_iter(moves)),
        Some(Err(error)) => println!("{strategy:>20}: {error}"),
        None => println!("{strategy:>20}: no answer"),
    }
}

fn main() -> Result<(), Error> {
    println!("From 1 to 21 by adding one (+) and doubling (*).");
    show("interleaving", query().next());
    show("depth-first", query().depth_first().next());
    show("breadth-first", query().breadth_first().next());
    show("to depth 3", query().depth_bounded(3).next());
    show("to depth 8", query().depth_bounded(8).next());
    show("iterative deepening", query().iterative_deepening().next());
    show("best-first", query().best_first(length).next());
    // Branch and bound goes depth-first, so it needs a first answer within reach.
    let short = run!(|moves| fresh!(|n| {
        n <= 12;
        lengtho(moves, n);
        reach(1, 21, moves)
    }));
    show("branch and bound", short.minimising(length).last());
    show("fewest detours", fewest_detours(query().into_node()?).transpose());
    Ok(())
}
