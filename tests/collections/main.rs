//! Maps, sets and orders, against Rust's own collections and `Ord`.

mod extremes;
mod orders;
mod relations;
mod terms;

fn printed<T: kanren::Logic>(query: kanren::Query<'_, T>) -> Vec<String> {
    query.map(|answer| answer.unwrap().to_string()).collect()
}
