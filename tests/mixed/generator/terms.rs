//! Terms.

use super::Generator;
use super::forms::{TERMS, list_of};
use super::place::Place;
use crate::program::*;
use crate::value::Type;

impl Generator {
    pub fn term(&mut self, of: Type, at: &Place) -> Expr {
        if self.rng.u8(..5) == 0 { self.compound(of, at) } else { self.leaf(of, at) }
    }

    pub fn leaf(&mut self, of: Type, at: &Place) -> Expr {
        let variables: Vec<_> = at.scope.iter().copied().filter(|x| x.of == of).collect();
        if variables.is_empty() || self.rng.u8(..5) == 0 {
            return self.constant(of);
        }
        Expr::Variable(self.recent(&variables))
    }

    pub fn constant(&mut self, of: Type) -> Expr {
        Expr::Constant(self.some_values(of).swap_remove(0))
    }

    pub fn compound(&mut self, of: Type, at: &Place) -> Expr {
        match self.choose(TERMS, |needs, (types, _)| at.allows(needs) && types.contains(&of)) {
            Some((_, make)) if !at.scope.is_empty() => make(self, of, at),
            _ => self.leaf(of, at),
        }
    }

    pub fn integers<const N: usize>(&mut self, at: &Place) -> [Expr; N] {
        let mut previous = None;
        std::array::from_fn(|_| match self.term(Type::Int, at) {
            // The same variable twice running mostly makes a goal trivial.
            Expr::Variable(x) if previous.replace(x) == Some(x) && self.rng.u8(..4) > 0 => {
                self.constant(Type::Int)
            }
            term => term,
        })
    }

    /// A constraint on a list waits until its length is known.
    pub fn list(&mut self, at: &Place) -> Expr {
        match self.rng.u8(..3) {
            0 if at.may_wait => self.compound(Type::List, at),
            1 => list_of(self.integers::<3>(at).into()),
            _ => list_of(self.integers::<2>(at).into()),
        }
    }

    pub fn construct(&mut self, of: Type, at: &Place) -> Expr {
        let constructor = self.pick(of.constructors());
        let fields = constructor.fields().iter().map(|&of| self.term(of, at)).collect();
        Expr::Construct(constructor, fields)
    }

    pub fn arithmetic(&mut self, at: &Place) -> Expr {
        use Operator::*;
        let operator = self.pick(&[Add, Subtract, Multiply, Divide, Remainder, Min, Max, Distance]);
        Expr::Arithmetic(operator, Box::new(self.integers(at)))
    }

    pub fn is_equal(&mut self, types: &[Type], at: &Place) -> Expr {
        let of = self.pick(types);
        Expr::IsEqual(of, Box::new([self.leaf(of, at), self.term(of, at)]))
    }

    pub fn aggregate(&mut self, aggregate: Aggregate, may_repeat: bool, at: &Place) -> Expr {
        let item = self.variable(Type::Int);
        let goal = self.grounded(&[item], &Place { may_repeat, ..at.with(&[item]).sealed() }, 1);
        Expr::Aggregate(aggregate, item, Box::new(goal))
    }
}
