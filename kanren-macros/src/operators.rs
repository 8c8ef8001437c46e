//! The operators of the language, which every stage names.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// Each has the name of the runtime's variant.
#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Neg,
    Abs,
    Min,
    Max,
}

/// Each has the name of the runtime's variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
}

impl Comparison {
    pub fn path(self) -> TokenStream {
        let variant = format_ident!("{}", format!("{self:?}"));
        quote!(__k::Comparison::#variant)
    }

    pub fn is_order(self) -> bool {
        matches!(self, Comparison::Less | Comparison::AtMost)
    }
}

/// A macro that gives a term for the answers of an inner search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aggregate {
    FindAll,
    Count,
    Sum,
    /// `sum!` in arithmetic, where like `+` it may pass its type.
    OperandSum,
    Min,
    Max,
    Distinct,
    SortedSet,
}

impl Aggregate {
    pub fn named(name: &Ident) -> Option<Aggregate> {
        use Aggregate::{Count, Distinct, FindAll, Max, Min, SortedSet, Sum};
        let written = [FindAll, Count, Sum, Min, Max, Distinct, SortedSet];
        written.into_iter().find(|aggregate| name == aggregate.name())
    }

    pub fn name(self) -> &'static str {
        match self {
            Aggregate::FindAll => "findall",
            Aggregate::Count => "count",
            Aggregate::Sum | Aggregate::OperandSum => "sum",
            Aggregate::Min => "min",
            Aggregate::Max => "max",
            Aggregate::Distinct => "distinct",
            Aggregate::SortedSet => "sorted_set",
        }
    }

    /// Whether it gathers its first variable, and not a tuple of all.
    pub fn takes_first_variable(self) -> bool {
        matches!(self, Aggregate::Sum | Aggregate::OperandSum | Aggregate::Min | Aggregate::Max)
    }
}

/// An operator of *Outcome-Oriented Programming* on one goal.
#[derive(Clone, Copy)]
pub enum Probe {
    Fails,
    Forget,
    Peek,
}

/// What `branch!` and its variants keep of their test.
#[derive(Clone, Copy)]
pub enum Branch {
    EveryAnswer,
    Once,
    Forget,
    Peek,
}
