//! Relations as values.

use super::Goal;
use super::boxed::{Children, Closure};
use crate::control;
use crate::logic::{Handle, Logic, Parameters, Term};
use crate::machine::{Code, Definition, Flow, Machine, Shared};
use crate::word::Word;
use std::marker::PhantomData;

/// A relation over the types `P` that can be passed to another: the name of one, a closure written
/// among its arguments, or any Rust function from terms to a goal.
///
/// A function is a relation whose last parameter is its result.
#[diagnostic::on_unimplemented(
    message = "expected a relation over `{P}`, found `{Self}`",
    label = "not a relation with these parameters",
    note = "pass a relation or a function by its name, or as a closure such as `|x, y| goal`"
)]
pub trait Relation<P: Parameters>: Clone {
    /// The goal of a call.
    type Goal: Goal;

    /// Calls it.
    fn apply(&self, terms: P::Terms) -> Self::Goal;
}

macro_rules! functions {
    (@shorter) => {};
    (@shorter $_type:ident $_term:ident $($rest:tt)*) => { functions!($($rest)*); };
    ($($type:ident $term:ident)*) => {
        #[diagnostic::do_not_recommend]
        impl<F, G: Goal, $($type: Logic),*> Relation<($($type,)*)> for F
        where
            F: Fn($(Term<$type>),*) -> G + Clone,
        {
            type Goal = G;

            #[inline]
            fn apply(&self, ($($term,)*): ($(Term<$type>,)*)) -> G {
                self($($term),*)
            }
        }

        functions!(@shorter $($type $term)*);
    };
}

functions!(A a B b C c D d E e H h I i J j K k L l M m N n);

/// A closure that is written in the language.
pub struct Lambda<'a, P> {
    program: Shared<'a>,
    of: PhantomData<fn(P)>,
}

impl<P> Clone for Lambda<'_, P> {
    fn clone(&self) -> Self {
        Lambda { program: self.program.clone(), of: PhantomData }
    }
}

/// The closure over the types of `_of` whose code is `step`, which is given `inputs`.
pub fn lambda<'a, P: Parameters, I: 'a>(
    _of: Term<P>,
    inputs: I,
    step: impl for<'m> Fn(&mut Machine<'m>, Children<'_, 'm, 'a>, &I) -> Flow + 'a,
) -> Lambda<'a, P> {
    Lambda {
        program: Closure::share(None, Vec::new(), move |machine, children| {
            step(machine, children, &inputs)
        }),
        of: PhantomData,
    }
}

#[diagnostic::do_not_recommend]
impl<'a, P: Parameters> Relation<P> for Lambda<'a, P> {
    type Goal = Call<'a>;

    fn apply(&self, terms: P::Terms) -> Call<'a> {
        Call { program: self.program.clone(), arguments: P::handles(terms), timing: Timing::Now }
    }
}

/// When a program starts.
#[derive(Clone, Copy)]
pub enum Timing {
    /// At once.
    Now,
    /// As a relation call.
    Thunk,
    /// As a relation call, when its last argument is needed.
    Lazy,
}

/// The goal of a relation that has plain parameters, which it may borrow for `'a`.
#[derive(Clone)]
#[must_use = "a goal does nothing until a query runs it"]
pub struct Call<'a> {
    program: Shared<'a>,
    arguments: Vec<Handle>,
    timing: Timing,
}

/// A call of `relation`, which has the plain arguments `inputs` and whose code is `step`.
pub fn call_with<'a, I: 'a>(
    (relation, timing): (&'static Definition, Timing),
    arguments: &[Handle],
    inputs: I,
    step: impl for<'m> Fn(&mut Machine<'m>, Children<'_, 'm, 'a>, &I) -> Flow + 'a,
) -> Call<'a> {
    let program = Closure::share(Some(relation), Vec::new(), move |machine, children| {
        step(machine, children, &inputs)
    });
    Call { program, arguments: arguments.to_vec(), timing }
}

#[diagnostic::do_not_recommend]
impl Goal for Call<'_> {
    fn start<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        Self: 'm,
    {
        let mut few = [Word::NONE; 8];
        let mut many;
        let arguments = match few.get_mut(..self.arguments.len()) {
            Some(few) => few,
            None => {
                many = vec![Word::NONE; self.arguments.len()];
                &mut many[..]
            }
        };
        machine.adopt(&self.arguments, arguments);
        machine.load_arguments(Code::Shared(self.program.clone()), arguments);
        match (self.timing, arguments.last()) {
            (Timing::Now, _) => Flow::Jump,
            (Timing::Lazy, Some(&result)) => control::lazily(machine, result),
            _ => Flow::Call,
        }
    }
}
