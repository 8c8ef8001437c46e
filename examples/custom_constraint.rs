//! A constraint of your own: exactly so many of some variables have a given value.

use kanren::fd::{self, Contradiction, Domains, Propagator};
use kanren::lists::{all_ino, lengtho};
use kanren::prelude::*;

#[derive(Clone)]
struct Exactly {
    count: usize,
    value: i128,
}

impl Propagator for Exactly {
    fn name(&self) -> &'static str {
        "exactly"
    }

    fn propagate(&self, domains: &mut Domains<'_>) -> Result<(), Contradiction> {
        let possible: Vec<_> =
            (0..domains.count()).filter(|&at| domains.contains(at, self.value)).collect();
        let (sure, open): (Vec<_>, Vec<_>) =
            possible.iter().partition(|&&at| domains.value(at).is_some());
        if sure.len() > self.count || possible.len() < self.count {
            Err(Contradiction)
        } else if sure.len() == self.count {
            open.into_iter().try_for_each(|at| domains.remove(at, self.value))
        } else if possible.len() == self.count {
            open.into_iter().try_for_each(|at| domains.narrow(at, self.value, self.value))
        } else {
            Ok(())
        }
    }
}

fn main() -> Result<(), kanren::Error> {
    let rotas = run!(|shifts: Vec<u8>| {
        lengtho(shifts, 4);
        all_ino(shifts, 0, 2);
        fd::post({ Exactly { count: 2, value: 0 } }, shifts);
        fd::post({ Exactly { count: 1, value: 2 } }, shifts)
    });
    println!("Four days with two off (0) and one night (2): {:?}", rotas.depth_first().to_vec()?);
    Ok(())
}
