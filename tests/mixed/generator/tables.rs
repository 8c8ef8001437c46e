//! Uses of tables that chance alone would seldom arrange.

use super::Generator;
use super::place::Place;
use crate::program::*;
use crate::value::Type;

impl Generator {
    /// A call that follows the most general one.
    pub fn instance(&mut self, number: usize, at: &Place) -> Goal {
        Goal::All(vec![Goal::Fill(number), self.call(number, at)])
    }

    /// A ground instance of a relation that takes its branch as it stands. The general table may
    /// then have other rows than the oracle's, so nothing else may call it.
    pub fn instance_of_committed(&mut self, at: &Place) -> Goal {
        let outer = [self.recent(&at.scope), self.recent(&at.scope)];
        let parameters = [self.variable(Type::Int), self.variable(outer[1].of)];
        let inside = Place::body(&parameters, 1, false);
        let test = self.test(&inside);
        let committed = match self.rng.u8(..5) {
            0 => Goal::Once(Box::new(Goal::Fresh(test))),
            1 => Goal::Fails(Box::new(Goal::Fresh(test))),
            2 => {
                let then = self.goal(&inside.with(&test.variables));
                Goal::Optimum(Direction::Minimise, test, Box::new(then))
            }
            _ => {
                let then = self.goal(&inside.with(&test.variables));
                Goal::Conda(test, Box::new([then, self.goal(&inside.deeper())]))
            }
        };
        let mut goals = self.groundings(&parameters);
        goals.push(committed);
        let number = self.relations.len();
        self.relations.push(Relation {
            table: Some(Table::Plain),
            parameters,
            body: Goal::All(goals),
        });
        let first = self.leaf(Type::Int, &Place { scope: vec![outer[0]], ..at.clone() });
        let call = Goal::Call(number, [first, Expr::Variable(outer[1])]);
        let when_ground = outer.into_iter().fold(call, |goal, x| Goal::Project(x, Box::new(goal)));
        Goal::All(vec![Goal::Fill(number), when_ground])
    }

    /// A plain table that calls a lazy one.
    pub fn plain_over_lazy(&mut self, at: &Place) -> usize {
        let lazy = self.relation(Some(Table::Lazy), at);
        let parameters = self.integer_and_another();
        let mut goals = self.groundings(&parameters);
        goals.push(self.call(lazy, &Place::body(&parameters, 0, true)));
        self.rng.shuffle(&mut goals);
        self.add_relation(
            Relation { table: Some(Table::Plain), parameters, body: Goal::All(goals) },
            false,
        )
    }

    /// Counts the answers of a table whose two clauses say the same in different ways.
    pub fn count_of_equivalent_rows(&mut self, at: &Place) -> Expr {
        let parameters = self.integer_and_another();
        let inside = Place::body(&parameters, 0, false);
        let mut pair = || {
            let x = self.pick(&parameters);
            (x.of, [Expr::Variable(x), self.leaf(x.of, &inside)])
        };
        let pairs = [pair(), pair()];
        let forwards = pairs.iter().cloned().map(|(of, terms)| Goal::Differ(of, terms));
        let backwards = pairs.iter().rev().cloned().map(|(of, [a, b])| Goal::Differ(of, [b, a]));
        let clauses = [Goal::All(forwards.collect()), Goal::All(backwards.collect())];
        let table = Some(self.plain_or_lazy());
        let body = Goal::Conde(Box::new(clauses));
        let number = self.add_relation(Relation { table, parameters, body }, false);

        let item = self.variable(Type::Int);
        let mut goals = self.groundings(&[item]);
        goals.push(Goal::Call(number, [Expr::Variable(item), self.leaf(parameters[1].of, at)]));
        self.rng.shuffle(&mut goals);
        Expr::Aggregate(Aggregate::Count, item, Box::new(Goal::All(goals)))
    }
}
