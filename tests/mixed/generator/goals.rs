//! Goals, and the variables that they introduce.

use super::Generator;
use super::forms::{GOALS, GROUNDINGS};
use super::place::{NESTS, Place};
use crate::operators::Operators;
use crate::program::*;
use crate::rules::Rule;
use crate::value::{Constructor, Type};

impl Generator {
    pub fn goal(&mut self, at: &Place) -> Goal {
        let make = self.choose(GOALS, |needs, _| at.allows(needs));
        make.expect("some goal suits every place")(self, at)
    }

    pub fn nested_goal(&mut self, at: &Place) -> Goal {
        match self.choose(GOALS, |needs, _| needs & NESTS != 0 && at.allows(needs)) {
            Some(make) => make(self, at),
            None => self.goal(at),
        }
    }

    /// `goals` and up to `most` new ones, in any order.
    pub fn block(&mut self, mut goals: Vec<Goal>, at: &Place, most: usize) -> Goal {
        goals.extend((0..self.rng.usize(1..=most)).map(|_| self.goal(at)));
        self.rng.shuffle(&mut goals);
        Goal::All(goals)
    }

    /// A table cannot recur through a look at the layers of a stream.
    pub fn on_streams(&mut self, goal: fn(Operators, Box<[Goal; 2]>) -> Goal, at: &Place) -> Goal {
        let operators = self.pick(&[Operators::Provided, Operators::ByLayers]);
        let inside = match operators {
            Operators::Provided => at.deeper(),
            Operators::ByLayers => Place { unfinished: None, ..at.deeper() },
        };
        goal(operators, Box::new([self.nested_goal(&inside), self.goal(&inside)]))
    }

    pub fn groundings(&mut self, variables: &[Variable]) -> Vec<Goal> {
        let ground = |&x: &Variable| {
            let chosen = self.choose(GROUNDINGS, |_, (types, _)| types.contains(&x.of));
            chosen.expect("every type has a grounding").1(self, x)
        };
        variables.iter().flat_map(ground).collect()
    }

    pub fn grounded(&mut self, variables: &[Variable], at: &Place, most: usize) -> Goal {
        let groundings = self.groundings(variables);
        self.block(groundings, at, most)
    }

    pub fn binder_of(&mut self, variables: Vec<Variable>, at: &Place) -> Binder {
        let goal = Box::new(self.grounded(&variables, &at.with(&variables), 2));
        Binder { variables, goal }
    }

    pub fn binder(&mut self, at: &Place) -> Binder {
        let x = self.any_variable();
        self.binder_of(vec![x], at)
    }

    pub fn define(&mut self, x: Variable, term: Expr, at: &Place) -> Goal {
        let definition = Goal::Equal(x.of, [Expr::Variable(x), term.clone()]);
        let inside = Place { depth: at.depth, ..at.with(&[x]) };
        let mut goals = vec![definition, self.nested_goal(&inside)];
        goals.extend(self.rng.bool().then(|| self.goal(&inside)));
        self.rng.shuffle(&mut goals);
        Goal::Let(x, term, Box::new(Goal::All(goals)))
    }

    pub fn arms(&mut self, of: Type, body: impl Fn(&mut Self, &[Variable]) -> Goal) -> Vec<Binder> {
        let arm = |constructor: &Constructor| {
            let variables: Vec<_> =
                constructor.fields().iter().map(|&of| self.variable(of)).collect();
            Binder { goal: Box::new(body(self, &variables)), variables }
        };
        of.constructors().iter().map(arm).collect()
    }

    pub fn rule<const N: usize>(&mut self, rule: Rule, at: &Place) -> Goal {
        Goal::Rule(rule, self.integers::<N>(at).into())
    }

    pub fn compare(&mut self, goal: fn(Type, [Expr; 2]) -> Goal, at: &Place) -> Goal {
        let x = self.recent(&at.scope);
        let other = if self.rng.bool() { self.compound(x.of, at) } else { self.term(x.of, at) };
        let other = match other {
            Expr::Variable(same) if same == x => self.constant(x.of),
            other => other,
        };
        let mut terms = [Expr::Variable(x), other];
        self.rng.shuffle(&mut terms);
        goal(x.of, terms)
    }

    /// For a goal that takes the branch as it stands: `make` gets a place with at most one outer
    /// variable, which is ground by the time that the goal runs.
    pub fn when_ground(&mut self, at: &Place, make: impl Fn(&mut Self, &Place) -> Goal) -> Goal {
        if self.rng.u8(..3) == 0 {
            return make(self, &Place { scope: Vec::new(), ..at.sealed() });
        }
        let outer = self.recent(&at.scope);
        Goal::Project(outer, Box::new(make(self, &Place { scope: vec![outer], ..at.sealed() })))
    }

    /// A test counts as answered while a goal in it waits, so none may.
    pub fn test(&mut self, at: &Place) -> Binder {
        let variables = self.integer_and_another()[..self.rng.usize(1..=2)].to_vec();
        self.binder_of(variables, &Place { may_wait: false, ..at.clone() })
    }

    pub fn optimum(&mut self, direction: Direction, at: &Place) -> Goal {
        self.when_ground(at, |g, inside| {
            let variables = g.integer_and_another().to_vec();
            let then = g.goal(&at.with(&variables));
            Goal::Optimum(direction, g.binder_of(variables, inside), Box::new(then))
        })
    }
}
