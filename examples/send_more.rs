//! SEND + MORE = MONEY, where each letter is a different digit.

use kanren::fd;
use kanren::lists::all_ino;
use kanren::prelude::*;

/// The digits of S, E, N, D, M, O, R and Y.
pub fn solutions() -> Query<'static, Vec<i32>> {
    run!(|letters| fresh!(|s, e, n, d, m, o, r, y| {
        letters == [s, e, n, d, m, o, r, y];
        all_ino(letters, 0, 9);
        fd::all_different(letters);
        s != 0;
        m != 0;
        1000 * s + 100 * e + 10 * n + d + 1000 * m + 100 * o + 10 * r + e
            == 10000 * m + 1000 * o + 100 * n + 10 * e + y;
        fd::label(letters)
    }))
    .depth_first()
}

fn main() -> Result<(), kanren::Error> {
    let solutions = solutions().to_vec()?;
    for digits in &solutions {
        let digit = |letter| digits["SENDMORY".find(letter).unwrap_or_default()].to_string();
        let [send, more, money] =
            ["SEND", "MORE", "MONEY"].map(|word| word.chars().map(digit).collect::<String>());
        println!("{send} + {more} = {money}");
    }
    println!("Solutions: {}", solutions.len());
    Ok(())
}
