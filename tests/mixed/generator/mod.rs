//! Random programs whose meaning depends on neither the order of goals nor the strategy.

mod cycles;
mod definitions;
mod forms;
mod goals;
mod place;
mod tables;
mod terms;

pub use forms::form_names;

use crate::program::*;
use crate::stored::Stored;
use crate::value::{INTEGERS, Type, Value};
use fastrand::Rng;
use forms::Form;
use place::{NESTS, Needs, Place};
use std::collections::BTreeSet;

const TYPES: [Type; 8] =
    [Type::Int, Type::Int, Type::Int, Type::Int, Type::Bool, Type::Option, Type::List, Type::Shape];

pub struct Generated {
    pub program: Program,
    /// The query's main goal, which is a nested one.
    pub subject: Goal,
    /// The names of the forms in the program.
    pub forms: BTreeSet<&'static str>,
}

pub fn generate(rng: &mut Rng) -> Generated {
    let mut generator = Generator {
        fuel: rng.usize(2..=6),
        favourites: form_names().filter(|_| rng.u8(..8) == 0).collect(),
        rng: rng.fork(),
        variable_count: 0,
        relations: Vec::new(),
        functions: Vec::new(),
        cycles: Vec::new(),
        callees: Vec::new(),
        used: BTreeSet::new(),
    };
    let variables = generator.integer_and_another().to_vec();
    let place = Place::body(&variables, 3, true);
    let subject = generator.nested_goal(&place);
    let mut goals = generator.groundings(&variables);
    goals.push(subject.clone());
    goals.extend(rng.bool().then(|| generator.goal(&place)));
    rng.shuffle(&mut goals);
    let goal = Goal::All(goals);
    let mut shown: Vec<_> = variables.iter().map(|&x| (x.of, Expr::Variable(x))).collect();
    if rng.u8(..3) == 0 {
        let of = generator.pick(&TYPES);
        shown[rng.usize(..2)] = (of, generator.term(of, &place.deeper()));
    }
    let Generator { relations, functions, cycles, used, .. } = generator;
    let pairs = Stored::random(beside_integers(INTEGERS), rng);
    let values = [Type::Int, Type::Bool, Type::Option, Type::List, Type::Shape].map(Type::universe);
    let nested = Stored::random(beside_integers(values.concat()), rng);
    let program = Program {
        pairs,
        nested,
        relations,
        functions,
        cycles,
        variables,
        goal,
        shown,
        is_counted: false,
        has_litter: false,
    };
    Generated { program, subject, forms: used }
}

fn beside_integers<T: Clone>(values: impl IntoIterator<Item = T>) -> Vec<(i32, T)> {
    values.into_iter().flat_map(|value| INTEGERS.map(move |n| (n, value.clone()))).collect()
}

/// A finished relation. Only these are called again, so no cycle arises by accident.
#[derive(Clone, Copy)]
struct Callee {
    number: usize,
    /// Whether it may wait for its caller to ground an argument.
    waits: bool,
}

/// Definitions are made when a call needs them, so each is reachable.
struct Generator {
    rng: Rng,
    /// How many more nested forms the program may have.
    fuel: usize,
    /// Forms that this program uses far more often, so that rare ones meet each other.
    favourites: BTreeSet<&'static str>,
    variable_count: usize,
    relations: Vec<Relation>,
    functions: Vec<Function>,
    cycles: Vec<std::ops::Range<usize>>,
    callees: Vec<Callee>,
    used: BTreeSet<&'static str>,
}

impl Generator {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    /// The newest variable is favoured, or many would be hidden and also irrelevant.
    fn recent(&mut self, variables: &[Variable]) -> Variable {
        if self.rng.u8(..3) == 0 { variables[variables.len() - 1] } else { self.pick(variables) }
    }

    fn choose<Make: Copy>(
        &mut self,
        forms: &[Form<Make>],
        suits: impl Fn(Needs, Make) -> bool,
    ) -> Option<Make> {
        let is_affordable = |needs| needs & NESTS == 0 || self.fuel > 0;
        let emphasis = |name| if self.favourites.contains(name) { 8 } else { 1 };
        let mut total = 0;
        let mut chosen = None;
        for &(name, weight, needs, make) in forms {
            if is_affordable(needs) && suits(needs, make) {
                let weight = weight * emphasis(name);
                total += weight;
                // Replacing the choice so far at this rate leaves each form its share.
                if self.rng.usize(..total) < weight {
                    chosen = Some((name, needs, make));
                }
            }
        }
        let (name, needs, make) = chosen?;
        self.fuel -= usize::from(needs & NESTS != 0);
        self.used.insert(name);
        Some(make)
    }

    fn variable(&mut self, of: Type) -> Variable {
        self.variable_count += 1;
        Variable { number: self.variable_count, of }
    }

    fn any_variable(&mut self) -> Variable {
        let of = self.pick(&TYPES);
        self.variable(of)
    }

    fn integer_and_another(&mut self) -> [Variable; 2] {
        [self.variable(Type::Int), self.any_variable()]
    }

    fn some_values(&mut self, of: Type) -> Vec<Value> {
        let mut values = of.universe();
        self.rng.shuffle(&mut values);
        values.truncate(self.rng.usize(2..=4));
        values
    }
}
