//! Writes the terms that have no parts.

use super::marker;
use super::withheld::is_withheld_atom;
use crate::answer::Part;
use crate::sexp::Sexp;
use crate::symbol::Symbol;
use serde::{Serialize, Serializer};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::path::PathBuf;
use std::time::Duration;

pub fn write<S: Serializer>(part: Part<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    // Not every text format takes 128 bits, and none shows the width.
    if serializer.is_human_readable() {
        let wide = part.value::<i128>().or_else(|| part.value::<u128>()?.try_into().ok());
        if let Some(narrow) = wide.and_then(|wide| i64::try_from(wide).ok()) {
            return serializer.serialize_i64(narrow);
        }
    }
    macro_rules! as_its_own_type {
        ($($type:ty),*) => {$(
            if let Some(value) = part.value::<$type>() {
                return value.serialize(serializer);
            }
        )*};
    }
    as_its_own_type!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
    as_its_own_type!(f32, f64, char, String, Symbol);
    as_its_own_type!(Duration, PathBuf, IpAddr, Ipv4Addr, Ipv6Addr, &'static str);
    match part.value::<Sexp>() {
        Some(Sexp::Symbol(name)) => marker::write(serializer, "$symbol", &name, "a symbol"),
        Some(Sexp::Integer(value)) => serializer.serialize_i64(value),
        Some(Sexp::Float(value)) => serializer.serialize_f64(value),
        Some(Sexp::Boolean(value)) => serializer.serialize_bool(value),
        Some(Sexp::String(text)) => serializer.serialize_str(&text),
        _ if is_withheld_atom(part) => marker::withheld(serializer),
        _ if serializer.is_human_readable() => serializer.collect_str(&part),
        _ => marker::write(serializer, "$debug", &part.to_string(), "an atom"),
    }
}
