//! The untyped term of Scheme and Prolog programs.

mod print;
mod read;

pub use read::ParseSexpError;

use crate::collecting::CollectVec;
use crate::symbol::Symbol;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// An s-expression. It is cheap to clone, and no operation on it recurses, however deep it is.
///
/// ```
/// # use kanren_core::Sexp;
/// let call: Sexp = "(greet \"world\" 1 . rest)".parse()?;
/// assert_eq!(call.as_pair().unwrap().head(), &Sexp::symbol("greet"));
/// assert_eq!(call.to_string(), "(greet \"world\" 1 . rest)");
/// # Ok::<(), kanren_core::ParseSexpError>(())
/// ```
///
/// Equality is that of unification: `1` is not `1.0`, `0.0` is not `-0.0`, and NaN is NaN.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum Sexp {
    /// `()`
    #[default]
    Nil,
    /// `(head . tail)`
    Pair(Pair),
    /// `name`
    Symbol(Symbol),
    /// `42`
    Integer(i64),
    /// `2.5`
    Float(f64),
    /// `"text"`
    String(Arc<str>),
    /// `#t` or `#f`
    Boolean(bool),
}

/// The two halves of a [`Sexp::Pair`].
#[derive(Clone, Debug)]
pub struct Pair(Arc<[Sexp; 2]>);

impl Pair {
    /// The first half: Scheme's `car`.
    pub fn head(&self) -> &Sexp {
        &self.0[0]
    }

    /// The second half: Scheme's `cdr`.
    pub fn tail(&self) -> &Sexp {
        &self.0[1]
    }

    /// If this is the last handle, takes out the halves that are pairs themselves.
    fn take_nested(&mut self) -> [Option<Pair>; 2] {
        let take = |half: &mut Sexp| match std::mem::take(half) {
            Sexp::Pair(pair) => Some(pair),
            _ => None,
        };
        Arc::get_mut(&mut self.0).map_or([None, None], |[head, tail]| [take(head), take(tail)])
    }
}

impl Drop for Pair {
    fn drop(&mut self) {
        if !matches!(&*self.0, [Sexp::Pair(_), _] | [_, Sexp::Pair(_)]) {
            return;
        }
        let mut nested = self.take_nested();
        let mut postponed = Vec::new();
        loop {
            let [head, tail] = nested;
            let next = match (head, tail) {
                (Some(head), Some(tail)) => {
                    postponed.push(tail);
                    Some(head)
                }
                (head, tail) => head.or(tail).or_else(|| postponed.pop()),
            };
            let Some(mut next) = next else { return };
            nested = next.take_nested();
        }
    }
}

impl Sexp {
    /// The pair `(head . tail)`.
    pub fn cons(head: Sexp, tail: Sexp) -> Sexp {
        Sexp::Pair(Pair(Arc::new([head, tail])))
    }

    /// The symbol with this name.
    pub fn symbol(name: &str) -> Sexp {
        Sexp::Symbol(Symbol::new(name))
    }

    /// The list of `items` that ends in `tail`: a proper list if that is [`Sexp::Nil`].
    pub fn dotted(items: impl IntoIterator<Item = Sexp>, tail: Sexp) -> Sexp {
        let items: Vec<Sexp> = items.into_iter().collect_vec();
        items.into_iter().rfold(tail, |tail, head| Sexp::cons(head, tail))
    }

    /// Its halves, if it is a pair.
    pub fn as_pair(&self) -> Option<&Pair> {
        match self {
            Sexp::Pair(pair) => Some(pair),
            _ => None,
        }
    }

    /// The items of a list, without the tail of a dotted one.
    pub fn items(&self) -> impl Iterator<Item = &Sexp> {
        std::iter::successors(self.as_pair(), |pair| pair.tail().as_pair()).map(Pair::head)
    }

    /// Every node in preorder, which determines the tree.
    pub(crate) fn preorder(&self) -> impl Iterator<Item = &Sexp> {
        let mut next = Some(self);
        let mut tails = Vec::new();
        std::iter::from_fn(move || {
            let node = next.take().or_else(|| tails.pop())?;
            if let Sexp::Pair(pair) = node {
                next = Some(pair.head());
                tails.push(pair.tail());
            }
            Some(node)
        })
    }

    fn label(&self) -> Label<'_> {
        match *self {
            Sexp::Nil => Label::Nil,
            Sexp::Pair(_) => Label::Pair,
            Sexp::Symbol(symbol) => Label::Symbol(symbol),
            Sexp::Integer(value) => Label::Integer(value),
            Sexp::Float(value) => Label::Float((!value.is_nan()).then_some(value.to_bits())),
            Sexp::String(ref text) => Label::String(text),
            Sexp::Boolean(value) => Label::Boolean(value),
        }
    }
}

/// A node without its children.
#[derive(PartialEq, Eq, Hash)]
enum Label<'a> {
    Nil,
    Pair,
    Symbol(Symbol),
    Integer(i64),
    Float(Option<u64>),
    String(&'a str),
    Boolean(bool),
}

impl PartialEq for Sexp {
    #[inline]
    fn eq(&self, other: &Sexp) -> bool {
        self.preorder().map(Sexp::label).eq(other.preorder().map(Sexp::label))
    }
}

impl Eq for Sexp {}

impl Hash for Sexp {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.preorder().for_each(|node| node.label().hash(hasher));
    }
}

/// Collects a proper list.
impl<T: Into<Sexp>> FromIterator<T> for Sexp {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Sexp {
        Sexp::dotted(items.into_iter().map(Into::into), Sexp::Nil)
    }
}

macro_rules! sexp_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Sexp {
            #[inline]
            fn from(value: $source) -> Sexp {
                Sexp::$variant(value.into())
            }
        }
    )*};
}

sexp_from!(
    Symbol => Symbol, i64 => Integer, i32 => Integer, u32 => Integer, f64 => Float,
    &str => String, String => String, bool => Boolean
);
