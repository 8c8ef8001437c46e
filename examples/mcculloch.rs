//! Two puzzles of Smullyan's, each solved by asking a machine for a number that gives itself.

use kanren::lists::{appendo, lengtho, reverseo};
use kanren::prelude::*;

defrel! {
    /// McCulloch's machine: 2X gives X, and if X gives Y then 3X gives Y2Y.
    fn machine(number: Vec<u8>) -> Vec<u8> {
        matche!(number {
            [2, ..x] => x,
            [3, ..x] => fresh!(|y| { y == machine(x); appendo(y, [2, ..y]) }),
        })
    }

    /// The Monte Carlo lock: 2X2 gives X, and if X gives Y then 6X gives 2Y, 4X gives Y reversed,
    /// and 5X gives YY.
    fn lock(number: Vec<u8>) -> Vec<u8> {
        matche!(number {
            [2, ..rest] => fresh!(|x| { appendo(x, [2], rest); x }),
            [6, ..x] => [2, ..lock(x)],
            [4, ..x] => reverseo(lock(x)),
            [5, ..x] => fresh!(|y| { y == lock(x); appendo(y, y) }),
        })
    }
}

/// The combinations that open the lock, the shortest first.
pub fn combinations() -> Query<'static, Vec<u8>> {
    run!(|number| {
        lengtho(number, _);
        lock(number) == number
    })
    .depth_first()
}

fn digits(number: &[u8]) -> String {
    number.iter().map(u8::to_string).collect()
}

fn main() -> Result<(), kanren::Error> {
    for number in run!(1, |number| machine(number) == number).values() {
        println!("McCulloch's machine turns {} into itself.", digits(&number?));
    }
    for number in combinations().values().take(2) {
        println!("{} opens the Monte Carlo lock.", digits(&number?));
    }
    Ok(())
}
