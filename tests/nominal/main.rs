//! Names and binders.

mod calculus;
mod de_bruijn;
mod features;
mod unification;
mod values;

use kanren::prelude::*;

fn printed<T: Logic>(query: Query<'_, T>) -> Vec<String> {
    query.map(|answer| answer.unwrap().to_string()).collect()
}
