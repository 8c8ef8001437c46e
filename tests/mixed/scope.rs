//! The engine's typed terms, behind variables whose types are known only at run time.

use crate::program::{Program, Variable};
use crate::value::{Shape, Value};
use kanren::ToTerm;
use kanren::prelude::*;

/// The Rust type that a [`Type`](crate::value::Type) stands for.
pub trait Typed: Logic + ToTerm<Self> + Clone + Ord + 'static {
    fn from_value(value: &Value) -> Self;
    fn to_value(&self) -> Value;
    fn erase(term: Term<Self>) -> Erased;
    fn restore(term: Erased) -> Term<Self>;
}

macro_rules! types {
    ($($name:ident: $type:ty),*) => {
        #[derive(Clone, Copy)]
        pub enum Erased {
            $($name(Term<$type>)),*
        }

        $(impl Typed for $type {
            fn from_value(value: &Value) -> Self {
                let Value::$name(value) = value else { panic!("{value:?} has another type") };
                value.to_owned()
            }

            fn to_value(&self) -> Value {
                Value::$name(self.to_owned())
            }

            fn erase(term: Term<Self>) -> Erased {
                Erased::$name(term)
            }

            fn restore(term: Erased) -> Term<Self> {
                let Erased::$name(term) = term else { panic!("the term has another type") };
                term
            }
        })*
    };
}

types!(Int: i32, Bool: bool, Option: Option<i32>, List: Vec<i32>, Shape: Shape);

/// Calls a generic function at the Rust type that `$of` stands for.
macro_rules! at_type {
    ($of:expr, $function:ident($($argument:expr),*)) => {
        match $of {
            Type::Int => $function::<i32>($($argument),*),
            Type::Bool => $function::<bool>($($argument),*),
            Type::Option => $function::<Option<i32>>($($argument),*),
            Type::List => $function::<Vec<i32>>($($argument),*),
            Type::Shape => $function::<Shape>($($argument),*),
        }
    };
}
pub(crate) use at_type;

#[derive(Clone)]
pub struct Scope<'p> {
    pub program: &'p Program,
    /// The relation whose body this is in, if any.
    pub caller: Option<usize>,
    /// Whether a negation, `once!` or an aggregate of that body is around it.
    pub is_in_test: bool,
    terms: Vec<(usize, Erased)>,
}

impl<'p> Scope<'p> {
    pub fn new(program: &'p Program) -> Self {
        Scope { program, caller: None, is_in_test: false, terms: Vec::new() }
    }

    pub fn in_test(&self) -> Self {
        Scope { is_in_test: true, ..self.clone() }
    }

    pub fn with<T: Typed>(&self, variable: Variable, term: Term<T>) -> Self {
        let terms = [&self.terms[..], &[(variable.number, T::erase(term))]].concat();
        Scope { terms, ..*self }
    }

    pub fn erased(&self, variable: Variable) -> Erased {
        let found = self.terms.iter().find(|(number, _)| *number == variable.number);
        found.expect("the variable is in scope").1
    }

    pub fn term<T: Typed>(&self, variable: Variable) -> Term<T> {
        T::restore(self.erased(variable))
    }
}
