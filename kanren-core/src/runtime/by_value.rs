//! The types that a Rust function in a goal can take by value, although they can also be terms.
//!
//! A value that can be a term never falls back on a clone, so each needs a second [`ToArgument`].

use super::ToArgument;
use crate::logic::{HeapRef, LogicField};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::marker::PhantomData;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

/// One of these types.
pub trait ByValue: Clone {}

macro_rules! by_value {
    ($([$($generics:tt)*] $type:ty),* $(,)?) => {$(
        impl<$($generics)*> ByValue for $type {}

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> ToArgument<'_, $type> for $type {
            type Argument = Self;

            #[inline]
            fn to_argument(&self, _: HeapRef<'_>) -> Self {
                Clone::clone(self)
            }
        }
    )*};
    ($($integer:ident)*) => { by_value!($([] NonZero<$integer>),*); };
}

by_value!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

by_value!(
    [] Duration,
    [] IpAddr,
    [] Ipv4Addr,
    [] Ipv6Addr,
    [] PathBuf,
    [] Box<Path>,
    [] Rc<Path>,
    [] Arc<Path>,
    ['c] Cow<'c, Path>,
    ['c] Cow<'c, str>,
    ['c, T: LogicField + Clone] Cow<'c, [T]>,
    [T: LogicField + Clone] VecDeque<T>,
    [K: Clone, V: Clone] BTreeMap<K, V>,
    [K: Clone, V: Clone, S: Clone] HashMap<K, V, S>,
    [K: Clone] BTreeSet<K>,
    [K: Clone, S: Clone] HashSet<K, S>,
    [T: ?Sized] PhantomData<T>,
    [T: ByValue] Option<T>,
    [T: ByValue] Vec<T>,
    [T: ByValue] Box<T>,
    [T: ByValue] Rc<T>,
    [T: ByValue] Arc<T>,
    [T: ByValue, const N: usize] [T; N],
);

#[cfg(feature = "json")]
by_value!([] serde_json::Value);
