//! Relations on text, and grammars.

mod grammars;
mod text;
