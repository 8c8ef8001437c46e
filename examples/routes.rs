//! The cheapest routes in a network with cycles. The table keeps one route for each place.

use kanren::prelude::*;

/// Two places, and the fare between them in either direction.
type Fares = Facts<(Symbol, Symbol, u32)>;

/// Routes compare by their fields, so by cost first, and then by legs: a free detour is no gain.
#[derive(Logic, Debug, PartialEq, PartialOrd)]
struct Route {
    cost: u32,
    legs: u32,
    /// The last first, so that a longer route shares the stops of a shorter one.
    stops: Vec<Symbol>,
}

defrel! {
    fn leg(fares: &Fares, from: Symbol, to: Symbol) -> u32 {
        conde!(fares(from, to), fares(to, from))
    }

    #[tabled(min)]
    fn cheapest(fares: &Fares, from: Symbol, to: Symbol) -> Route {
        conde!(
            { to == from; Route { cost: 0, legs: 0, stops: [from] } },
            fresh!(|via, cost, legs, stops| {
                cheapest(fares, from, via) == Route { cost, legs, stops };
                Route { cost: cost + leg(fares, via, to), legs: legs + 1, stops: [to, ..stops] }
            }),
        )
    }
}

const FARES: [(&str, &str, u32); 11] = [
    ("Lisbon", "Madrid", 45),
    ("Lisbon", "Paris", 160),
    ("Madrid", "Barcelona", 30),
    ("Madrid", "Paris", 110),
    ("Barcelona", "Lyon", 40),
    ("Lyon", "Paris", 25),
    ("Lyon", "Milan", 35),
    ("Paris", "Berlin", 70),
    ("Milan", "Vienna", 50),
    ("Berlin", "Vienna", 30),
    ("Dublin", "Belfast", 15),
];

fn main() -> Result<(), kanren::Error> {
    let fares = &Fares::from_iter(FARES.map(|(from, to, fare)| (from.into(), to.into(), fare)));
    for (to, route) in run!(|to, route| route == cheapest(fares, "Lisbon", to)).to_vec()? {
        let stops: Vec<&str> = route.stops.iter().rev().map(|stop| stop.as_str()).collect();
        println!("{:<10} {:>4}  {}", to.as_str(), route.cost, stops.join(" > "));
    }
    let is_linked = run!(|| cheapest(fares, "Lisbon", "Dublin", _)).holds()?;
    println!("\nIs there a route to Dublin? {is_linked}");
    Ok(())
}
