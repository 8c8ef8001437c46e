//! Four weeks of shifts for twelve people, with cover, rest, and even shares of nights and days off.

use kanren::fd;
use kanren::higher_order::{all_ofo, mapo};
use kanren::lists::{all_ino, flatteno, lengtho};
use kanren::prelude::*;
use std::time::{Duration, Instant};

#[derive(Logic, Clone, Copy)]
enum Shift {
    Off,
    Early,
    Late,
    Night,
}

const PEOPLE: usize = 12;
const DAYS: usize = 28;
/// How many people each day needs off, early, late and at night.
const COVER: [usize; 4] = [4, 3, 3, 2];

defrel! {
    /// No early shift follows a late one, and only a night or a day off follows a night.
    fn sleeps(days: Vec<Shift>) {
        matche!(days {
            [_] => {}
            [today, tomorrow, ..later] => {
                fd::implies(today == Shift::Late, tomorrow != Shift::Early);
                fd::implies(today == Shift::Night, tomorrow in [Shift::Night, Shift::Off]);
                sleeps([tomorrow, ..later])
            }
        })
    }

    /// Any six days have a day off, and at most three nights.
    fn rests(days: Vec<Shift>) {
        matche!(days {
            [_, _, _, _, _] => {}
            [a, b, c, d, e, f, ..later] => {
                fd::count([a, b, c, d, e, f], Shift::Off) >= 1;
                fd::count([a, b, c, d, e, f], Shift::Night) <= 3;
                rests([b, c, d, e, f, ..later])
            }
        })
    }

    fn covered(rota: Vec<Vec<Shift>>) {
        conda!(
            rota == [[], .._] => {},
            _ => fresh!(|today, later| {
                mapo(|days, first| days == [first, .._], rota, today);
                mapo(|days, rest| days == [_, ..rest], rota, later);
                fd::cardinality(today, [Shift::Off, Shift::Early, Shift::Late, Shift::Night], COVER);
                covered(later)
            }),
        )
    }

    /// How many more of a shift, of which there are `total`, one person has than another.
    fn spread(shift: Shift, total: usize, rota: Vec<Vec<Shift>>) -> usize {
        fresh!(|tallies, least, most| {
            mapo(|days, n| fd::count(days, shift, n), rota, tallies);
            all_ino(tallies, least, most);
            // These follow, but they let the solver see at once how even a rota can be.
            fd::sum(tallies, total);
            total in PEOPLE * least..=PEOPLE * most;
            most - least
        })
    }
}

fn main() -> Result<(), kanren::Error> {
    let started = Instant::now();
    let [days_off, .., nights] = COVER.map(|daily| daily * DAYS);
    let rotas = run!(|unfairness, rota| {
        lengtho(rota, PEOPLE);
        all_ofo(
            |days| {
                lengtho(days, DAYS);
                sleeps(days);
                rests(days)
            },
            rota,
        );
        covered(rota);
        unfairness == spread(Shift::Night, nights, rota) + spread(Shift::Off, days_off, rota);
        fd::search(flatteno(rota), 1)
    });
    let report = |cost, _| eprintln!("unfairness {cost} after {:.0?}", started.elapsed());
    let search = rotas.depth_first().max_time(Duration::from_secs(5)).least_cost();
    let best = search.on_improvement(report).solve()?.expect("some rota keeps the rules");
    for (person, days) in ('A'..).zip(&best.value) {
        let letters = days.iter().map(|&shift| ['.', 'E', 'L', 'N'][shift as usize]);
        println!("{person}  {}", String::from_iter(letters));
    }
    let verdict = if best.is_proved() { "the least there is" } else { "the least found in time" };
    println!("The unfairness is {}, {verdict}.", best.cost);
    Ok(())
}
