//! Relations on text: a `String`, a [`Symbol`] or a `Vec<char>`.
//!
//! Each runs as soon as enough of its arguments are fully known to leave finitely many answers, and
//! waits until then. Text is never divided inside a character. A literal does not say which type of
//! text it is, so some argument must.

mod joining;
mod solving;

pub use joining::{joino, splito};

use crate::collecting::CollectVec;
use crate::goal::BoxedGoal;
use crate::logic::{Logic, Term};
use crate::site::site;
use crate::symbol::Symbol;
use solving::{Step, solving};
use std::fmt::Display;
use std::str::FromStr;

/// A type of text: `String`, [`Symbol`] or `Vec<char>`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not text",
    label = "not a `String`, a `Symbol` or a `Vec<char>`"
)]
pub trait Text: Logic {
    #[doc(hidden)]
    fn from_text(text: &str) -> Self;

    #[doc(hidden)]
    fn into_text(self) -> String;
}

#[diagnostic::do_not_recommend]
impl Text for String {
    fn from_text(text: &str) -> String {
        text.to_owned()
    }

    fn into_text(self) -> String {
        self
    }
}

#[diagnostic::do_not_recommend]
impl Text for Symbol {
    fn from_text(text: &str) -> Symbol {
        Symbol::new(text)
    }

    fn into_text(self) -> String {
        self.as_str().to_owned()
    }
}

#[diagnostic::do_not_recommend]
impl Text for Vec<char> {
    fn from_text(text: &str) -> Vec<char> {
        text.chars().collect_vec()
    }

    fn into_text(self) -> String {
        self.into_iter().collect()
    }
}

/// `whole` is `front` followed by `back`. It runs once `whole` is known, or both the others are.
pub fn concato<T: Text>(front: Term<T>, back: Term<T>, whole: Term<T>) -> BoxedGoal<'static> {
    solving(site!("concato"), [front.handle(), back.handle(), whole.handle()], |step| {
        match [0, 1, 2].map(|index| step.text::<T>(index)) {
            [Some(front), Some(back), None] => Some(step.is_text::<T>(2, &(front + &back))),
            [Some(front), back, Some(whole)] => {
                Some(whole.strip_prefix(&front).is_some_and(|rest| {
                    back.map_or_else(|| step.is_text::<T>(1, rest), |back| back == rest)
                }))
            }
            [None, Some(back), Some(whole)] => {
                Some(whole.strip_suffix(&back).is_some_and(|rest| step.is_text::<T>(0, rest)))
            }
            [None, None, Some(whole)] => {
                let (front, back) = each_cut(step, &whole);
                Some(step.is_text::<T>(0, front) && step.is_text::<T>(1, back))
            }
            _ => None,
        }
    })
}

/// `whole` starts with `prefix`. It runs once `whole` is known.
pub fn prefixo<T: Text>(prefix: Term<T>, whole: Term<T>) -> BoxedGoal<'static> {
    solving(site!("prefixo"), [prefix.handle(), whole.handle()], |step| {
        let whole = step.text::<T>(1)?;
        Some(match step.text::<T>(0) {
            Some(prefix) => whole.starts_with(&prefix),
            None => {
                let (prefix, _) = each_cut(step, &whole);
                step.is_text::<T>(0, prefix)
            }
        })
    })
}

/// `whole` ends with `suffix`. It runs once `whole` is known.
pub fn suffixo<T: Text>(suffix: Term<T>, whole: Term<T>) -> BoxedGoal<'static> {
    solving(site!("suffixo"), [suffix.handle(), whole.handle()], |step| {
        let whole = step.text::<T>(1)?;
        Some(match step.text::<T>(0) {
            Some(suffix) => whole.ends_with(&suffix),
            None => {
                let (_, suffix) = each_cut(step, &whole);
                step.is_text::<T>(0, suffix)
            }
        })
    })
}

/// One way of cutting `whole` in two for each branch, from the left.
fn each_cut<'t>(step: &mut Step<'_, '_>, whole: &'t str) -> (&'t str, &'t str) {
    let cut = step.choose(|cut| whole[cut..].chars().next().map(|next| cut + next.len_utf8()));
    whole.split_at(cut)
}

/// `text` has `length` characters. It runs once `text` is known, or `length` is 0.
pub fn lengtho<T: Text>(text: Term<T>, length: Term<usize>) -> BoxedGoal<'static> {
    solving(site!("lengtho"), [text.handle(), length.handle()], |step| match step.text::<T>(0) {
        Some(text) => Some(step.is(1, &text.chars().count())),
        None => (step.value::<usize>(1)? == 0).then(|| step.is_text::<T>(0, "")),
    })
}

/// `chars` are the characters of `text`. It runs once either is known.
pub fn charso<T: Text>(text: Term<T>, chars: Term<Vec<char>>) -> BoxedGoal<'static> {
    spelled_alike(site!("charso"), text, chars)
}

/// Two texts, such as a `String` and a `Symbol`, have the same characters. It runs once either is
/// known.
pub fn converto<A: Text, B: Text>(from: Term<A>, to: Term<B>) -> BoxedGoal<'static> {
    spelled_alike(site!("converto"), from, to)
}

fn spelled_alike<A: Text, B: Text>(
    site: &'static str,
    first: Term<A>,
    second: Term<B>,
) -> BoxedGoal<'static> {
    solving(site, [first.handle(), second.handle()], |step| match step.text::<A>(0) {
        Some(text) => Some(step.is_text::<B>(1, &text)),
        None => step.text::<B>(1).map(|text| step.is_text::<A>(0, &text)),
    })
}

/// `text` is how Rust displays `value`, which is a number or any other type that it can also parse.
/// It runs once either is known.
///
/// A value has one text, so `"007"` and `"1.0"` are those of none.
pub fn parseo<T: Text, V: Logic + Display + FromStr>(
    text: Term<T>,
    value: Term<V>,
) -> BoxedGoal<'static> {
    solving(site!("parseo"), [text.handle(), value.handle()], |step| {
        let known = step.text::<T>(0);
        let text = known.clone().or_else(|| Some(step.value::<V>(1)?.to_string()))?;
        let value = text.parse::<V>().ok().filter(|value| value.to_string() == text);
        Some(value.is_some_and(|value| {
            step.is(1, &value) && (known.is_some() || step.is_text::<T>(0, &text))
        }))
    })
}
