//! The picks that have led to an answer. Replaying a changed tape gives another answer.

#[derive(Clone, Copy, Default)]
#[cfg_attr(not(feature = "proptest"), expect(dead_code, reason = "only shrinking reads it all"))]
pub(crate) struct Pick {
    /// A clause, a row or a number. Nearer to zero is simpler.
    pub value: i128,
    /// How many goals were pending. The picks of a goal end before the first at a lower level.
    pub level: u32,
    /// The ordinal of the variable that it fills, or else of the next variable to be made.
    pub ordinal: u32,
    pub track: Track,
}

/// Values are drawn long after the clauses that made their variables, so each are read in turn
/// from a list of their own.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Track {
    #[default]
    Choice,
    Value,
    /// A value that was drawn out of turn, and is replayed in the order of the variables.
    Shuffled,
}

#[derive(Clone, Default)]
pub(crate) struct Tape {
    pub choices: Vec<Pick>,
    pub values: Vec<Pick>,
}

/// How many picks of each list have been made.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    choices: usize,
    values: usize,
}

impl Position {
    pub fn after(self, track: Track) -> Position {
        match track {
            Track::Choice => Position { choices: self.choices + 1, ..self },
            Track::Value | Track::Shuffled => Position { values: self.values + 1, ..self },
        }
    }
}

impl Tape {
    pub(super) fn read(&self, position: Position, track: Track) -> Option<i128> {
        let pick = match track {
            Track::Choice => self.choices.get(position.choices),
            Track::Value | Track::Shuffled => self.values.get(position.values),
        };
        pick.map(|pick| pick.value)
    }
}

#[cfg(feature = "proptest")]
impl super::Attempt {
    /// The tape of the answer that it has come to, and that answer's size.
    pub fn recording(&self) -> (Tape, u64) {
        let picks = self.decisions.iter().map(|decision| decision.pick);
        let (choices, mut values): (Vec<_>, Vec<_>) =
            picks.partition(|pick| pick.track == Track::Choice);
        for run in values.chunk_by_mut(|a, b| a.track == Track::Shuffled && b.track == a.track) {
            run.sort_by_key(|pick| pick.ordinal);
        }
        (Tape { choices, values }, self.size)
    }
}
