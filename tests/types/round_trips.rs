//! Random values of each type come back from queries, facts and tables as they went in.

use fastrand::Rng;
use kanren::prelude::*;
use std::borrow::Cow;
use std::collections::{BTreeMap, VecDeque};
use std::fmt::Debug;
use std::marker::PhantomData;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::num::{NonZero, NonZeroI128, NonZeroU8};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

defrel! {
    #[tabled]
    pub fn tabled_copy<T>(from: T, to: T) { from == to }
}

/// Checks two values of a logic type, which may be equal.
pub fn check<T: Logic + Clone + PartialEq + Debug>(value: &T, other: &T) {
    assert_eq!(run!(|x: T| x == value).first().unwrap().as_ref(), Some(value));
    assert_eq!(run!(|x: T| tabled_copy(value, x)).first().unwrap().as_ref(), Some(value));
    assert_eq!(
        run!(|x: T| {
            x != other;
            x == value
        })
        .holds()
        .unwrap(),
        value != other
    );
    assert!(
        !run!(|x: T| {
            x != value;
            x == value
        })
        .holds()
        .unwrap()
    );

    let facts = Facts::from_iter([(value.clone(), 1_u8), (other.clone(), 2)]);
    assert_eq!(facts.iter().next().unwrap().0, *value);
    assert_eq!(run!(|x| facts(x, 2)).first().unwrap().as_ref(), Some(other));
    assert_eq!(run!(|n| facts(value, n)).count(), 1 + usize::from(value == other));
}

/// The answer is written as serde writes `value`, in a text format and in a binary one.
#[cfg(feature = "serde")]
pub fn check_written<T>(answer: &Answer<T>, value: &impl serde::Serialize) {
    let term = answer.term();
    assert_eq!(serde_json::to_string(&term).unwrap(), serde_json::to_string(value).unwrap());
    assert_eq!(postcard::to_allocvec(&term).unwrap(), postcard::to_allocvec(value).unwrap());
}

fn text(rng: &mut Rng) -> String {
    let length = rng.choice([0, 1, 1, 3, 20]).unwrap();
    (0..length).map(|_| rng.choice(['a', 'é', '"', '🦀']).unwrap()).collect()
}

fn items(rng: &mut Rng) -> Vec<i16> {
    (0..rng.usize(..4)).map(|_| rng.i16(-1..2)).collect()
}

/// A test of a type as an answer, a parameter and a field.
macro_rules! round_trips {
    ($($name:ident: $type:ty = |$rng:pat_param| $make:expr;)*) => {$(
        #[test]
        fn $name() {
            #[derive(Logic, Clone, Debug, PartialEq)]
            struct Holder { field: $type }

            defrel! {
                fn held(holder: Holder, part: $type) { holder == Holder { field: part } }
            }

            let make: fn(&mut Rng) -> $type = |$rng| $make;
            let mut rng = Rng::with_seed(17);
            for _ in 0..40 {
                let value = make(&mut rng);
                let holder = Holder { field: Clone::clone(&value) };
                let answer = run!(|x: $type| held(holder, x)).next().unwrap().unwrap();
                let found: $type = answer.value().unwrap();
                assert_eq!(found, value);
                assert_eq!(run!(|x| held(x, value)).first().unwrap().as_ref(), Some(&holder));
                if !stringify!($type).contains("Phantom") {
                    assert_eq!(answer.to_string(), format!("{value:?}"));
                }
                #[cfg(feature = "serde")]
                check_written(&answer, &value);
                check(&holder, &Holder { field: make(&mut rng) });
            }
        }
    )*};
}

round_trips! {
    boxed_text: Box<str> = |rng| text(rng).into();
    copy_on_write_text: Cow<'static, str> = |rng| text(rng).into();
    array: [i16; 3] = |rng| [(); 3].map(|()| rng.i16(0..2));
    nested_arrays: Vec<Option<[[bool; 2]; 1]>> = |rng| vec![None, Some([[rng.bool(), rng.bool()]])];
    empty_array: [u8; 0] = |_| [];
    boxed_slice: Box<[Box<str>]> = |rng| [text(rng).into(), text(rng).into()].into();
    queue: VecDeque<i16> = |rng| {
        let mut queue = VecDeque::from(items(rng));
        queue.push_front(7);
        queue
    };
    phantom: PhantomData<dyn Debug> = |_| PhantomData;
    narrow_non_zero: NonZeroU8 = |rng| NonZero::new(rng.u8(1..)).unwrap();
    wide_non_zero: NonZeroI128 = |rng| NonZero::new(rng.i128(..) | 1).unwrap();
    generic_non_zero: NonZero<u64> = |rng| NonZero::new(rng.u64(1..)).unwrap();
    duration: Duration = |rng| Duration::new(rng.u64(..), rng.u32(..1_000_000_000));
    path: PathBuf = |rng| text(rng).into();
    address: IpAddr = |rng| match rng.bool() {
        true => Ipv4Addr::from(rng.u32(..)).into(),
        false => Ipv6Addr::from(rng.u128(..)).into(),
    };
    short_address: Ipv4Addr = |rng| rng.u32(..).into();
    long_address: Ipv6Addr = |rng| rng.u128(..).into();
    static_text: Option<&'static str> = |rng| rng.choice(["", "a", "a longer text"]);
    in_a_map: BTreeMap<Box<str>, [u8; 2]> = |rng| (0..4).map(|_| (text(rng).into(), [1, rng.u8(..)])).collect();
    counted_text: Rc<str> = |rng| text(rng).into();
    shared_text: Arc<str> = |rng| text(rng).into();
    counted_slice: Rc<[i16]> = |rng| items(rng).into();
    shared_slice: Arc<[i16]> = |rng| items(rng).into();
}

#[cfg(unix)]
#[test]
fn a_path_need_not_be_unicode() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};
    let [path, other] = [b"a\xff", b"a\xfe"].map(|bytes| PathBuf::from(OsStr::from_bytes(bytes)));
    check(&path, &other);
    let answer = run!(|x: PathBuf| x == path).next().unwrap().unwrap();
    assert_eq!(answer.to_string(), format!("{path:?}"));
    #[cfg(feature = "serde")]
    assert!(serde_json::to_string(&answer).unwrap_err().to_string().contains("UTF-8"));
}
