//! Tabled relations that recur.

use super::place::Place;
use super::{Callee, Generator, TYPES};
use crate::program::*;
use crate::value::{INTEGERS, Type, Value};

impl Generator {
    /// A ring of tabled relations, each of which calls the next.
    pub fn cycle(&mut self, length: usize) -> usize {
        let member = |_| (self.plain_or_lazy(), self.integer_and_another());
        let members = (0..length).map(member).collect();
        self.ring(members, Self::recursive_body)
    }

    /// A ring whose first relation keeps the best value. Any second may pass on every value.
    pub fn best_cycle(&mut self, length: usize) -> usize {
        let (keep, result) = self.way_to_keep();
        let of = self.pick(&TYPES);
        let best = Table::Best(keep, result);
        let tables = [best, self.pick(&[best, Table::Plain, Table::Lazy])];
        let member = |&table| (table, [self.variable(Type::Int), self.variable(of)]);
        let members = tables[..length].iter().map(member).collect();
        self.ring(members, |g, number, next| g.improving_body(number, next, keep, result))
    }

    /// A table of best values that does not recur, so its clauses may be anything.
    pub fn best_relation(&mut self, at: &Place) -> usize {
        let (keep, result) = self.way_to_keep();
        let members = vec![(Table::Best(keep, result), self.integer_and_another())];
        self.ring(members, |g, number, _| {
            let parameters = g.relations[number].parameters;
            g.grounded(&parameters, &Place::body(&parameters, at.depth - 1, true), 2)
        })
    }

    fn way_to_keep(&mut self) -> (Keep, usize) {
        (self.pick(&[Keep::Min, Keep::Max, Keep::Join]), self.rng.usize(..2))
    }

    /// `body` is given the numbers of a relation and of the next.
    fn ring(
        &mut self,
        members: Vec<(Table, [Variable; 2])>,
        body: impl Fn(&mut Self, usize, usize) -> Goal,
    ) -> usize {
        let first = self.relations.len();
        let numbers = first..first + members.len();
        for (table, parameters) in members {
            self.relations.push(Relation {
                table: Some(table),
                parameters,
                body: Goal::All(vec![]),
            });
        }
        for number in numbers.clone() {
            let next = first + (number - first + 1) % numbers.len();
            self.relations[number].body = body(self, number, next);
        }
        self.callees.extend(numbers.clone().map(|number| Callee { number, waits: false }));
        self.cycles.push(numbers);
        first
    }

    /// A better value from `next` never leads to a worse one, or the best would depend on the order
    /// in which values were found. So no goal but the last link sees either value.
    fn improving_body(&mut self, number: usize, next: usize, keep: Keep, result: usize) -> Goal {
        let parameters = self.relations[number].parameters;
        let key = parameters[1 - result];
        let own_value = parameters[result];
        let base = self.grounded(&[own_value], &Place::body(&parameters, 0, true), 1);

        let via = self.variable(key.of);
        let value = self.variable(own_value.of);
        let between = Place::body(&[key, via], 1, true);
        let mut arguments = [via, value].map(Expr::Variable);
        arguments.swap(1, result);
        let derived = match (keep, value.of) {
            (Keep::Min | Keep::Max, Type::Int) => {
                plus_in_universe(value, self.leaf(Type::Int, &between))
            }
            _ => Expr::Variable(value),
        };
        let mut step = self.groundings(&[via]);
        step.push(Goal::Call(next, arguments));
        step.push(Goal::Equal(value.of, [Expr::Variable(own_value), derived]));
        let goal = Box::new(self.block(step, &between, 1));

        let mut clauses = [base, Goal::Fresh(Binder { variables: vec![via, value], goal })];
        self.rng.shuffle(&mut clauses);
        let mut goals = self.groundings(&[key]);
        goals.push(Goal::Conde(Box::new(clauses)));
        Goal::All(goals)
    }

    /// A call of a recursive relation whose rows may leave the second column unknown. The oracle
    /// knows its rows only within the universe, so nothing else may call it.
    pub fn recursion_with_unknowns(&mut self, at: &Place) -> Goal {
        let of = self.pick(&[Type::Bool, Type::Option, Type::List, Type::Shape]);
        let members = vec![(self.plain_or_lazy(), [self.variable(Type::Int), self.variable(of)])];
        let number = self.ring(members, |g, number, _| {
            let parameters = g.relations[number].parameters;
            let inside = Place::body(&parameters, 0, false);
            let arguments = [g.constant(Type::Int), g.leaf(of, &inside)];
            let step = g.block(vec![Goal::Call(number, arguments)], &inside, 1);
            let mut clauses = [g.goal(&inside), step];
            g.rng.shuffle(&mut clauses);
            let mut goals = g.groundings(&parameters[..1]);
            goals.push(Goal::Conde(Box::new(clauses)));
            Goal::All(goals)
        });
        self.callees.pop();
        let x = self.variable(of);
        let mut goals = self.groundings(&[x]);
        goals.push(Goal::Call(number, [self.leaf(Type::Int, at), Expr::Variable(x)]));
        let goal = Box::new(self.block(goals, &at.with(&[x]), 1));
        Goal::Fresh(Binder { variables: vec![x], goal })
    }

    fn recursive_body(&mut self, number: usize, next: usize) -> Goal {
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

/// `value + cost`, or the nearest integer that the oracle enumerates.
fn plus_in_universe(value: Variable, cost: Expr) -> Expr {
    let apply = |operator, a, b| Expr::Arithmetic(operator, Box::new([a, b]));
    let bound = |&n| Expr::Constant(Value::Int(n));
    let sum = apply(Operator::Add, Expr::Variable(value), cost);
    apply(Operator::Max, apply(Operator::Min, sum, bound(INTEGERS.end())), bound(INTEGERS.start()))
}
