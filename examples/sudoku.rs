//! Solves Arto Inkala's sudoku of 2012, and shows that it has one solution.

use kanren::fd::{self, ValueOrder, VariableOrder};
use kanren::higher_order::{all_ofo, mapo};
use kanren::prelude::*;

/// The grid, row by row.
pub const PUZZLE: &str =
    "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..";

defrel! {
    fn cell(clue: Option<u8>, digit: u8) {
        matche!(clue { Some({digit}) => {}, None => digit in 1..=9 })
    }

    /// The cells of `grid` at `places`, which are in rising order from `at`.
    fn cells(grid: Vec<u8>, at: usize, places: Vec<usize>) -> Vec<u8> {
        matche!((grid, places) {
            (_, []) => [],
            ([digit, ..rest], [{at}, ..later]) => [digit, ..cells(rest, at + 1, later)],
            ([_, ..rest], [place, ..]) => { at < place; cells(rest, at + 1, places) }
        })
    }
}

/// The places of each row, column and box.
fn units() -> Vec<Vec<usize>> {
    let kinds: [fn(usize) -> usize; 3] = [|at| at / 9, |at| at % 9, |at| at / 27 * 3 + at % 9 / 3];
    let unit =
        |kind: fn(usize) -> usize, number| (0..81).filter(|&at| kind(at) == number).collect();
    kinds.into_iter().flat_map(|kind| (0..9).map(move |number| unit(kind, number))).collect()
}

/// Every way to fill `puzzle`.
pub fn solutions(puzzle: &str) -> Query<'static, Vec<u8>> {
    let clues: Vec<_> = puzzle.bytes().map(|byte| byte.checked_sub(b'0')).collect();
    run!(|grid| {
        mapo(cell, clues, grid);
        all_ofo(|unit| fd::all_different(cells(grid, 0, unit)), { units() });
        fd::label_with(grid, { VariableOrder::FirstFail }, { ValueOrder::Ascending })
    })
    .depth_first()
}

fn draw(grid: &[u8]) {
    let rule = "+-------+-------+-------+";
    for band in grid.chunks(27) {
        println!("{rule}");
        for row in band.chunks(9) {
            let thirds =
                row.chunks(3).map(|third| format!("| {} {} {} ", third[0], third[1], third[2]));
            println!("{}|", String::from_iter(thirds));
        }
    }
    println!("{rule}");
}

fn main() -> Result<(), kanren::Error> {
    let grids = solutions(PUZZLE).to_vec()?;
    grids.iter().for_each(|grid| draw(grid));
    println!("Solutions: {}", grids.len());
    Ok(())
}
