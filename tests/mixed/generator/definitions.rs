//! Functions and relations that do not recur, and calls.

use super::place::Place;
use super::{Callee, Generator};
use crate::program::*;
use crate::value::Type;

impl Generator {
    pub fn apply(&mut self, evaluation: Evaluation, result: Type, at: &Place) -> Expr {
        let parameter = self.variable(Type::Int);
        let may_wait = at.may_wait && evaluation != Evaluation::Tabled;
        let inside = &Place::body(&[parameter], at.depth - 1, may_wait);
        let condition = if self.rng.bool() { self.goal(inside) } else { Goal::All(Vec::new()) };
        let first = (condition, self.term(result, inside));
        // A lazy call may never run, so it must not matter whether it has a value.
        let second = match evaluation {
            Evaluation::Lazy => (Goal::All(Vec::new()), self.constant(result)),
            _ => (self.goal(inside), self.term(result, inside)),
        };
        let mut clauses = vec![first, second];
        self.rng.shuffle(&mut clauses);
        let number = self.functions.len();
        self.functions.push(Function { evaluation, parameter, result, clauses });
        Expr::Apply(number, Box::new(self.term(Type::Int, at)))
    }

    pub fn call(&mut self, number: usize, at: &Place) -> Goal {
        let parameters = self.relations[number].parameters;
        Goal::Call(number, parameters.map(|parameter| self.term(parameter.of, at)))
    }

    /// A call of a relation that grounds its own parameters, which reads many rows of its table.
    pub fn open_call(&mut self, number: usize, at: &Place) -> Goal {
        let x = self.variable(self.relations[number].parameters[1].of);
        let call = Goal::Call(number, [self.leaf(Type::Int, at), Expr::Variable(x)]);
        let goals = vec![call, self.compare(Goal::Differ, &at.with(&[x]))];
        Goal::Fresh(Binder { variables: vec![x], goal: Box::new(Goal::All(goals)) })
    }

    pub fn earlier_relation(&mut self, at: &Place) -> Option<usize> {
        let allowed: Vec<_> = self.callees.iter().filter(|c| at.may_wait || !c.waits).collect();
        self.rng.choice(allowed).map(|callee| callee.number)
    }

    /// A table cannot wait for its caller: either it grounds its parameters, or nothing in it waits.
    pub fn relation(&mut self, table: Option<Table>, at: &Place) -> usize {
        let parameters = self.integer_and_another();
        let is_tabled = table.is_some();
        let grounds_itself = is_tabled && self.rng.bool();
        let waits = !is_tabled && at.may_wait;
        let inside = Place::body(&parameters, at.depth - 1, waits || grounds_itself);
        let groundings = if grounds_itself { self.groundings(&parameters) } else { Vec::new() };
        let body = if self.rng.bool() {
            self.block(groundings, &inside, 2)
        } else {
            // Clauses of unequal length make the order of answers depend on the strategy.
            let first = self.grounded(&parameters, &inside, 1);
            Goal::Conde(Box::new([first, self.block(groundings, &inside, 1)]))
        };
        self.add_relation(Relation { table, parameters, body }, waits)
    }

    /// Adds a relation that any later goal may call.
    pub fn add_relation(&mut self, relation: Relation, waits: bool) -> usize {
        let number = self.relations.len();
        self.relations.push(relation);
        self.callees.push(Callee { number, waits });
        number
    }

    pub fn plain_or_lazy(&mut self) -> Table {
        self.pick(&[Table::Plain, Table::Plain, Table::Plain, Table::Lazy])
    }

    pub fn tabled_relation(&mut self, at: &Place) -> usize {
        let table = self.plain_or_lazy();
        self.relation(Some(table), at)
    }
}
