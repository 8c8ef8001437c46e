//! Tabled relations that recur.

use super::place::Place;
use super::{Callee, Generator};
use crate::program::*;
use crate::value::Type;

impl Generator {
    /// A ring of tabled relations, each of which calls the next.
    pub fn cycle(&mut self, length: usize) -> usize {
        let first = self.relations.len();
        let numbers = first..first + length;
        for _ in numbers.clone() {
            let parameters = self.integer_and_another();
            self.relations.push(Relation { is_tabled: true, parameters, body: Goal::All(vec![]) });
        }
        for number in numbers.clone() {
            let next = first + (number - first + 1) % length;
            self.relations[number].body = self.recursive_body(number, next);
        }
        self.callees.extend(numbers.clone().map(|number| Callee { number, waits: false }));
        self.cycles.push(numbers);
        first
    }

    pub fn recursive_body(&mut self, number: usize, next: usize) -> Goal {
        let parameters = self.relations[number].parameters;
        let inside = Place::body(&parameters, 1, true);
        let via = self.variable(Type::Int);
        let further = Place { depth: 1, unfinished: Some(next), ..inside.with(&[via]) };
        let second = self.leaf(self.relations[next].parameters[1].of, &further);
        let mut step = self.groundings(&[via]);
        step.push(Goal::Call(next, [Expr::Variable(via), second]));
        let step = Binder { variables: vec![via], goal: Box::new(self.block(step, &further, 1)) };
        let mut clauses = [self.block(Vec::new(), &inside, 2), Goal::Fresh(step)];
        self.rng.shuffle(&mut clauses);
        // These come first, or arithmetic could lead to calls without end.
        let mut goals = self.groundings(&parameters);
        goals.push(Goal::Conde(Box::new(clauses)));
        Goal::All(goals)
    }
}
