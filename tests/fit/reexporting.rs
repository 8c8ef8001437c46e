//! The crate `rules`, which re-exports kanren. `.ci/outside` builds `indirect.rs` on it.

pub mod prelude {
    pub use ::kanren::{self, prelude::*};
}

#[macro_export]
macro_rules! digits {
    () => {{
        use $crate::prelude::*;
        run!(|digit: u8| one_of!(digit, 0..10))
    }};
}
