//! The course that a depth-first search has taken, in about a byte for each step.
//!
//! It holds all that the order of interleaving depends on: where the search chose, called, returned
//! and ended, but none of its terms.

use super::{Alternative, Level};

/// One event of a course. Each step ends with exactly one that is not a choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Move {
    /// A choice at the given level, whose sides take turns.
    Interleaved,
    /// One whose second side waits for the first to end.
    Sequential,
    /// One whose second side has been dropped.
    Dropped,
    /// To a frame of the given level.
    Return,
    Call,
    Jump,
    Fail,
    Answer,
}

impl Move {
    pub fn ends_step(self) -> bool {
        !matches!(self, Move::Interleaved | Move::Sequential | Move::Dropped)
    }
}

const MOVES: [Move; 8] = {
    use Move::{Answer, Call, Dropped, Fail, Interleaved, Jump, Return, Sequential};
    [Interleaved, Sequential, Dropped, Return, Call, Jump, Fail, Answer]
};
const MOVE_BITS: u32 = 3;
const MOVE: u8 = (1 << MOVE_BITS) - 1;
/// In place of a level, says that the level is in the next four bytes.
const FAR: u8 = u8::MAX >> MOVE_BITS;

/// A choice whose second side is still to come.
struct Open {
    position: usize,
    depth: u32,
}

#[derive(Default)]
pub(crate) struct Course {
    bytes: Vec<u8>,
    open: Vec<Open>,
    /// The calls on the way to the running step.
    depth: u32,
}

impl Course {
    #[inline(always)]
    pub fn note(&mut self, event: Move, level: Level) {
        self.depth += u32::from(event == Move::Call);
        self.bytes.push(event as u8 | (level.min(FAR.into()) as u8) << MOVE_BITS);
        if level >= Level::from(FAR) {
            self.bytes.extend_from_slice(&level.to_ne_bytes());
        }
    }

    /// Notes a choice, unless it is of a kind that a course cannot describe.
    #[inline(always)]
    pub fn choose(&mut self, alternative: Option<Alternative>, level: Level) -> Option<()> {
        let event = match alternative {
            Some(Alternative::Interleaved) => Move::Interleaved,
            Some(Alternative::Sequential | Alternative::Fallback) | None => Move::Sequential,
            Some(_) => return None,
        };
        self.open.push(Open { position: self.bytes.len(), depth: self.depth });
        self.note(event, level);
        Some(())
    }

    #[inline(always)]
    pub fn open_choices(&self) -> usize {
        self.open.len()
    }

    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// Drops the second side of the open choice at `index`.
    pub fn drop_choice(&mut self, index: usize) {
        let byte = &mut self.bytes[self.open[index].position];
        *byte = *byte & !MOVE | Move::Dropped as u8;
    }

    /// Drops all but the first `kept` open choices.
    #[inline(always)]
    pub fn cut(&mut self, kept: usize) {
        while self.open.len() > kept {
            self.drop_choice(self.open.len() - 1);
            self.open.pop();
        }
    }

    /// Goes on with the second side of the open choice at `index`. Any later ones were spent.
    #[inline(always)]
    pub fn retry(&mut self, index: usize) {
        self.cut(index + 1);
        self.depth = self.open.pop().map_or(0, |choice| choice.depth);
    }

    /// Whether any branches have taken turns since the open choice at `index` was made. If not,
    /// both orders of search have found the same answer first.
    pub fn has_had_turns(&self, index: usize) -> bool {
        let later = moves(&self.bytes[self.open[index].position..]).map(|(event, _)| event);
        later.skip_while(|&event| event != Move::Interleaved).any(|event| event == Move::Call)
    }

    pub fn moves(&self) -> impl Iterator<Item = (Move, Level)> {
        moves(&self.bytes)
    }

    pub fn steps(&self) -> u64 {
        self.moves().filter(|(event, _)| event.ends_step()).count() as u64
    }

    pub fn bytes(&self) -> usize {
        self.bytes.len() + size_of_val(self.open.as_slice())
    }
}

fn moves(mut bytes: &[u8]) -> impl Iterator<Item = (Move, Level)> {
    std::iter::from_fn(move || {
        let byte = *bytes.split_off_first()?;
        let mut level = Level::from(byte >> MOVE_BITS);
        if level == Level::from(FAR) {
            let far;
            (far, bytes) = bytes.split_first_chunk()?;
            level = Level::from_ne_bytes(*far);
        }
        Some((MOVES[usize::from(byte & MOVE)], level))
    })
}
