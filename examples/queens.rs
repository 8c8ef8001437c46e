//! Places n queens so that none attacks another: `cargo run --release --example queens -- 8`.

use kanren::fd::{self, ValueOrder, VariableOrder};
use kanren::lists::{all_ino, lengtho};
use kanren::prelude::*;

defrel! {
    fn peaceful(queens: Vec<i32>) {
        matche!(queens { [] => {}, [queen, ..later] => { spares(queen, later, 1); peaceful(later) } })
    }

    /// `queen` attacks none of `later`, the first of which is `distance` rows away.
    fn spares(queen: i32, later: Vec<i32>, distance: i32) {
        matche!(later {
            [] => {},
            [other, ..rest] => {
                queen != other;
                queen + distance != other;
                queen - distance != other;
                spares(queen, rest, distance + 1)
            }
        })
    }
}

/// The column of the queen in each row.
pub fn placements(size: u8) -> Query<'static, Vec<i32>> {
    run!(|queens| {
        lengtho(queens, { usize::from(size) });
        all_ino(queens, 1, { i32::from(size) });
        peaceful(queens);
        fd::label_with(queens, { VariableOrder::FirstFail }, { ValueOrder::Ascending })
    })
    .depth_first()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let size: u8 = match std::env::args().nth(1) {
        Some(text) => {
            text.parse().map_err(|_| format!("the size must be from 0 to 255, not `{text}`"))?
        }
        None => 8,
    };
    for column in placements(size).first()?.unwrap_or_default() {
        let squares = (1..=i32::from(size)).map(|at| if at == column { " Q" } else { " ." });
        println!("{}", String::from_iter(squares));
    }
    let count = placements(size).try_fold(0u64, |count, answer| answer.map(|_| count + 1))?;
    println!("{size} queens can be placed in {count} ways.");
    Ok(())
}
