//! Random programs, and a reference interpreter that says what they mean.

#![allow(dead_code, reason = "each test crate uses a part")]

pub mod engine;
pub mod operators;
pub mod program;
pub mod reference;
