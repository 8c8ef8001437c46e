//! Natural numbers as zero and successors.

use crate::{Logic, defrel, fresh, matche};
use std::fmt;
use std::hash::{Hash, Hasher};

/// A natural number. Nothing that is done to one recurses, however large it is.
///
/// ```
/// # use kanren::peano::Nat;
/// assert_eq!(Nat::from(1), Nat::Succ(Box::new(Nat::Zero)));
/// assert_eq!(Nat::from(1_000_000).to_usize(), 1_000_000);
/// ```
#[derive(Logic, Default)]
pub enum Nat {
    /// 0
    #[default]
    Zero,
    /// One more than its field.
    Succ(Box<Nat>),
}

impl Nat {
    /// The number that it stands for.
    pub fn to_usize(&self) -> usize {
        fn before(nat: &Nat) -> Option<&Nat> {
            if let Nat::Succ(inner) = nat { Some(inner) } else { None }
        }
        std::iter::successors(before(self), |nat| before(nat)).count()
    }
}

impl From<usize> for Nat {
    fn from(number: usize) -> Nat {
        (0..number).fold(Nat::Zero, |inner, _| Nat::Succ(Box::new(inner)))
    }
}

impl Drop for Nat {
    fn drop(&mut self) {
        while let Nat::Succ(inner) = self
            && let Nat::Succ(next) = &mut **inner
        {
            **inner = std::mem::take(next);
        }
    }
}

impl Clone for Nat {
    fn clone(&self) -> Nat {
        self.to_usize().into()
    }
}

impl PartialEq for Nat {
    fn eq(&self, other: &Nat) -> bool {
        self.to_usize() == other.to_usize()
    }
}

impl Eq for Nat {}

impl Hash for Nat {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.to_usize().hash(hasher);
    }
}

impl fmt::Debug for Nat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Nat({})", self.to_usize())
    }
}

// Each is `#[inline]`, so that only a program that calls it compiles it.
defrel! {
    /// `left + right` is `sum`.
    ///
    /// Ends if `left` or `sum` is known.
    ///
    /// ```
    /// # use kanren::{peano::{Nat, addo}, prelude::*};
    /// assert_eq!(run!(|a, b| addo(a, b, { Nat::from(7) })).count(), 8);
    /// ```
    #[inline]
    pub fn addo(left: Nat, right: Nat, sum: Nat) {
        matche!((left, sum) { (Nat::Zero, {right}) => {}, (Nat::Succ(a), Nat::Succ(rest)) => addo(a, right, rest) })
    }

    /// `left * right` is `product`.
    ///
    /// Ends if both factors are known, or `product` is.
    ///
    /// ```
    /// # use kanren::{peano::{Nat, mulo}, prelude::*};
    /// assert_eq!(run!(|a, b| mulo(a, b, { Nat::from(12) })).count(), 6);
    /// ```
    #[inline]
    pub fn mulo(left: Nat, right: Nat, product: Nat) {
        matche!((left, right, product) {
            (Nat::Zero, _, Nat::Zero) | (Nat::Succ(_), Nat::Zero, Nat::Zero) => {},
            (Nat::Succ(a), Nat::Succ(_), _) => fresh!(|rest| { addo(right, rest, product); mulo(a, right, rest) }),
        })
    }

    /// `smaller < larger`
    ///
    /// Ends if either is known.
    ///
    /// ```
    /// # use kanren::{peano::{Nat, lesso}, prelude::*};
    /// assert_eq!(run!(|n| lesso(n, { Nat::from(2) })).to_vec()?, [0.into(), 1.into()]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    #[inline]
    pub fn lesso(smaller: Nat, larger: Nat) {
        matche!((smaller, larger) { (Nat::Zero, Nat::Succ(_)) => {}, (Nat::Succ(a), Nat::Succ(b)) => lesso(a, b) })
    }

    /// `nat` stands for `number`.
    ///
    /// Ends if `nat` is known, or `number` has an upper bound.
    ///
    /// ```
    /// # use kanren::{peano::{Nat, integero}, prelude::*};
    /// assert_eq!(run!(|nat| integero(nat, 3)).to_vec()?, [Nat::from(3)]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    #[inline]
    pub fn integero(nat: Nat, number: usize) {
        count_on(nat, 0, number)
    }

    #[inline]
    fn count_on(nat: Nat, counted: usize, number: usize) {
        matche!(nat { Nat::Zero => number == counted, Nat::Succ(rest) => { counted < number; count_on(rest, counted + 1, number) } })
    }
}
