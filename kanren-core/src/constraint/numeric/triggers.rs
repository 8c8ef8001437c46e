//! Which changes of a domain make a propagator run. A binding always does.

use super::reified::known_truth;
use super::{Domain, Rule};
use crate::heap::Heap;
use crate::word::Word;

/// A set of ways in which a domain can shrink.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Changes(u16);

impl Changes {
    const NONE: Changes = Changes(0);
    const MIN: Changes = Changes(1);
    const MAX: Changes = Changes(2);
    pub const BOUNDS: Changes = Changes(3);
    /// It has lost some value, perhaps between its bounds.
    const ANY: Changes = Changes(4);
    pub const ALL: Changes = Changes(7);
    const BITS: u32 = 3;

    /// Those of a domain that has shrunk from and to these bounds.
    #[inline(always)]
    pub fn between<T: PartialEq>(before: (T, T), after: (T, T)) -> Changes {
        let min = u16::from(before.0 != after.0) * Changes::MIN.0;
        let max = u16::from(before.1 != after.1) * Changes::MAX.0;
        Changes(min | max | Changes::ANY.0)
    }

    /// Those that `rule` learns from. In a sum, that depends on the variable's coefficient.
    pub fn for_rule(rule: Rule, is_positive: bool) -> Changes {
        match rule {
            Rule::NonZero | Rule::AllDifferent | Rule::Formula => Changes::NONE,
            Rule::NonPositive if is_positive => Changes::MIN,
            Rule::NonPositive => Changes::MAX,
            Rule::Zero => Changes::BOUNDS,
            _ => Changes::ALL,
        }
    }
}

const ON_A_VALUE: u16 = 1 << (3 * Changes::BITS);

/// What one propagator asks of one variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::constraint) struct Triggers {
    /// The truth of a reified constraint, the one value that matters, or else [`Word::NONE`].
    pub(super) subject: Word,
    /// From the lowest bits: the changes while a truth is open, once it is false, and once it is
    /// true. Or else [`ON_A_VALUE`].
    pub(super) changes: u16,
}

impl Triggers {
    #[inline]
    pub(super) fn on(changes: Changes) -> Triggers {
        Triggers { subject: Word::NONE, changes: changes.0 }
    }

    /// The propagator runs when the variable loses `value`, and has no more use for it after that.
    pub(super) fn on_losing(value: i64) -> Triggers {
        Triggers { subject: Word::small_integer(value), changes: ON_A_VALUE }
    }

    #[inline(always)]
    pub(super) fn is_on_a_value(self) -> bool {
        self.changes == ON_A_VALUE
    }

    /// Whether it is [`Self::on_losing`] a value that `domain` lacks.
    #[inline(always)]
    pub(super) fn is_spent(self, domain: Domain, heap: &Heap) -> bool {
        self.is_on_a_value()
            && self.subject.as_small_integer().is_some_and(|it| !domain.contains(heap, it.into()))
    }

    /// For a variable of a sum whose `truth` is asked for.
    pub(super) fn by_truth(truth: Word, rule: Rule, is_positive: bool) -> Triggers {
        let open = if rule == Rule::NonPositive { Changes::BOUNDS } else { Changes::ALL };
        let if_false = Changes::for_rule(rule.negated(), !is_positive);
        let if_true = Changes::for_rule(rule, is_positive);
        let changes = open.0 | if_false.0 << Changes::BITS | if_true.0 << (2 * Changes::BITS);
        Triggers { subject: truth, changes }
    }

    #[inline(always)]
    pub(super) fn is_eager(self) -> bool {
        self.changes != 0
    }

    #[inline(always)]
    pub(super) fn respond_to(self, changes: Changes, heap: &Heap) -> bool {
        if self.changes & changes.0 == 0 {
            return false;
        }
        let truth = Some(self.subject).filter(|&truth| truth != Word::NONE);
        truth.and_then(|truth| known_truth(heap, truth)).is_none_or(|holds| {
            self.changes >> (Changes::BITS << u32::from(holds)) & changes.0 != 0
        })
    }
}
