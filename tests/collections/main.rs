//! Maps, sets and orders, against Rust's own collections and `Ord`.

mod terms;
