//! Goals, and the functions that build them without macros.
//!
//! ```
//! use kanren_core::goal::{delay, eq, fresh};
//! use kanren_core::{BoxedGoal, Goal, Query, Term, cons};
//!
//! type List = Term<Vec<i32>>;
//!
//! fn appendo(front: List, back: List, whole: List) -> BoxedGoal<'static> {
//!     delay(move || {
//!         let base = eq(front, Vec::<i32>::new()).and(eq(back, whole));
//!         base.or(fresh(move |(x, xs, ys): (Term<i32>, List, List)| {
//!             eq(front, cons(x, xs)).and(eq(whole, cons(x, ys))).and(appendo(xs, back, ys))
//!         }))
//!     })
//! }
//!
//! let splits = Query::new(|(front, back): (List, List)| {
//!     fresh(move |whole| eq(whole, [1, 2]).and(appendo(front, back, whole)))
//! });
//! assert_eq!(splits.to_vec()?[1], (vec![1], vec![2]));
//! # Ok::<(), kanren_core::Error>(())
//! ```

pub(crate) mod boxed;
mod combinators;
pub(crate) mod invocation;
mod items;
mod primitives;
pub(crate) mod relation;
mod reporting;
mod variables;

pub use boxed::BoxedGoal;
pub(crate) use boxed::{program, working};
pub(crate) use combinators::in_written_order;
pub use combinators::{all, any, delay, fresh, if_else, once};
pub use invocation::{Compiled, Invocation};
pub use items::one_of;
pub(crate) use primitives::immediate;
pub use primitives::{Immediate, absento, eq, fail, ne, numbero, stringo, succeed, symbolo};
pub use relation::{Call, Relation};
pub use reporting::fail_with;
pub use variables::Variables;

pub use crate::logic::Parameters;

use crate::machine::{Flow, Machine};

/// A description of a search, which does nothing until a query runs it.
#[must_use = "a goal does nothing until a query runs it"]
#[diagnostic::on_unimplemented(
    message = "expected a goal, found `{Self}`",
    label = "not a goal",
    note = "a goal is `a == b`, `a != b`, a relation call, or a form such as `conde!` or `fresh!`",
    note = "to use the value of a Rust function as a term, put the call in braces: `{{ f(x) }}`"
)]
pub trait Goal {
    /// Does some of the goal's work, and leaves the rest as the machine's task.
    #[doc(hidden)]
    fn start<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        Self: 'm;

    /// [`Self::start`], for a call that is written at `site`.
    #[doc(hidden)]
    #[inline(always)]
    fn start_at<'m>(&self, machine: &mut Machine<'m>, _site: &'static str) -> Flow
    where
        Self: 'm,
    {
        self.start(machine)
    }

    /// Erases the goal's type, so that it can be stored beside others or returned recursively.
    fn boxed<'a>(self) -> BoxedGoal<'a>
    where
        Self: Sized + 'a,
    {
        program([], move |machine, _| self.start(machine))
    }

    /// Both goals: `{ self; other }`.
    fn and<'a>(self, other: impl Goal + 'a) -> BoxedGoal<'a>
    where
        Self: Sized + 'a,
    {
        all([self.boxed(), other.boxed()])
    }

    /// Either goal: `conde!(self, other)`.
    fn or<'a>(self, other: impl Goal + 'a) -> BoxedGoal<'a>
    where
        Self: Sized + 'a,
    {
        any([self.boxed(), other.boxed()])
    }
}

#[diagnostic::do_not_recommend]
impl<G: Goal + ?Sized> Goal for &G {
    fn start<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        Self: 'm,
    {
        G::start(self, machine)
    }
}
