//! Relations on lists. Each says in which directions its search *ends*; in the others it has
//! answers without end, and gives them fairly.

use crate::fd::{self, Discrete};
use crate::{Number, Ordered, defrel};
use crate::{conde, fresh, matche};

defrel! {
    /// `whole` is `front` followed by `back`.
    ///
    /// Ends if the length of `front` or of `whole` is known.
    ///
    /// ```
    /// # use kanren::{lists::appendo, prelude::*};
    /// assert_eq!(run!(|front| appendo(front, [3], [1, 2, 3])).to_vec()?, [[1, 2]]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn appendo<T>(front: Vec<T>, back: Vec<T>, whole: Vec<T>) {
        conde!(
            { front == []; back == whole },
            fresh!(|x, xs, ys| { front == [x, ..xs]; whole == [x, ..ys]; appendo(xs, back, ys) }),
        )
    }

    /// `item` is in `list`: one answer for each place.
    ///
    /// Ends if the length of `list` is known.
    ///
    /// ```
    /// # use kanren::{lists::membero, prelude::*};
    /// assert_eq!(run!(|x| membero(x, [1, 2, 1])).to_vec()?, [1, 2, 1]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn membero<T>(item: T, list: Vec<T>) {
        matche!(list { [first, ..rest] => conde!(first == item, membero(item, rest)) })
    }

    /// `item` differs from everything in `list`.
    ///
    /// Ends if the length of `list` is known.
    ///
    /// ```
    /// # use kanren::{lists::{membero, not_membero}, prelude::*};
    /// assert_eq!(run!(|x| { not_membero(x, [1, 3]); membero(x, [1, 2, 3]) }).to_vec()?, [2]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn not_membero<T>(item: T, list: Vec<T>) {
        matche!(list { [] => {}, [first, ..rest] => { first != item; not_membero(item, rest) } })
    }

    /// `others` is `list` without one occurrence of `item`, whichever.
    ///
    /// Ends if the length of `list` or of `others` is known.
    ///
    /// ```
    /// # use kanren::{lists::selecto, prelude::*};
    /// assert_eq!(run!(|list| selecto(0, list, [1])).to_vec()?, [[0, 1], [1, 0]]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn selecto<T>(item: T, list: Vec<T>, others: Vec<T>) {
        matche!((list, others) {
            ([{item}, ..{others}], _) => {},
            ([first, ..rest], [first, ..kept]) => selecto(item, rest, kept),
        })
    }

    /// `others` is `list` without the first occurrence of `item`, or is `list` if there is none.
    ///
    /// Ends if the length of `list` or of `others` is known.
    ///
    /// ```
    /// # use kanren::{lists::removeo, prelude::*};
    /// assert_eq!(run!(|others| removeo(1, [2, 1, 1], others)).to_vec()?, [[2, 1]]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn removeo<T>(item: T, list: Vec<T>, others: Vec<T>) {
        matche!((list, others) {
            ([], []) | ([{item}, ..{others}], _) => {},
            ([first, ..rest], [first, ..kept]) => { first != item; removeo(item, rest, kept) }
        })
    }

    /// `list` has `length` items.
    ///
    /// Ends if the length of `list` is known, or `length` has an upper bound.
    ///
    /// ```
    /// # use kanren::{lists::lengtho, prelude::*};
    /// assert_eq!(run!(|n| lengtho(['a', 'b'], n)).to_vec()?, [2]);
    /// assert_eq!(run!(|list: Vec<char>| lengtho(list, 2)).next().unwrap()?.to_string(), "[_0, _1]");
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn lengtho<T>(list: Vec<T>, length: usize) {
        count_on(list, 0, length)
    }

    fn count_on<T>(list: Vec<T>, counted: usize, length: usize) {
        matche!(list { [] => length == counted, [_, ..rest] => { counted < length; count_on(rest, counted + 1, length) } })
    }

    /// `first` and `second` are equally long.
    ///
    /// Ends if the length of either is known.
    ///
    /// ```
    /// # use kanren::{lists::same_lengtho, prelude::*};
    /// assert_eq!(run!(|list: Vec<char>| same_lengtho([1, 2], list)).count(), 1);
    /// ```
    pub fn same_lengtho<A, B>(first: Vec<A>, second: Vec<B>) {
        matche!((first, second) { ([], []) => {}, ([_, ..these], [_, ..those]) => same_lengtho(these, those) })
    }

    /// The item of `list` at `index`, counted from 0, is `item`.
    ///
    /// Ends if the length of `list` is known, or `index` has an upper bound.
    ///
    /// ```
    /// # use kanren::{lists::ntho, prelude::*};
    /// assert_eq!(run!(|index| ntho(['a', 'b', 'a'], index, 'a')).to_vec()?, [0, 2]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn ntho<T>(list: Vec<T>, index: usize, item: T) {
        nth_from(list, 0, index, item)
    }

    fn nth_from<T>(list: Vec<T>, position: usize, index: usize, item: T) {
        matche!(list {
            [{item}, ..] => index == position,
            [_, ..rest] => { position < index; nth_from(rest, position + 1, index, item) }
        })
    }

    /// `item` is the last of `list`.
    ///
    /// Ends if the length of `list` is known.
    ///
    /// ```
    /// # use kanren::{lists::lasto, prelude::*};
    /// assert_eq!(run!(|x| lasto([1, 2, 3], x)).to_vec()?, [3]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn lasto<T>(list: Vec<T>, item: T) {
        matche!(list { [first, ..rest] => conde!({ rest == []; first == item }, { rest == [_, ..]; lasto(rest, item) }) })
    }

    /// `reversed` is `list` backwards, in linear time.
    ///
    /// Ends if the length of either is known.
    ///
    /// ```
    /// # use kanren::{lists::reverseo, prelude::*};
    /// assert_eq!(run!(|list| reverseo(list, [1, 2, 3])).to_vec()?, [[3, 2, 1]]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn reverseo<T>(list: Vec<T>, reversed: Vec<T>) {
        same_lengtho(list, reversed);
        reverse_onto(list, [], reversed)
    }

    fn reverse_onto<T>(list: Vec<T>, done: Vec<T>, reversed: Vec<T>) {
        matche!(list { [] => reversed == done, [first, ..rest] => reverse_onto(rest, [first, ..done], reversed) })
    }

    /// `permuted` has the items of `list` in some order: one answer for each order of the places.
    ///
    /// Ends if the length of either is known.
    ///
    /// ```
    /// # use kanren::{lists::permutationo, prelude::*};
    /// assert_eq!(run!(|list| permutationo(list, [1, 2, 3])).count(), 6);
    /// ```
    pub fn permutationo<T>(list: Vec<T>, permuted: Vec<T>) {
        same_lengtho(list, permuted);
        arrange(list, permuted)
    }

    fn arrange<T>(list: Vec<T>, permuted: Vec<T>) {
        matche!(permuted {
            [] => {},
            [first, ..rest] => fresh!(|others| { selecto(first, list, others); arrange(others, rest) }),
        })
    }

    /// `flat` is the items of all of `lists`, in order.
    ///
    /// Ends if the length of `lists` is known, and either those of its items or that of `flat`.
    ///
    /// ```
    /// # use kanren::{lists::flatteno, prelude::*};
    /// assert_eq!(run!(|middle| flatteno([[1], middle, [4]], [1, 2, 3, 4])).to_vec()?, [[2, 3]]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn flatteno<T>(lists: Vec<Vec<T>>, flat: Vec<T>) {
        matche!(lists {
            [] => flat == [],
            [first, ..rest] => fresh!(|later| { appendo(first, later, flat); flatteno(rest, later) }),
        })
    }

    /// `pairs` holds each item of `firsts` with the item of `seconds` in the same place.
    ///
    /// Ends if the length of any of the three is known.
    ///
    /// ```
    /// # use kanren::{lists::zipo, prelude::*};
    /// assert_eq!(run!(|a, b| zipo(a, b, [(1, 'x'), (2, 'y')])).to_vec()?, [(vec![1, 2], vec!['x', 'y'])]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn zipo<A, B>(firsts: Vec<A>, seconds: Vec<B>, pairs: Vec<(A, B)>) {
        matche!((firsts, seconds, pairs) {
            ([], [], []) => {},
            ([a, ..these], [b, ..those], [(a, b), ..rest]) => zipo(these, those, rest),
        })
    }

    /// The items of `list` add up to `total`. Items that are unknown are constrained.
    ///
    /// Ends if the length of `list` is known.
    ///
    /// ```
    /// # use kanren::{lists::sumo, prelude::*};
    /// assert_eq!(run!(|x| sumo([1, x, 3], 10)).to_vec()?, [6]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn sumo<T: Discrete + Number>(list: Vec<T>, total: T) {
        same_lengtho(list, list);
        fd::sum(list, total)
    }

    /// Each item of `list` has the domain `least..=greatest`.
    ///
    /// Ends if the length of `list` is known.
    ///
    /// ```
    /// # use kanren::{lists::all_ino, prelude::*};
    /// assert_eq!(run!(|a, b| all_ino([a, b], 0, 1)).to_vec()?, [(0, 0), (0, 1), (1, 0), (1, 1)]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn all_ino<T: Discrete>(list: Vec<T>, least: T, greatest: T) {
        matche!(list { [] => {}, [first, ..rest] => { first in least..=greatest; all_ino(rest, least, greatest) } })
    }

    /// No two items of `list` are equal. On integers, [`fd::all_different`] is faster.
    ///
    /// Ends if the length of `list` is known.
    ///
    /// ```
    /// # use kanren::{lists::distincto, prelude::*};
    /// assert!(!run!(|a: bool, b, c| distincto([a, b, c])).holds()?);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn distincto<T>(list: Vec<T>) {
        matche!(list { [] => {}, [first, ..rest] => { not_membero(first, rest); distincto(rest) } })
    }

    /// Each item of `list` is at most the next.
    ///
    /// Ends if the length of `list` is known.
    ///
    /// ```
    /// # use kanren::{lists::sortedo, prelude::*};
    /// assert_eq!(run!(|x| sortedo([1, x, 3])).to_vec()?, [1, 2, 3]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn sortedo<T: Ordered>(list: Vec<T>) {
        matche!(list {
            [] | [_] => {},
            [first, ..rest] => matche!(rest { [second, ..] => { first <= second; sortedo(rest) } }),
        })
    }

    /// The first pair in `pairs` that has `key` has `value`.
    ///
    /// Ends if the length of `pairs` is known.
    ///
    /// ```
    /// # use kanren::{lists::lookupo, prelude::*};
    /// assert_eq!(run!(|value| lookupo('a', [('b', 1), ('a', 2), ('a', 3)], value)).to_vec()?, [2]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn lookupo<K, V>(key: K, pairs: Vec<(K, V)>, value: V) {
        matche!(pairs {
            [(first, held), ..rest] => conde!({ first == key; held == value }, { first != key; lookupo(key, rest, value) }),
        })
    }
}
