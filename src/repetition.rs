//! What `*` and `+` in a grammar stand for.

use crate::__private::steps::{has_advanced, mode, mode_at};
use crate::grammar::Place;
use crate::{Relation, conde, defrel, fresh};

defrel! {
    /// Any number of items. Unless their values `are_wanted`, printing adds none.
    pub fn repeated<T, V>(
        item: impl Relation<(Place<T>, Place<T>, V)>,
        are_wanted: bool,
        from: Place<T>,
        to: Place<T>,
        values: Vec<V>,
    ) {
        fresh!(|how| {
            mode_at(from, how);
            conde!(
                { how == mode::READ; read(item, from, to, values) },
                { how == mode::PRINT; are_wanted == false; from == to },
                { how == mode::PRINT; are_wanted == true; written(item, from, to, values) },
                { how == mode::WRITE; written(item, from, to, values) },
            )
        })
    }

    /// The most come first.
    fn read<T, V>(item: impl Relation<(Place<T>, Place<T>, V)>, from: Place<T>, to: Place<T>, values: Vec<V>) {
        conde!(
            fresh!(|next, first, rest| {
                values == [first, ..rest];
                item(from, next, first);
                has_advanced(from, next);
                read(item, next, to, rest)
            }),
            { values == []; from == to },
        )
    }

    /// The fewest come first.
    fn written<T, V>(item: impl Relation<(Place<T>, Place<T>, V)>, from: Place<T>, to: Place<T>, values: Vec<V>) {
        conde!(
            { values == []; from == to },
            fresh!(|next, first, rest| {
                values == [first, ..rest];
                item(from, next, first);
                written(item, next, to, rest)
            }),
        )
    }
}
