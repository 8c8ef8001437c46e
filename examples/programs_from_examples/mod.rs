//! The query: one unknown body that the interpreter must take through every example.

mod cost;
pub mod interpreter;
mod partial;
pub mod scheme;
pub mod syntax;
pub mod task;

use interpreter::satisfies;
use kanren::prelude::*;
use syntax::Expr;
use task::Task;

/// The bodies that fit `task`, likeliest first. A part that no example reaches stays unknown.
pub fn bodies(task: &Task) -> Query<'static, Expr> {
    let constants = task.constants();
    let inputs = task.inputs.clone();
    let examples = task.examples.clone();
    run!(|body| satisfies(body, { constants }, { examples }))
        .reordering()
        .best_first(move |body| cost::of_body(body.term(), &inputs))
}
