//! What each branch has done, as a tree of notes that branches share.
//!
//! A note is held by the branches and choices that are at it, and by the notes that follow it. When
//! it loses its last holder the search has come back past it, which is how a trace learns of a
//! retry or a failure.

use super::explain::Proof;
use super::position::Position;
use crate::logic::Shape;
use crate::machine::{Definition, End, Level};
use crate::site::Site;
use crate::slab::Slab;
use crate::word::Word;
use std::sync::Arc;

/// The note of a branch that has done nothing. It is never freed.
pub(super) const ROOT: u32 = 0;

pub(super) type Typed = (Word, &'static Shape);

pub(super) enum Deed {
    /// The start of a query, or of the branch that fills a table.
    Start,
    Call(Call),
    /// An answer of the call that was open. The arguments are printed if it is traced.
    Answer {
        relation: &'static Definition,
        printed: Option<Vec<String>>,
    },
    /// The goal whose code has this address was called at this site.
    Written(Site, usize),
    /// A row, and where its table was called.
    Fact(Typed, Option<Site>),
    TableRow(Arc<[Proof]>),
    /// The start of a negation, and the variables that it has declared.
    Negation,
    Quantified(Site, Vec<Typed>),
    /// A negation that holds, with its outer variables.
    Negated(Site, Vec<Typed>),
    /// The goal with this number is put off, or is taken up, or the latter has run.
    PutOff(usize),
    TakenUp(usize),
    SetDown,
    /// The search will never come back to what was done since this note.
    Cut {
        back_to: u32,
    },
}

pub(super) struct Call {
    pub relation: &'static Definition,
    pub arguments: Vec<Typed>,
    /// The arguments as they were, if it is traced.
    pub printed: Option<Vec<String>>,
    /// The level that it returns to.
    pub level: Level,
    /// Where its branch was before it.
    pub outside: Place,
}

/// Where in the program a branch is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The innermost call that has not returned, or [`ROOT`].
    pub open_call: u32,
    pub position: Position,
    /// Whether an odd number of negations enclose it, so that a failure here helps the query.
    pub is_negated: bool,
}

impl Place {
    pub const START: Place =
        Place { open_call: ROOT, position: Position::START, is_negated: false };
}

pub(super) struct Note {
    pub deed: Deed,
    pub place: Place,
    before: u32,
    holders: u32,
}

pub(super) struct History(Slab<Note>);

impl Default for History {
    fn default() -> History {
        let mut notes = Slab::new();
        notes.insert(Note { deed: Deed::Start, place: Place::START, before: ROOT, holders: 0 });
        History(notes)
    }
}

impl History {
    pub fn get(&self, note: u32) -> &Note {
        &self.0[note]
    }

    pub fn before(&self, note: u32) -> &Note {
        &self.0[self.0[note].before]
    }

    /// Moves a branch on from its `latest` note.
    pub fn add(&mut self, latest: &mut u32, deed: Deed, mut place: Place) {
        let is_call = matches!(deed, Deed::Call(_));
        *latest = self.0.insert(Note { deed, place, before: *latest, holders: 1 });
        if is_call {
            place.open_call = *latest;
            self.0[*latest].place = place;
        }
    }

    /// The deeds of the branch at `note`, the newest first.
    pub fn deeds(&self, note: u32) -> impl Iterator<Item = &Deed> {
        std::iter::successors(Some(note), |&note| Some(self.0[note].before))
            .take_while(|&note| note != ROOT)
            .map(|note| &self.0[note].deed)
    }

    pub fn hold(&mut self, note: u32) {
        if note != ROOT {
            self.0[note].holders += 1;
        }
    }

    /// Gives `undone` each deed that the search has now come back past, the newest first.
    pub fn release(&mut self, mut note: u32, end: End, undone: &mut dyn FnMut(Deed)) {
        let mut silent_until = (end == End::Cut).then_some(ROOT);
        while note != ROOT {
            let held = &mut self.0[note];
            debug_assert!(held.holders > 0, "each hold on a note is released once");
            held.holders -= 1;
            if held.holders > 0 {
                return;
            }
            silent_until.take_if(|until| *until == note);
            match (std::mem::replace(&mut held.deed, Deed::Start), silent_until) {
                (Deed::Cut { back_to }, None) => silent_until = Some(back_to),
                (deed, None) => undone(deed),
                (_, Some(_)) => {}
            }
            let freed = std::mem::replace(&mut note, held.before);
            self.0.free(freed);
        }
    }

    /// An estimate: a call's arguments are out of sight.
    pub fn bytes(&self) -> usize {
        2 * self.0.bytes()
    }
}
