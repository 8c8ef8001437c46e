//! Writes domains so that nothing in them depends on how they came about.

use super::Entry;
use super::fact::{Fact, Term};
use super::sum::Sense;
use super::system::{Role, System, Variable};
use crate::collecting::CollectVec;
use crate::constraint::Store;
use crate::constraint::numeric::{Domain, DomainType, FEW, INFINITY, Notes, Ranges};
use crate::constraint::numeric::{exported_domain, values_of};
use crate::constraint::registry::Registered;
use crate::logic::{Form, LogicField};
use crate::sorting;

/// A gap of more values than this is not written as disequalities.
const WIDEST_LISTED_GAP: u128 = 32;

impl System {
    /// The entries for the domains, and the facts that go with them.
    ///
    /// Integers of which nothing is asked but to differ have no domains, as when `!=` alone is posted.
    pub fn write_domains(&self, store: &mut Store) -> (Vec<Entry>, Vec<Fact>) {
        let excluded = self.variables.iter().map(|it| excluded_values(store, it)).collect_vec();
        let mut needs_domain = excluded.iter().map(Option::is_none).collect_vec();
        for fact in self.facts.iter().filter(|it| it.is_numeric() && self.differing(it).is_none()) {
            fact.visit(&mut |variable| needs_domain[variable] = true);
        }
        self.spread(&mut needs_domain, &Fact::is_numeric);
        let plain = |fact: &Fact| match self.differing(fact) {
            Some(pair) if !needs_domain[pair[0]] => {
                Fact::Disequality(vec![pair.map(Term::Variable)])
            }
            _ => fact.clone(),
        };
        let mut facts: Vec<Fact> = self.facts.iter().map(plain).collect_vec();
        let mut entries = Vec::new();
        let mut loosened = self.domains();
        for (number, variable) in self.variables.iter().enumerate().rev() {
            let Some(domain) = &variable.domain else { continue };
            if needs_domain[number] {
                let typed = self.domain_type(store, number, &mut loosened);
                let exported = exported_domain(&mut store.heap, variable.word, typed, domain);
                entries.push((Domain::TAG, exported));
            } else {
                let values = excluded[number].iter().flat_map(Ranges::values);
                let pairs = values.map(|value| [Term::Variable(number), Term::Integer(value)]);
                facts.extend(pairs.map(|pair| Fact::Disequality(vec![pair])));
            }
        }
        entries.reverse();
        sorting::sort(&mut facts);
        (entries, facts)
    }

    /// The variables of `x != y`, if they have one type.
    fn differing(&self, fact: &Fact) -> Option<[usize; 2]> {
        let pair =
            fact.as_linear().filter(|linear| linear.0 == Sense::NonZero)?.1.as_difference()?;
        (self.variables[pair[0]].of == self.variables[pair[1]].of).then_some(pair)
    }

    /// A bound counts as stated, and so is printed, unless it follows from the facts and the
    /// `loosened` domains. If it does, it is taken out of those.
    fn domain_type(&self, store: &mut Store, number: usize, loosened: &mut [Ranges]) -> DomainType {
        let variable = &self.variables[number];
        let form = store.types.shape(variable.of).form;
        let all = (-INFINITY, INFINITY);
        let of_type = values_of(form).and_then(|values| values.bounds()).unwrap_or(all);
        // Whether a hidden integer has a name, and so a type, must not show unless the type limits it.
        let mut is_untyped = variable.role == Role::Hidden
            && matches!(form, Form::Integer { .. })
            && self.facts_on(number).all(Fact::is_numeric);
        let widest = if is_untyped { all } else { of_type };
        let (min, max) = self.bounds(number);
        let is_declared = variable.is_declared && loosened[number].size() > FEW;
        let notes = if is_declared { Notes::DECLARED } else { Notes::NONE };
        let mut typed = DomainType { of: variable.of, notes };
        let lower =
            (min > widest.0).then(|| (Notes::STATED_MIN, widest.0, min - 1, min == of_type.0));
        let upper =
            (max < widest.1).then(|| (Notes::STATED_MAX, max + 1, widest.1, max == of_type.1));
        for (note, first, last, is_of_type) in lower.into_iter().chain(upper) {
            let beyond = Ranges::between(first, last);
            let wider = Ranges::union(&[&loosened[number].0[..], &beyond.0].concat());
            let before = std::mem::replace(&mut loosened[number], wider);
            let narrowed = self.propagated(store, &self.facts, loosened);
            if narrowed.is_none_or(|narrowed| narrowed[number].meets(&beyond)) {
                loosened[number] = before;
                typed = typed.with(note);
                is_untyped &= !is_of_type;
            }
        }
        if is_untyped {
            typed.of = store.types.first_index_of(<i128 as LogicField>::shape());
        }
        typed
    }
}

/// The values of its type that a variable cannot take, if disequalities say that as well as a domain.
fn excluded_values(store: &Store, variable: &Variable) -> Option<Ranges> {
    let domain = variable.domain.as_ref().filter(|_| !variable.is_declared)?;
    let whole = values_of(store.types.shape(variable.of).form)?;
    let excluded = domain.gaps().intersection(&whole);
    let is_narrow = |&(min, max): &(i128, i128)| max.abs_diff(min) < WIDEST_LISTED_GAP;
    let is_wide = domain.size() > FEW && domain.bounds() == whole.bounds();
    (is_wide && excluded.0.iter().all(is_narrow)).then_some(excluded)
}
