//! microKanren's view of the engine: a goal is a function from a [`State`] to a [`Stream`] of them.
//!
//! [`State::apply`] takes any goal that way, and [`from_fn`] makes a goal of any such function. The
//! stream of a goal is immature exactly where the engine suspends, which is at a relation call.
//!
//! | Expression | First stream empty | Item `a`, then `rest` | Immature |
//! | --- | --- | --- | --- |
//! | `s.mplus(t)` | `t` | `a`, then `rest.mplus(t)` | thunk of `t.mplus(force(s))` |
//! | `s.bind(g)` | empty | `g(a).mplus(rest.bind(g))` | thunk of `force(s).bind(g)` |
//!
//! ```
//! use kanren_core::goal::eq;
//! use kanren_core::stream::{self, State, Stream};
//! use kanren_core::{Goal, Query, Term};
//!
//! fn from(n: i32, x: Term<i32>, state: State) -> Stream<State> {
//!     state.apply(eq(x, n)).mplus(Stream::immature(move || from(n + 1, x, state)))
//! }
//!
//! let query = Query::new(|x| stream::from_fn(move |state| from(10, x, state)).or(eq(x, 0)));
//! let first: Result<Vec<i32>, _> = query.values().take(3).collect();
//! assert_eq!(first?, [10, 0, 11]);
//! # Ok::<(), kanren_core::Error>(())
//! ```
//!
//! A stream owns what it holds, since only then can it be dropped without recursion. [`lend`] lets
//! it run a goal that borrows.

mod application;
mod function;
mod loan;
mod scope;
mod state;

pub use crate::monad::{Items, Layer, Stream};
pub use function::from_fn;
pub use loan::{Loan, lend};
pub use state::State;
