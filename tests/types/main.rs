//! The types of `std` and `serde_json` as terms, and skipped fields.

mod inference;
#[cfg(feature = "json")]
mod json;
mod round_trips;
mod rules;
mod skipping;
mod stand_ins;

/// Each answer, as it prints.
fn printed<T: kanren::LogicField>(query: kanren::Query<'_, T>) -> Vec<String> {
    query.map(|answer| answer.unwrap().to_string()).collect()
}
