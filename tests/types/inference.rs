//! These types leave the meaning of other programs alone.

use kanren::prelude::*;
use std::collections::VecDeque;
use std::time::Duration;

#[test]
fn an_array_or_a_slice_is_inferred_as_a_vec() {
    let array = [1, 2];
    let boxed: Box<[i32]> = array.into();
    let answers = run!(|a, b, c| {
        a == array;
        b == { &array[..] };
        c == boxed
    })
    .first();
    let (a, b, c) = answers.unwrap().unwrap();
    assert_eq!([a.capacity().min(2), b.capacity().min(2), c.capacity().min(2)], [2; 3]);
}

#[test]
fn a_rust_function_takes_a_duration_by_value() {
    fn seconds(duration: Duration, x: Term<u64>) -> impl Goal {
        kanren::goal::eq(x, duration.as_secs())
    }
    let minute = Duration::from_secs(60);
    assert_eq!(run!(|x| seconds(minute, x)).to_vec().unwrap(), [60]);

    fn at_most(limit: Option<Duration>, x: Term<u64>) -> impl Goal {
        seconds(limit.unwrap_or_default(), x)
    }
    let limit = Some(minute);
    assert_eq!(run!(|x| at_most(limit, x)).to_vec().unwrap(), [60]);
}

#[test]
fn a_relation_takes_a_duration_as_a_term() {
    let minute = Duration::from_secs(60);
    let minutes = vec![minute];
    assert_eq!(run!(|x| kanren::lists::membero(x, minutes)).to_vec().unwrap(), [minute]);
    assert!(run!(|| kanren::lists::membero(minute, minutes)).holds().unwrap());
}

#[test]
fn the_argument_of_a_users_type_is_kept() {
    #[derive(Logic, Debug, PartialEq)]
    struct Tagged<T>(#[logic(atom)] T);

    type Kept = ([Box<u8>; 1], VecDeque<u8>, Box<str>);
    let tagged: Tagged<Kept> = Tagged(([Box::new(1)], [2].into(), "a".into()));
    let found = run!(|x: Tagged<([Box<u8>; 1], VecDeque<u8>, Box<str>)>| x == tagged).first();
    assert_eq!(found.unwrap(), Some(tagged));
}

#[test]
fn a_users_type_may_have_one_of_their_names() {
    #[derive(Logic, Debug, PartialEq)]
    struct NonZeroU8(u8);
    #[derive(Logic, Debug, PartialEq)]
    struct Cow<T>(T);

    let found = run!(|a: NonZeroU8, b: Cow<u8>| {
        a == NonZeroU8(0);
        b == Cow(1)
    })
    .first();
    assert_eq!(found.unwrap(), Some((NonZeroU8(0), Cow(1))));
}
