//! Compares random equations, with unknown names and bodies, with de Bruijn indices.

use crate::calculus::{Expr, apply, lam, lambda, var};
use fastrand::Rng;
use kanren::goal::{all, eq, fresh};
use kanren::nominal::{Name, not_free};
use kanren::prelude::*;

const NAMES: [&str; 3] = ["a", "b", "c"];

/// Places 0 to 2 have those names, and 3 and 4 the unknown ones.
type Place = usize;

#[derive(Clone, Debug)]
enum Named {
    Var(Place),
    App(Box<Named>, Box<Named>),
    Lam(Place, Box<Named>),
    Unknown(usize),
}

#[derive(Debug, PartialEq)]
enum Indexed {
    Free(&'static str),
    Bound(usize),
    App(Box<Indexed>, Box<Indexed>),
    Lam(Box<Indexed>),
}

/// A value for each unknown.
#[derive(Debug)]
struct Solution {
    names: [&'static str; 5],
    bodies: [Named; 2],
}

#[derive(Clone, Copy)]
struct Unknowns {
    names: [Term<Name>; 2],
    bodies: [Term<Expr>; 2],
}

fn random(rng: &mut Rng, depth: u32, has_unknowns: bool) -> Named {
    let place = rng.usize(..if has_unknowns { 5 } else { 3 });
    let choice = rng.u8(..if depth == 0 { 2 } else { 6 });
    let mut part = || Box::new(random(rng, depth - 1, has_unknowns));
    match choice {
        0 if has_unknowns => Named::Unknown(place % 2),
        0 | 1 => Named::Var(place),
        2 => Named::App(part(), part()),
        _ => Named::Lam(place, part()),
    }
}

impl Named {
    /// A term of much the same form, which has a fair chance of being equal.
    fn varied(&self, rng: &mut Rng) -> Named {
        match self {
            _ if rng.u8(..12) == 0 => random(rng, 1, true),
            Named::App(f, x) => Named::App(Box::new(f.varied(rng)), Box::new(x.varied(rng))),
            Named::Lam(_, body) => Named::Lam(rng.usize(..5), Box::new(body.varied(rng))),
            Named::Var(_) if rng.bool() => Named::Var(rng.usize(..5)),
            _ => self.clone(),
        }
    }

    fn indexed(&self, solution: &Solution, scope: &[&str]) -> Indexed {
        let part = |part: &Named, scope: &[&str]| Box::new(part.indexed(solution, scope));
        match self {
            Named::Var(place) => {
                let name = solution.names[*place];
                scope.iter().position(|&it| it == name).map_or(Indexed::Free(name), Indexed::Bound)
            }
            Named::App(f, x) => Indexed::App(part(f, scope), part(x, scope)),
            Named::Lam(place, body) => {
                Indexed::Lam(part(body, &[&[solution.names[*place]], scope].concat()))
            }
            Named::Unknown(number) => solution.bodies[*number].indexed(solution, scope),
        }
    }

    fn value(&self, solution: &Solution) -> Expr {
        match self {
            Named::Var(place) => var(solution.names[*place]),
            Named::App(f, x) => apply(f.value(solution), x.value(solution)),
            Named::Lam(place, body) => lambda(solution.names[*place], body.value(solution)),
            Named::Unknown(number) => solution.bodies[*number].value(solution),
        }
    }

    fn is(&self, term: Term<Expr>, unknowns: Unknowns) -> BoxedGoal<'static> {
        let named = self.clone();
        fresh(move |(name, f, x): (Term<Name>, Term<Expr>, Term<Expr>)| {
            let at = |place: Place| match NAMES.get(place) {
                Some(&text) => eq(name, text).boxed(),
                None => eq(name, unknowns.names[place - NAMES.len()]).boxed(),
            };
            match &named {
                Named::Var(place) => at(*place).and(goal! { term == Expr::Var(name) }),
                Named::App(function, argument) => all([
                    goal! { term == Expr::App(f, x) }.boxed(),
                    function.is(f, unknowns),
                    argument.is(x, unknowns),
                ]),
                Named::Lam(place, body) => {
                    all([at(*place), lam(name, x, term).boxed(), body.is(x, unknowns)])
                }
                Named::Unknown(number) => eq(term, unknowns.bodies[*number]).boxed(),
            }
        })
        .boxed()
    }
}

impl Indexed {
    fn has_free(&self, name: &str) -> bool {
        match self {
            Indexed::Free(own) => *own == name,
            Indexed::Bound(_) => false,
            Indexed::App(f, x) => f.has_free(name) || x.has_free(name),
            Indexed::Lam(body) => body.has_free(name),
        }
    }
}

type Claim = fn(Term<Expr>, Term<Expr>) -> BoxedGoal<'static>;
type Variables = (Term<Name>, Term<Name>, Term<Expr>, Term<Expr>, Term<Expr>, Term<Expr>);

/// Runs the claim, its two terms and any solution, in an order that `seed` picks.
fn holds(
    claim: Claim,
    sides: &[Named; 2],
    solution: Option<&Solution>,
    seed: u64,
) -> Result<bool, kanren::Error> {
    let query = Query::new(|(n, m, x, y, left, right): Variables| {
        let unknowns = Unknowns { names: [n, m], bodies: [x, y] };
        let mut goals =
            vec![claim(left, right), sides[0].is(left, unknowns), sides[1].is(right, unknowns)];
        if let Some(solution) = solution {
            for index in 0..2 {
                goals.push(eq(unknowns.names[index], solution.names[3 + index]).boxed());
                goals.push(solution.bodies[index].is(unknowns.bodies[index], unknowns));
            }
        }
        Rng::with_seed(seed).shuffle(&mut goals);
        all(goals)
    });
    query.holds()
}

#[test]
fn equality_and_freshness_agree_with_indices() {
    let claims: [Claim; 3] = [
        |left, right| goal! { left == right }.boxed(),
        |left, right| goal! { left != right }.boxed(),
        |left, right| goal! { not_free("a", (left, right)) }.boxed(),
    ];
    let mut equal = 0;
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let left = random(rng, 4, true);
        let sides = [left.varied(rng), left];
        let solution = Solution {
            names: ["a", "b", "c", NAMES[rng.usize(..3)], NAMES[rng.usize(..3)]],
            bodies: [random(rng, 1, false), random(rng, 2, false)],
        };
        let case = format!("seed {seed}: {sides:?} with {solution:?}");
        let [left, right] = sides.each_ref().map(|side| side.indexed(&solution, &[]));
        equal += usize::from(left == right);
        assert_eq!(sides[0].value(&solution) == sides[1].value(&solution), left == right, "{case}");
        let truths = [left == right, left != right, !left.has_free("a") && !right.has_free("a")];
        for (claim, truth) in claims.into_iter().zip(truths) {
            assert_eq!(holds(claim, &sides, Some(&solution), seed), Ok(truth), "{case}");
            // Left open, it must end, and must not deny what has a solution.
            let open = holds(claim, &sides, None, seed);
            assert!(!truth || open != Ok(false), "{case}");
        }
    }
    assert!((400..1600).contains(&equal), "{equal} cases were equal");
}

/// Unrelated sides often ask an unknown to hold a renaming of itself.
#[test]
fn tangled_equations_end_alike_in_any_order() {
    let mut solvable = 0;
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let mut side = || {
            let [first, second] = [0, 1].map(|_| {
                let body =
                    if rng.bool() { Named::Unknown(rng.usize(..2)) } else { random(rng, 2, true) };
                Box::new(Named::Lam(rng.usize(..5), Box::new(body)))
            });
            Named::App(first, second)
        };
        let sides = [side(), side()];
        let verdicts = [0, 1, 2, 3].map(|order| {
            holds(|left, right| goal! { left == right }.boxed(), &sides, None, 4 * seed + order)
        });
        solvable += usize::from(verdicts[0] == Ok(true));
        let agree = verdicts.iter().all(|verdict| verdict.is_ok() && *verdict == verdicts[0]);
        assert!(agree, "seed {seed}: {sides:?} gave {verdicts:?}");
    }
    assert!((200..1800).contains(&solvable), "{solvable} cases were solvable");
}
