//! Text as parts with a separator between them.

use super::Text;
use super::solving::{Step, solving};
use crate::collecting::CollectVec;
use crate::goal::BoxedGoal;
use crate::logic::Term;
use crate::site::site;

/// `parts` are what `whole` is split into at each `separator`, from the left. So no part holds the
/// separator, and there is at least one. An empty separator splits text into its characters.
///
/// It runs once two of the three are known, or `whole` is known and `parts` has at least two items.
/// A single part says too little of an unknown separator, so that waits.
pub fn splito<T: Text>(
    whole: Term<T>,
    separator: Term<T>,
    parts: Term<Vec<T>>,
) -> BoxedGoal<'static> {
    solving(site!("splito"), [whole.handle(), separator.handle(), parts.handle()], relate::<T>)
}

/// [`splito`], with the whole last, as its value.
pub fn joino<T: Text>(
    parts: Term<Vec<T>>,
    separator: Term<T>,
    whole: Term<T>,
) -> BoxedGoal<'static> {
    solving(site!("joino"), [whole.handle(), separator.handle(), parts.handle()], relate::<T>)
}

const WHOLE: usize = 0;
const SEPARATOR: usize = 1;
const PARTS: usize = 2;

fn relate<T: Text>(step: &mut Step<'_, '_>) -> Option<bool> {
    let parts = step
        .value::<Vec<T>>(PARTS)
        .map(|parts| Vec::from_iter(parts.into_iter().map(T::into_text)));
    let (whole, separator) = match (step.text::<T>(WHOLE), step.text::<T>(SEPARATOR), &parts) {
        (Some(whole), Some(separator), _) => (whole, separator),
        (None, Some(separator), Some(parts)) => (parts.join(&separator), separator),
        (_, None, Some(parts)) if parts.is_empty() => (String::new(), String::new()),
        (Some(whole), None, Some(parts)) if parts.len() > 1 => {
            let separator = separator_between(parts, &whole).unwrap_or("").to_owned();
            (whole, separator)
        }
        (Some(whole), None, Some(parts)) if parts[0] != whole => return Some(false),
        (Some(whole), None, None) if step.has_items(PARTS, 2) => match each_part(step, &whole) {
            Some(separator) => (whole.clone(), separator.to_owned()),
            None => return Some(false),
        },
        _ => return None,
    };
    let pieces = split(&whole, &separator);
    let are_parts = match parts {
        Some(parts) => parts == pieces,
        None => step.is(PARTS, &Vec::from_iter(pieces.into_iter().map(T::from_text))),
    };
    Some(are_parts && step.is_text::<T>(SEPARATOR, &separator) && step.is_text::<T>(WHOLE, &whole))
}

fn split<'t>(whole: &'t str, separator: &str) -> Vec<&'t str> {
    match separator {
        "" => whole.split_inclusive(|_| true).collect_vec(),
        _ => whole.split(separator).collect_vec(),
    }
}

/// The only separator that could join several `parts` into `whole`.
fn separator_between<'t>(parts: &[String], whole: &'t str) -> Option<&'t str> {
    let spare = whole.len().checked_sub(parts.iter().map(String::len).sum())?;
    whole.get(parts[0].len()..)?.get(..spare / (parts.len() - 1))
}

/// One stretch of `whole` for each branch, or `None` if an earlier branch has had the same text.
fn each_part<'t>(step: &mut Step<'_, '_>, whole: &'t str) -> Option<&'t str> {
    // A start and an end are one number, in this base.
    let base = whole.len() + 1;
    let after = |place: usize| whole[place..].chars().next().map(|next| place + next.len_utf8());
    let span = step.choose(|span| match after(span % base) {
        Some(end) => Some(span - span % base + end),
        None => {
            after(span / base).and_then(|start| start.checked_mul(base)?.checked_add(after(start)?))
        }
    });
    let part = &whole[span / base..span % base];
    (whole.find(part) == Some(span / base)).then_some(part)
}
