//! The goals that steer a search: tests, inner searches, labelling and optimisation, and what a
//! branch must still do before it is an answer.

mod committed;
mod completion;
mod counting;
mod inner;
mod labelling;
mod meter;
mod optimisation;
mod variants;
mod witness;

pub use committed::{commit_after, first_only, forget};
pub(crate) use completion::{check_before_answer, complete, undecided_constraints};
pub use inner::{Gather, Inner, search_inside};
pub(crate) use inner::{keep_to_fence, wait_outside};
pub(crate) use labelling::{LABELLING_NAME, label_variables};
pub use labelling::{ValueOrder, VariableOrder};
pub(crate) use meter::Meter;
pub(crate) use optimisation::{Sense, optimise};
