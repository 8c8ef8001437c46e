//! Writes types as ML does.

use super::rules::{Field, Type};
use std::fmt;

/// A type, and the labels of its program.
pub struct Written<'a>(pub &'a Type, pub &'a [String]);

impl fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |part| Written(part, self.1);
        match self.0 {
            Type::Int => write!(f, "int"),
            Type::Bool => write!(f, "bool"),
            Type::Variable(number @ ..26) => write!(f, "'{}", char::from(b'a' + *number as u8)),
            Type::Variable(number) => write!(f, "'t{number}"),
            Type::Function(from, to) if matches!(**from, Type::Function(..)) => {
                write!(f, "({}) -> {}", part(from), part(to))
            }
            Type::Function(from, to) => write!(f, "{} -> {}", part(from), part(to)),
            Type::Record(fields) => {
                let written = self.1.iter().zip(fields).filter_map(|(label, field)| match field {
                    Field::Present(held) => Some(format!("{label}: {}", part(held))),
                    Field::Variable(number) => Some(format!("{label}?{number}")),
                    Field::Absent => None,
                });
                write!(f, "{{ {} }}", Vec::from_iter(written).join(", "))
            }
        }
    }
}
