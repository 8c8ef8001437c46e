//! Maps with `$` keys, which stand for whatever is not the form of a Rust value.

use serde::ser::{Error as _, SerializeMap};
use serde::{Serialize, Serializer};

/// Starts a marker with so many `entries`. `subject` is what it stands for.
///
/// A format that does not describe itself would read a marker back as some value. serde cannot ask
/// for that property, but such formats need a map's length beforehand, so it is kept from them.
pub fn start<S: Serializer>(
    serializer: S,
    entries: usize,
    subject: &str,
) -> Result<S::SerializeMap, S::Error> {
    if serializer.is_human_readable() {
        return serializer.serialize_map(Some(entries));
    }
    serializer.serialize_map(None).map_err(|cause| {
        S::Error::custom(format!(
            "{subject} needs a format that describes itself, such as JSON; use one, or serialise `answer.value()` ({cause})"
        ))
    })
}

/// `{key: value}`
pub fn write<S: Serializer>(
    serializer: S,
    key: &str,
    value: &impl Serialize,
    subject: &str,
) -> Result<S::Ok, S::Error> {
    let mut marker = start(serializer, 1, subject)?;
    marker.serialize_entry(key, value)?;
    marker.end()
}

pub fn withheld<S: Serializer>(serializer: S) -> Result<S::Ok, S::Error> {
    write(serializer, "$withheld", &true, "a value that serde may skip")
}
