//! Every way in which Rust lets a type or a signature be written.

use crate::{membero, printed};
use kanren::prelude::*;
use std::marker::PhantomData;
use std::rc::Rc;

trait Holds {
    type Item;
}

impl Holds for u8 {
    type Item = char;
}

macro_rules! number {
    () => {
        i32
    };
}

trait Pair<A, B> {
    const SIZE: isize = 2;
    type Same;
    type Second;
}

impl<A, B> Pair<A, B> for (A, B) {
    type Same = Self;
    type Second = B;
}

type Second<A, B> = <(A, B) as Pair<A, B>>::Second;

const fn second<const A: isize, const B: isize>() -> isize {
    B
}

#[test]
fn the_derive_reads_any_visibility_and_any_type() {
    #[derive(Logic, Debug, PartialEq)]
    #[rustfmt::skip]
    pub(crate) struct Tuple(pub (u8, Box<u8>), pub(crate) u8, pub(in crate::signatures) (u8,), pub (crate::Nat,));

    #[derive(Logic, Debug, PartialEq)]
    #[rustfmt::skip]
    struct Named {
        /// A projection.
        r#in: <u8 as Holds>::Item,
        #[cfg(any())]
        absent: Missing,
        pub(self) by_macro: number!(),
        absolute: ::std::vec::Vec<Result<std::rc::Rc<u8>, (u8, u8)>>,
        turbofish: Option::<Box::<bool>,>,
        #[logic(atom)]
        callback: PhantomData<fn(u8, u8) -> Option<u8>>,
    }

    assert_eq!(printed(run!(|x| x == Tuple((1, 2), 3, (4,), _))), ["Tuple((1, 2), 3, (4,), _0)"]);
    let found = run!(|x| {
        x == Named {
            r#in: 'a',
            by_macro: 1,
            absolute: [Ok(2)],
            turbofish: Some(true),
            callback: { Atom(PhantomData) },
        }
    });
    let absolute = vec![Ok(Rc::new(2))];
    let turbofish = Some(Box::new(true));
    let expected = Named { r#in: 'a', by_macro: 1, absolute, turbofish, callback: PhantomData };
    assert_eq!(found.to_vec().unwrap(), [expected]);
}

#[test]
fn the_derive_reads_any_generics() {
    #[derive(Logic, Debug, PartialEq)]
    #[rustfmt::skip]
    struct Defaults<A: Into<u32> + = u8, B = Vec<Vec<A>>, const N: usize = { 1 + 1 }>(A, B)
    where
        for<'a> &'a A: PartialEq<&'a A>,
        B: IntoIterator<Item = Vec<A>>;

    #[derive(Logic, Debug, PartialEq)]
    #[rustfmt::skip]
    enum Either<L, R,> where L: Clone, R:, {
        Left(L),
        Right { right: R },
    }

    #[derive(Logic, Debug, PartialEq)]
    struct Unit<const N: i8>
    where
        u8: Holds;

    let found = run!(|x: Defaults| x == Defaults(1, [[2]])).to_vec().unwrap();
    assert_eq!(found, [Defaults(1, vec![vec![2]])]);
    let either = run!(|x: Either<u8, Unit<-1>>| membero(
        x,
        [Either::Left(1), Either::Right { right: Unit }]
    ));
    assert_eq!(either.to_vec().unwrap(), [Either::Left(1), Either::Right { right: Unit }]);
}

#[test]
fn the_derive_passes_over_discriminants() {
    #[derive(Logic, Debug, PartialEq)]
    #[repr(isize)]
    enum Flag {
        Shifted = 1 << 2,
        Compared = (1 < 2) as isize,
        Called(u8) = second::<1, 7>(),
        Halved = 64 >> 1,
        Chosen = if 1 < 2 { 9 } else { 10 },
        Cast = 11 as Second<u8, isize>,
        Tested = if <(u8, u8) as Pair<u8, u8>>::SIZE == 2 { 12 } else { 13 },
        Nested = <<(u8, u8) as Pair<u8, u8>>::Same as Pair<u8, u8>>::SIZE,
        Last = <i16>::MAX as isize,
    }

    let all = [
        Flag::Shifted,
        Flag::Compared,
        Flag::Called(1),
        Flag::Halved,
        Flag::Chosen,
        Flag::Cast,
        Flag::Tested,
        Flag::Nested,
        Flag::Last,
    ];
    assert_eq!(run!(|flag| membero(flag, all)).to_vec().unwrap(), all);
}

#[test]
fn fragments_of_macro_rules_serve_in_types_and_signatures() {
    macro_rules! define {
        (#[$meta:meta] $vis:vis $name:ident, $field:ty, $table:ty, $life:lifetime) => {
            #[derive(Logic)]
            $vis struct $name<T>($vis $field, T);

            defrel! {
                #[$meta]
                $vis fn holds<$life>(table: $table, other: &$life u8, value: $name<Box<u8>>, items: $field) {
                    fresh!(|n| { table(n); value == $name(items, { *other }); items == [n] })
                }
            }
        };
    }
    define!(#[doc = "Holds."] pub(crate) Wrapped, Vec<Box<u8>>, &Facts<u8>, 'a);

    let table = Facts::from_iter([5]);
    assert_eq!(printed(run!(|value| holds(&table, &7, value, _))), ["Wrapped([5], 7)"]);
}

#[test]
fn fragments_serve_as_bounds_and_as_constants() {
    #[derive(Logic)]
    struct Offset<const N: i8>(u8);

    macro_rules! define {
        ($bound:path, $constant:literal) => {
            #[derive(Logic)]
            struct Holder(Offset<$constant>);

            defrel! {
                fn apply<F: $bound, G>(first: F, second: G, held: Offset<$constant>) where G: ($bound) {
                    fresh!(|n| { Holder(held) == Holder(Offset(n)); first(n); second(n) })
                }
            }
        };
    }
    define!(Relation<(u8,)>, -1);

    assert_eq!(printed(run!(|held| apply(|n| n > 3, |n| n < 5, held))), ["Offset(4)"]);
}

#[test]
fn a_none_of_the_users_own_is_that_variant() {
    #[derive(Logic)]
    enum Level {
        All,
        None,
    }
    use Level::{All, None};

    assert_eq!(
        printed(run!(|level| conde!(level == All, level == None))),
        ["Level::All", "Level::None"]
    );
}

#[test]
fn plain_parameters_are_known_by_their_types_or_bounds() {
    defrel! {
        fn each<R, F: std::ops::Fn(u8) -> u8, G>(relation: R, inline: F, apart: G, pointer: fn(u8) -> u8, x: u8)
        where
            R: kanren::Relation<(u8,)>,
            for<'a> G: Fn(&'a u8) -> u8,
        {
            relation(x);
            x == { pointer(apart(&inline(1))) }
        }

        /// A bound that only mentions a callable trait leaves its parameter a term.
        fn mentions<T: PartialEq<T>>(x: T, y: T) -> Vec<T> where Box<dyn Fn(T)>: Sized { [x, y] }
    }
    let double: fn(u8) -> u8 = |n| n * 2;
    let found = run!(|x| each(|n| n > 0, { |n| n + 1 }, { |n: &u8| n + 3 }, double, x));
    assert_eq!(found.to_vec().unwrap(), [10]);
    assert_eq!(run!(|both| both == mentions(1, 2)).to_vec().unwrap(), [[1, 2]]);
}

#[test]
fn relations_in_an_impl_can_name_self() {
    #[derive(Logic, Debug, PartialEq)]
    enum Light {
        Red,
        Green,
    }

    impl Light {
        defrel! {
            fn next(light: Self) -> Self { matche!(light { Self::Red => Self::Green, Self::Green => Self::Red }) }
            fn twice(light: Light) -> Light { Self::next(Self::next(light)) }
            fn stops(light: Light) { light == Light::Red }
        }
    }
    let found = run!(|light| fresh!(|red| {
        Light::stops(red);
        light == Light::next(Light::twice(red))
    }));
    assert_eq!(found.to_vec().unwrap(), [Light::Green]);
}

#[test]
fn a_variables_type_may_be_left_to_inference_in_whole_or_in_part() {
    macro_rules! one {
        ($declared:ty) => {
            run!(|x: $declared| x == 1).to_vec()
        };
    }
    assert_eq!(one!(_), Ok(vec![1]));
    assert_eq!(one!(Box<_>), Ok(vec![1]));
    let query = run!(|x: Vec<_>, y: (_,)| fresh!(|z: _| {
        z == 'a';
        x == [z];
        y == (z,)
    }));
    assert_eq!(query.to_vec(), Ok(vec![(vec!['a'], ('a',))]));
}
