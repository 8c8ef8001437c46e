//! `serde_json::Value` as a term, with the feature `json`.
//!
//! It is matched by its own variants. `Value::Number` holds a [`Number`], and `Value::Object` a
//! `BTreeMap<String, Value>`, for the relations of [`maps`](crate::maps).
//!
//! ```
//! use kanren::{json::Number, lists::membero, prelude::*};
//! use serde_json::{Value, json};
//!
//! let sizes = json!([3, "large", 12]);
//! let large = run!(|size| fresh!(|items| {
//!     sizes == Value::Array(items);
//!     membero(Value::Number(Number::Integer(size)), items);
//!     size > 10
//! }));
//! assert_eq!(large.to_vec()?, [12]);
//! # Ok::<(), kanren::Error>(())
//! ```

pub use kanren_core::json::Number;
