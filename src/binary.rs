//! Natural numbers as lists of bits, with arithmetic that is made of unification alone.
//!
//! The method is that of Kiselyov, Byrd, Friedman and Shan, *Pure, Declarative, and Constructive
//! Arithmetic Relations* (2008). Each relation bounds the lengths of its numerals before it
//! recurses, so its search ends whenever it has finitely many answers and no two arguments share an
//! unknown. An answer may leave bits unknown, and then stands for several numbers.

use crate::{conde, defrel, fresh, matche};

/// The bits of a number, least significant first, and not ending in `false`. Zero is `[]`.
pub type Numeral = Vec<bool>;

/// The numeral for `number`.
pub fn numeral(number: u128) -> Numeral {
    (0..u128::BITS - number.leading_zeros()).map(|bit| number >> bit & 1 == 1).collect()
}

/// The number that `bits` stand for, unless it is too large.
///
/// ```
/// # use kanren::binary::{number, numeral};
/// assert_eq!((numeral(6), number(&numeral(6))), (vec![false, true, true], Some(6)));
/// ```
pub fn number(bits: &[bool]) -> Option<u128> {
    bits.iter().rev().try_fold(0_u128, |high, &bit| Some(high.checked_mul(2)? + u128::from(bit)))
}

// Each is `#[inline]`, so that only a program that calls it compiles it.
defrel! {
    /// `bits` stand for `number`. Ends if either is known.
    ///
    /// ```
    /// # use kanren::{binary::integero, prelude::*};
    /// assert_eq!(run!(|bits| integero(bits, 6)).to_vec()?, [[false, true, true]]);
    /// assert_eq!(run!(|n| integero([true, true], n)).to_vec()?, [3]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    #[inline]
    pub fn integero(bits: Numeral, number: u64) {
        matche!(bits {
            [] => number == 0,
            [false, ..high] => fresh!(|half| { half > 0; number == 2 * half; integero(high, half) }),
            [true, ..high] => fresh!(|half| { number == 2 * half + 1; integero(high, half) }),
        })
    }

    /// `carry + a + b` is `low + 2 * high`.
    #[inline]
    fn add_bits(carry: bool, a: bool, b: bool, low: bool, high: bool) {
        matche!((carry, a, b, low, high) {
            (false, false, false, false, false) => {},
            (true, false, false, true, false) => {},
            (false, true, false, true, false) => {},
            (true, true, false, false, true) => {},
            (false, false, true, true, false) => {},
            (true, false, true, false, true) => {},
            (false, true, true, false, true) => {},
            (true, true, true, true, true) => {},
        })
    }

    #[inline]
    fn add_with(carry: bool, n: Numeral, m: Numeral, sum: Numeral) {
        matche!((carry, n, m, sum) {
            (false, _, [], {n}) => {},
            (false, [], [_, ..], {m}) => {},
            (true, _, [], _) => add_with(false, n, [true], sum),
            (true, [], [_, ..], _) => add_with(false, [true], m, sum),
            (_, [true], [true], [low, high]) => add_bits(carry, true, true, low, high),
            (_, [true], _, _) => add_digits(carry, n, m, sum),
            (_, [_, _, ..], [true], [_, _, ..]) => add_with(carry, [true], n, sum),
            (_, [_, _, ..], _, _) => add_digits(carry, n, m, sum),
        })
    }

    /// [`add_with`], where `m` and `sum` have at least two bits.
    #[inline]
    fn add_digits(carry: bool, n: Numeral, m: Numeral, sum: Numeral) {
        matche!((n, m, sum) {
            ([a, ..n_high], [b, ..m_high], [low, ..sum_high]) => fresh!(|next| {
                m_high == [_, ..];
                sum_high == [_, ..];
                add_bits(carry, a, b, low, next);
                add_with(next, n_high, m_high, sum_high)
            }),
        })
    }

    /// `n + m` is `sum`. Ends if both addends are known, or `sum` is.
    ///
    /// ```
    /// # use kanren::{binary::{addo, numeral}, prelude::*};
    /// assert_eq!(run!(|n, m| addo(n, m, { numeral(5) })).count(), 6);
    /// ```
    #[inline]
    pub fn addo(n: Numeral, m: Numeral, sum: Numeral) {
        add_with(false, n, m, sum)
    }

    /// `n - m` is `difference`. Ends if `n` is known, or both the others are.
    ///
    /// ```
    /// # use kanren::{binary::{numeral, subo}, prelude::*};
    /// assert_eq!(run!(|d| subo({ numeral(8) }, { numeral(5) }, d)).to_vec()?, [numeral(3)]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    #[inline]
    pub fn subo(n: Numeral, m: Numeral, difference: Numeral) {
        add_with(false, m, difference, n)
    }

    /// `n * m` is `product`. Ends if both factors are known, or `product` is.
    ///
    /// ```
    /// # use kanren::{binary::{mulo, numeral}, prelude::*};
    /// assert_eq!(run!(|n, m| mulo(n, m, { numeral(12) })).count(), 6);
    /// ```
    #[inline]
    pub fn mulo(n: Numeral, m: Numeral, product: Numeral) {
        matche!((n, m, product) {
            ([], _, []) => {},
            ([_, ..], [], []) => {},
            ([true], [_, ..], {m}) => {},
            ([_, _, ..], [true], {n}) => {},
            ([false, ..half], [_, _, ..], [false, ..rest]) => { half == [_, ..]; rest == [_, ..]; mulo(half, m, rest) }
            ([true, _, ..], [false, _, ..], _) => mulo(m, n, product),
            ([true, ..half], [true, _, ..], _) => fresh!(|partial| {
                half == [_, ..];
                bound_product(partial, product, n, m);
                mulo(half, m, partial);
                addo([false, ..partial], m, product)
            }),
        })
    }

    /// `partial` is shorter than `product`, and no longer than `n` and `m` together.
    #[inline]
    fn bound_product(partial: Numeral, product: Numeral, n: Numeral, m: Numeral) {
        matche!((partial, product) {
            ([], [_, ..]) => {},
            ([_, ..partial_high], [_, ..product_high]) => matche!((n, m) {
                ([], [_, ..rest]) => bound_product(partial_high, product_high, rest, []),
                ([_, ..rest], _) => bound_product(partial_high, product_high, rest, m),
            }),
        })
    }

    #[inline]
    fn equally_long(n: Numeral, m: Numeral) {
        matche!((n, m) {
            ([], []) => {},
            ([true], [true]) => {},
            ([_, ..n_high], [_, ..m_high]) => { n_high == [_, ..]; m_high == [_, ..]; equally_long(n_high, m_high) }
        })
    }

    #[inline]
    fn shorter(n: Numeral, m: Numeral) {
        matche!((n, m) {
            ([], [_, ..]) => {},
            ([true], [_, _, ..]) => {},
            ([_, ..n_high], [_, ..m_high]) => { n_high == [_, ..]; m_high == [_, ..]; shorter(n_high, m_high) }
        })
    }

    /// `n < m`. Ends if either is known.
    ///
    /// ```
    /// # use kanren::{binary::{lesso, numeral}, prelude::*};
    /// assert!(run!(|| lesso({ numeral(5) }, { numeral(7) })).holds()?);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    #[inline]
    pub fn lesso(n: Numeral, m: Numeral) {
        conde!(shorter(n, m), { equally_long(n, m); addo(n, [_, ..], m) })
    }

    /// `n <= m`. Ends if either is known.
    ///
    /// ```
    /// # use kanren::{binary::{at_mosto, numeral}, prelude::*};
    /// assert_eq!(run!(|n| at_mosto(n, { numeral(1) })).to_vec()?, [numeral(1), numeral(0)]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    #[inline]
    pub fn at_mosto(n: Numeral, m: Numeral) {
        conde!(n == m, lesso(n, m))
    }

    /// `n` is `m * quotient + remainder`, with `remainder < m`. Ends if `n` is known, or `m` and
    /// `quotient` are.
    ///
    /// ```
    /// # use kanren::{binary::{divo, numeral}, prelude::*};
    /// let query = run!(|q, r| divo({ numeral(68) }, { numeral(9) }, q, r));
    /// assert_eq!(query.to_vec()?, [(numeral(7), numeral(5))]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    #[inline]
    pub fn divo(n: Numeral, m: Numeral, quotient: Numeral, remainder: Numeral) {
        conde!(
            { remainder == n; quotient == []; lesso(n, m) },
            { quotient == [true]; equally_long(n, m); addo(remainder, m, n); lesso(remainder, m) },
            fresh!(|n_low, n_high, q_low, q_high, taken, carried| {
                quotient == [_, ..];
                shorter(m, n);
                lesso(remainder, m);
                split(n, remainder, n_low, n_high);
                split(quotient, remainder, q_low, q_high);
                conde!(
                    { n_high == []; q_high == []; subo(n_low, remainder, taken); mulo(q_low, m, taken) },
                    fresh!(|total, excess| {
                        n_high == [_, ..];
                        mulo(q_low, m, taken);
                        addo(taken, remainder, total);
                        subo(total, n_low, excess);
                        split(excess, remainder, [], carried);
                        divo(n_high, m, q_high, carried)
                    }),
                )
            }),
        )
    }

    /// `low` is the bits of `n` up to one past the length of `width`, and `high` is the others.
    #[inline]
    fn split(n: Numeral, width: Numeral, low: Numeral, high: Numeral) {
        matche!((n, width, low) {
            ([], _, []) => high == [],
            ([false, ..{high}], [], []) => high == [_, ..],
            ([true, ..{high}], [], [true]) => {},
            ([false, ..rest], [_, ..narrower], []) => { rest == [_, ..]; split(rest, narrower, [], high) }
            ([true, ..rest], [_, ..narrower], [true]) => split(rest, narrower, [], high),
            ([bit, ..rest], [_, ..narrower], [bit, ..low_rest]) => { low_rest == [_, ..]; split(rest, narrower, low_rest, high) }
        })
    }

    /// `n` is `base^exponent + remainder`, where the exponent is as large as it can be; or, if
    /// `base` is 0 or 1, any that fits. Ends if `n` is known, or `base` and `exponent` are.
    ///
    /// ```
    /// # use kanren::{binary::{logo, numeral}, prelude::*};
    /// let query = run!(|q, r| logo({ numeral(14) }, { numeral(2) }, q, r));
    /// assert_eq!(query.to_vec()?, [(numeral(3), numeral(6))]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    #[inline]
    pub fn logo(n: Numeral, base: Numeral, exponent: Numeral, remainder: Numeral) {
        matche!((base, exponent) {
            ([], [_, ..]) => remainder == n,
            ([], []) | ([true], _) => addo(remainder, [true], n),
            ([_, _, ..], []) => { lesso(n, base); addo(remainder, [true], n) }
            ([_, _, ..], [_, ..]) => fresh!(|power| {
                climb(n, base, base, [true], exponent, power);
                addo(power, remainder, n)
            }),
        })
    }

    /// `reached` is `base^steps`, and is not known to exceed `n`. `power` is the last power of
    /// `base` that does not, and `exponent` is its exponent.
    #[inline]
    fn climb(n: Numeral, base: Numeral, reached: Numeral, steps: Numeral, exponent: Numeral, power: Numeral) {
        no_longer(steps, exponent);
        no_longer(reached, n);
        fresh!(|next| {
            mulo(reached, base, next);
            conde!(
                { exponent == steps; power == reached; lesso(n, next) },
                fresh!(|more| { addo(steps, [true], more); climb(n, base, next, more, exponent, power) }),
            )
        })
    }

    /// Fixes the length of `n`, and says only that `m` has at least as many bits.
    #[inline]
    fn no_longer(n: Numeral, m: Numeral) {
        matche!((n, m) {
            ([true], [_, ..]) => {},
            ([_, ..n_high], [_, ..m_high]) => { n_high == [_, ..]; no_longer(n_high, m_high) }
        })
    }

    /// `base^exponent` is `power`. Ends if `base` and `exponent` are known, or `power` is.
    ///
    /// ```
    /// # use kanren::{binary::{numeral, powo}, prelude::*};
    /// assert_eq!(run!(|n| powo({ numeral(3) }, { numeral(5) }, n)).to_vec()?, [numeral(243)]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    #[inline]
    pub fn powo(base: Numeral, exponent: Numeral, power: Numeral) {
        logo(power, base, exponent, [])
    }
}
