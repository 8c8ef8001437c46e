//! Maps and sets. `heap/treaps.rs` has their form.

use super::{Decoder, Encoder, Form, Logic, LogicField, Shape, ToTerm};
use crate::word::Word;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};

/// A map or a set: `BTreeMap`, `HashMap`, `BTreeSet` or `HashSet`. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a map or a set",
    label = "not a `BTreeMap`, `HashMap`, `BTreeSet` or `HashSet`",
    note = "the relations on a `Vec` are in `kanren::lists`"
)]
pub trait Keyed: Logic + sealed::Collection {
    /// The type of a map's keys, or of a set's items.
    type Key: Logic;
    /// The type of a map's values. For a set it is `()`.
    type Value: Logic;
}

mod sealed {
    pub trait Collection {}
}

const fn form<M: LogicField, K: LogicField, V: LogicField>(is_set: bool) -> Form {
    Form::Map { key: K::shape, value: V::shape, subtree: Shape::of_subtree::<M>, is_set }
}

fn encode<'v, K, V>(
    encoder: &mut Encoder<'v>,
    entries: impl Iterator<Item = (&'v (impl ToTerm<K> + 'v), &'v (impl ToTerm<V> + 'v))>,
) -> Word {
    encoder.map(|encoder| {
        entries.map(|(key, value)| [key.encode(encoder), value.encode(encoder)]).collect()
    })
}

fn decode<K: LogicField, V: LogicField>(
    decoder: &mut Decoder<'_>,
    map: Word,
) -> Option<impl Iterator<Item = (K, V)> + use<K, V>> {
    map.variant()?;
    let mut entries = Vec::new();
    for [key, value] in decoder.reader.entries(map) {
        decoder.spend()?;
        entries.push((K::decode(decoder, key)?, V::decode(decoder, value)?));
    }
    Some(entries.into_iter())
}

macro_rules! collections {
    ($map:ident, $set:ident, [$($key:tt)*] $(, $hasher:ident)?) => {
        #[diagnostic::do_not_recommend]
        impl<K: Logic + $($key)*, V: Logic $(, $hasher: BuildHasher + Default + 'static)?> Logic
            for $map<K, V $(, $hasher)?>
        {
            type Itself = Self;
            type Columns = (Self,);
            const FORM: Form = Self::OWN_FORM;
        }

        #[diagnostic::do_not_recommend]
        impl<K: Logic + $($key)* $(, $hasher: BuildHasher + Default + 'static)?> Logic
            for $set<K $(, $hasher)?>
        {
            type Itself = Self;
            type Columns = (Self,);
            const FORM: Form = Self::OWN_FORM;
        }

        impl<K, V $(, $hasher)?> sealed::Collection for $map<K, V $(, $hasher)?> {}
        impl<K $(, $hasher)?> sealed::Collection for $set<K $(, $hasher)?> {}

        #[diagnostic::do_not_recommend]
        impl<K: Logic + $($key)*, V: Logic $(, $hasher: BuildHasher + Default + 'static)?> Keyed
            for $map<K, V $(, $hasher)?>
        {
            type Key = K;
            type Value = V;
        }

        #[diagnostic::do_not_recommend]
        impl<K: Logic + $($key)* $(, $hasher: BuildHasher + Default + 'static)?> Keyed
            for $set<K $(, $hasher)?>
        {
            type Key = K;
            type Value = ();
        }

        // The bound on `A` keeps a `Term` out of a key.
        #[diagnostic::do_not_recommend]
        impl<K, V, A: ToTerm<K> + $($key)*, B: ToTerm<V> $(, $hasher)?> ToTerm<$map<K, V $(, $hasher)?>>
            for $map<A, B $(, $hasher)?>
        {
            fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
                encode::<K, V>(encoder, self.iter())
            }
        }

        #[diagnostic::do_not_recommend]
        impl<K, A: ToTerm<K> + $($key)* $(, $hasher)?> ToTerm<$set<K $(, $hasher)?>>
            for $set<A $(, $hasher)?>
        {
            fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
                encode::<K, ()>(encoder, self.iter().map(|item| (item, &())))
            }
        }

        #[diagnostic::do_not_recommend]
        impl<K, V $(, $hasher: BuildHasher + Default + 'static)?> LogicField for $map<K, V $(, $hasher)?>
        where
            K: LogicField<Plain: $($key)*> + ToTerm<K::Plain> + $($key)*,
            V: LogicField + ToTerm<V::Plain>,
        {
            type Plain = $map<K::Plain, V::Plain $(, $hasher)?>;
            type Pointee = Self;
            const OWN_FORM: Form = form::<Self, K, V>(false);

            encode_field!();

            fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
                Some(decode::<K, V>(decoder, word)?.collect())
            }
        }

        #[diagnostic::do_not_recommend]
        impl<K $(, $hasher: BuildHasher + Default + 'static)?> LogicField for $set<K $(, $hasher)?>
        where
            K: LogicField<Plain: $($key)*> + ToTerm<K::Plain> + $($key)*,
        {
            type Plain = $set<K::Plain $(, $hasher)?>;
            type Pointee = Self;
            const OWN_FORM: Form = form::<Self, K, ()>(true);

            encode_field!();

            fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
                Some(decode::<K, ()>(decoder, word)?.map(|(item, ())| item).collect())
            }
        }
    };
}

collections!(BTreeMap, BTreeSet, [Ord]);
collections!(HashMap, HashSet, [Eq + Hash], S);
