//! The types that programs range over, and their values.

use kanren::Logic;
use std::fmt;
use std::ops::RangeInclusive;

/// The integers that a new variable may take. Arithmetic can lead outside them.
pub const INTEGERS: RangeInclusive<i32> = -1..=2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Option,
    List,
    Shape,
}

#[derive(Logic, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Dot,
    Line(i32),
    Flag(bool, i32),
}

#[derive(Logic, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Int(i32),
    Bool(bool),
    Option(Option<i32>),
    List(Vec<i32>),
    Shape(Shape),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constructor {
    None,
    Some,
    Nil,
    Cons,
    Dot,
    Line,
    Flag,
}

impl Type {
    /// Every value that a new variable of this type may take.
    pub fn universe(self) -> Vec<Value> {
        match self {
            Type::Int => INTEGERS.map(Value::Int).collect(),
            Type::Bool => [false, true].map(Value::Bool).into(),
            Type::Option => INTEGERS.map(Some).chain([None]).map(Value::Option).collect(),
            Type::List => {
                [vec![], vec![0], vec![1], vec![0, 1], vec![1, 1]].map(Value::List).into()
            }
            Type::Shape => INTEGERS
                .map(Shape::Line)
                .chain([Shape::Dot, Shape::Flag(false, 0), Shape::Flag(true, 1)])
                .map(Value::Shape)
                .collect(),
        }
    }

    pub fn constructors(self) -> &'static [Constructor] {
        match self {
            Type::Int | Type::Bool => &[],
            Type::Option => &[Constructor::None, Constructor::Some],
            Type::List => &[Constructor::Nil, Constructor::Cons],
            Type::Shape => &[Constructor::Dot, Constructor::Line, Constructor::Flag],
        }
    }
}

impl Constructor {
    pub fn fields(self) -> &'static [Type] {
        match self {
            Self::None | Self::Nil | Self::Dot => &[],
            Self::Some | Self::Line => &[Type::Int],
            Self::Cons => &[Type::Int, Type::List],
            Self::Flag => &[Type::Bool, Type::Int],
        }
    }

    pub fn build(self, fields: &[Value]) -> Value {
        match self {
            Self::None => Value::Option(None),
            Self::Some => Value::Option(Some(fields[0].int())),
            Self::Nil => Value::List(Vec::new()),
            Self::Cons => Value::List([&[fields[0].int()], fields[1].items()].concat()),
            Self::Dot => Value::Shape(Shape::Dot),
            Self::Line => Value::Shape(Shape::Line(fields[0].int())),
            Self::Flag => {
                Value::Shape(Shape::Flag(fields[0] == Value::Bool(true), fields[1].int()))
            }
        }
    }

    /// The fields of `value`, if this constructor built it.
    pub fn take_apart(self, value: &Value) -> Option<Vec<Value>> {
        match (self, value) {
            (Self::None, Value::Option(None)) | (Self::Dot, Value::Shape(Shape::Dot)) => {
                Some(Vec::new())
            }
            (Self::Some, Value::Option(Some(n))) | (Self::Line, Value::Shape(Shape::Line(n))) => {
                Some(vec![Value::Int(*n)])
            }
            (Self::Nil, Value::List(items)) => items.is_empty().then(Vec::new),
            (Self::Cons, Value::List(items)) => {
                let (head, tail) = items.split_first()?;
                Some(vec![Value::Int(*head), Value::List(tail.to_vec())])
            }
            (Self::Flag, Value::Shape(Shape::Flag(is_up, n))) => {
                Some(vec![Value::Bool(*is_up), Value::Int(*n)])
            }
            _ => None,
        }
    }
}

impl Value {
    pub fn int(&self) -> i32 {
        let Value::Int(n) = self else { panic!("{self:?} is not an integer") };
        *n
    }

    pub fn items(&self) -> &[i32] {
        let Value::List(items) = self else { panic!("{self:?} is not a list") };
        items
    }

    /// What two values have in common, in any order and grouping. It stays in the universe.
    pub fn join(&self, other: &Value) -> Value {
        match (self, other) {
            _ if self == other => self.clone(),
            (Value::Int(a), Value::Int(b)) => Value::Int(a & b),
            (Value::Bool(a), Value::Bool(b)) => Value::Bool(a & b),
            (Value::Option(a), Value::Option(b)) => Value::Option(a.zip(*b).map(|(a, b)| a & b)),
            (Value::List(a), Value::List(b)) => {
                Value::List(a.iter().zip(b).take_while(|(a, b)| a == b).map(|(&a, _)| a).collect())
            }
            (Value::Shape(Shape::Line(a)), Value::Shape(Shape::Line(b))) => {
                Value::Shape(Shape::Line(a & b))
            }
            (Value::Shape(_), Value::Shape(_)) => Value::Shape(Shape::Dot),
            _ => panic!("{self:?} and {other:?} have different types"),
        }
    }

    /// 0, 1 or 2. It is the Rust code of `predicate!` and `project!`.
    pub fn digest(&self) -> i32 {
        let number = match self {
            Value::Int(n) | Value::Option(Some(n)) | Value::Shape(Shape::Line(n)) => *n,
            Value::Bool(flag) | Value::Shape(Shape::Flag(flag, _)) => i32::from(*flag),
            Value::List(items) => items.len() as i32,
            Value::Option(None) | Value::Shape(Shape::Dot) => 2,
        };
        number.rem_euclid(3)
    }
}

/// As the value would be written in a program.
impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Int(value) => value.fmt(f),
            Value::Bool(value) => value.fmt(f),
            Value::Option(value) => value.fmt(f),
            Value::List(value) => value.fmt(f),
            Value::Shape(value) => value.fmt(f),
        }
    }
}
