//! Reads what serde's attributes say about writing a type, so that answers keep back what it does.
//!
//! rustc has expanded each `cfg_attr` before a derive sees it.

use crate::collecting::CollectVec;
use crate::syntax::options::options;
use syn::{Attribute, Expr, ExprLit, Lit, Meta};

/// The options with which a format that goes by position still writes and reads the default form.
/// One that is not listed here, as a future one will be, is taken to change that form.
const KEEP_POSITIONS: [&str; 16] = [
    "alias",
    "borrow",
    "bound",
    "crate",
    "default",
    "deny_unknown_fields",
    "expecting",
    "other",
    "rename",
    "rename_all",
    "rename_all_fields",
    "skip",
    "skip_deserializing",
    "skip_serializing",
    "skip_serializing_if",
    "transparent",
];

/// The options in the `#[serde(…)]`s of a type, a variant or a field.
#[derive(Default)]
pub struct SerdeOptions(Vec<Meta>);

impl SerdeOptions {
    pub fn read(attributes: &[Attribute]) -> SerdeOptions {
        let own = attributes.iter().filter(|each| each.path().is_ident("serde"));
        SerdeOptions(own.filter_map(|each| options(&each.meta)).flatten().collect_vec())
    }

    fn find(&self, name: &str) -> Option<&Meta> {
        self.0.iter().find(|option| option.path().is_ident(name))
    }

    pub fn is_never_written(&self) -> bool {
        self.find("skip").or(self.find("skip_serializing")).is_some()
    }

    pub fn is_never_read(&self) -> bool {
        self.find("skip").or(self.find("skip_deserializing")).is_some()
    }

    pub fn may_be_skipped(&self) -> bool {
        self.is_never_written() || self.find("skip_serializing_if").is_some()
    }

    /// The function that `skip_serializing_if` names.
    pub fn skip_test(&self) -> Option<syn::ExprPath> {
        match &self.find("skip_serializing_if")?.require_name_value().ok()?.value {
            Expr::Lit(ExprLit { lit: Lit::Str(path), .. }) => path.parse().ok(),
            _ => None,
        }
    }

    pub fn moves_positions(&self) -> bool {
        self.0.iter().any(|option| !crate::generics::ends_in(option.path(), &KEEP_POSITIONS))
    }
}
