//! Tests that need a feature. They are apart from `language`, so that it is compiled only once.

#[cfg(feature = "tracing")]
mod events;
#[cfg(feature = "rfml")]
mod rfml;
#[cfg(feature = "serde")]
mod serialising;
