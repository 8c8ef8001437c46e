//! The changes to a tape that may lead to a simpler answer, the boldest first.

use crate::control::drawing::Tape;
use std::ops::Range;

#[derive(Clone, Copy)]
enum Edit {
    /// Puts the picks of a goal's descendant in the place of its own.
    Hoist,
    /// Puts one pick in their place, which may be that of a clause without calls.
    Prune,
    DropValues,
    LowerValue,
    LowerChoice,
}

const EDITS: [Edit; 5] =
    [Edit::Hoist, Edit::Prune, Edit::DropValues, Edit::LowerValue, Edit::LowerChoice];

/// How many clauses are tried in a goal's place, and the longest run of values that is dropped.
const MOST_CLAUSES: usize = 8;
const LONGEST_RUN: usize = 4;

/// Goes through each variant of each edit at each place, until a whole round has been in vain.
#[derive(Default)]
pub(super) struct Edits {
    edit: usize,
    place: usize,
    variant: usize,
    has_succeeded: bool,
}

impl Edits {
    /// The latest edit has been kept, so there is something else at its place.
    pub fn note_success(&mut self) {
        self.variant = 0;
        self.has_succeeded = true;
    }

    pub fn next(&mut self, tape: &Tape) -> Option<Tape> {
        loop {
            let Some(&edit) = EDITS.get(self.edit) else {
                if !self.has_succeeded {
                    return None;
                }
                *self = Edits::default();
                continue;
            };
            let places = match edit {
                Edit::DropValues | Edit::LowerValue => tape.values.len(),
                Edit::Hoist | Edit::Prune | Edit::LowerChoice => tape.choices.len(),
            };
            if self.place >= places {
                self.edit += 1;
                self.place = 0;
            } else if let Some(edited) = apply(edit, tape.clone(), self.place, self.variant) {
                self.variant += 1;
                return Some(edited);
            } else {
                self.place += 1;
            }
            self.variant = 0;
        }
    }
}

/// `None` if the edit has no such variant, nor any later one.
fn apply(edit: Edit, mut tape: Tape, place: usize, variant: usize) -> Option<Tape> {
    match edit {
        Edit::Hoist => {
            let end = end_of_goal(&tape, place);
            let inner = (place + 1..end).nth(variant)?;
            let inner_end = end_of_goal(&tape, inner).min(end);
            remove(&mut tape, &[place..inner, inner_end..end]);
        }
        Edit::Prune => {
            let calls = place + 1..end_of_goal(&tape, place);
            if calls.is_empty() || variant == MOST_CLAUSES {
                return None;
            }
            remove(&mut tape, &[calls]);
            tape.choices[place].value = variant as i128;
        }
        Edit::DropValues => {
            let end = place + LONGEST_RUN.checked_sub(variant).filter(|&length| length > 0)?;
            tape.values.drain(place..end.min(tape.values.len()));
        }
        Edit::LowerValue => lower(&mut tape.values[place].value, variant)?,
        Edit::LowerChoice => lower(&mut tape.choices[place].value, variant)?,
    }
    Some(tape)
}

/// Takes off the whole of `value`, then half of it, and so on down to one.
fn lower(value: &mut i128, halvings: usize) -> Option<()> {
    let step = value.unsigned_abs().checked_shr(halvings as u32).filter(|&step| step > 0)?;
    *value = match *value < 0 {
        true => value.saturating_add_unsigned(step),
        false => value.saturating_sub_unsigned(step),
    };
    Some(())
}

fn end_of_goal(tape: &Tape, place: usize) -> usize {
    let level = tape.choices[place].level;
    place + tape.choices[place..].iter().take_while(|pick| pick.level >= level).count()
}

/// Removes ascending ranges of choices, with the values of the variables that their clauses made.
fn remove(tape: &mut Tape, ranges: &[Range<usize>]) {
    let ordinal = |place: usize| tape.choices.get(place).map_or(u32::MAX, |pick| pick.ordinal);
    for range in ranges {
        let made = ordinal(range.start)..ordinal(range.end);
        tape.values.retain(|pick| !made.contains(&pick.ordinal));
    }
    for range in ranges.iter().rev() {
        tape.choices.drain(range.clone());
    }
}
