//! Removes a hidden variable wherever facts without it can say exactly that it has a value.

use super::fact::Fact;
use super::sum::{Linear, Sense, Sum};
use super::system::System;
use crate::collecting::CollectVec;
use crate::constraint::numeric::Ranges;

/// The most facts that may stand for one variable.
pub(super) const MOST_RESOLVENTS: usize = 64;
/// The most gaps of a domain that become facts of their own.
const MOST_MISSING: u128 = 16;

impl System {
    pub fn eliminate_hidden(&mut self) -> Option<()> {
        for variable in self.hidden() {
            let (own, rest) = std::mem::take(&mut self.facts)
                .into_iter()
                .partition::<Vec<_>, _>(|fact| fact.mentions(variable));
            self.facts = rest;
            let replacement = self.facts_in_place_of(variable, &own);
            self.facts.extend(replacement.unwrap_or(own));
            self.tidy()?;
        }
        Some(())
    }

    /// What says that `variable` can satisfy its `own` facts, which the system lacks for now.
    fn facts_in_place_of(&mut self, variable: usize, own: &[Fact]) -> Option<Vec<Fact>> {
        if self.has_values_to_spare(variable, own) {
            return Some(Vec::new());
        }
        let Some(domain) = self.domain(variable).cloned() else {
            return self.formulas_in_place_of(variable, own);
        };
        let own: Vec<&Linear> = own.iter().map(Fact::as_linear).collect::<Option<_>>()?;
        let mut equations = own.iter().filter(|linear| linear.0 == Sense::Zero).peekable();
        if equations.peek().is_none() {
            return self.shadow(variable, &domain, &own);
        }
        let solvable = equations.filter(|linear| linear.1.coefficient(variable).abs() == 1);
        let (_, equation) = solvable.min_by_key(|linear| linear.1.terms.len())?;
        substituted(variable, &domain, &own, equation)
    }

    /// Whatever the others are, a disequality rules out at most one value.
    fn has_values_to_spare(&self, variable: usize, own: &[Fact]) -> bool {
        let size = self.domain(variable).map_or(self.variables[variable].type_size, Ranges::size);
        let is_disequality =
            |fact: &Fact| matches!(fact, Fact::Disequality(_) | Fact::Linear((Sense::NonZero, _)));
        own.iter().all(is_disequality) && (own.len() as u128) < size
    }

    /// Fourier-Motzkin elimination: each lower bound is at most each upper one.
    ///
    /// That is exact for integers if one of each pair has a unit coefficient, and no value between
    /// them is excluded. Any other pair must be sure to lie far enough apart.
    fn shadow(&mut self, variable: usize, domain: &Ranges, own: &[&Linear]) -> Option<Vec<Fact>> {
        let (mut uppers, mut lowers): (Vec<Sum>, Vec<Sum>) = (own.iter())
            .filter(|linear| linear.0 == Sense::NonPositive)
            .map(|linear| linear.1.clone())
            .partition(|sum| sum.coefficient(variable) > 0);
        let disequalities = own.len() - uppers.len() - lowers.len();
        let gaps = domain.gaps();
        let avoids_gaps = |bound: &Sum| {
            let roots = bound.roots(variable, |other| self.domain(other));
            roots.is_some_and(|roots| !roots.meets(&gaps))
        };
        // The variable can then take the value of its tightest bound on that side.
        let has_safe_side = lowers.iter().all(avoids_gaps) || uppers.iter().all(avoids_gaps);
        let missing = if has_safe_side && disequalities == 0 { 0 } else { gaps.size() };
        let excluded = i128::try_from(missing).ok()?.checked_add(disequalities as i128)?;
        if lowers.len() * uppers.len() > MOST_RESOLVENTS {
            return None;
        }
        for bound in Sum::of_bounds(variable, domain.bounds()?) {
            if bound.coefficient(variable) > 0 { &mut uppers } else { &mut lowers }.push(bound);
        }
        let mut resolvents = Vec::new();
        let mut margins = Vec::new();
        for lower in &lowers {
            for upper in &uppers {
                let [below, above] = [lower, upper].map(|sum| sum.coefficient(variable).abs());
                let resolvent = lower.cancel(variable, upper)?;
                let for_exclusions = below.checked_mul(above)?.checked_mul(excluded)?;
                let margin = for_exclusions.checked_add((below - 1) * (above - 1))?;
                if margin > 0 {
                    margins.push(resolvent.plus(margin)?);
                }
                resolvents.push(Fact::linear(Sense::NonPositive, resolvent));
            }
        }
        let others = self.facts.len();
        self.facts.append(&mut resolvents);
        let is_exact = margins.iter().all(|margin| self.implies(margin));
        Some(self.facts.split_off(others)).filter(|_| is_exact)
    }

    /// Drops the facts that reach no unknown of the answer, if they are known to hold.
    pub fn drop_unlinked(&mut self) {
        if !self.has_witness {
            return;
        }
        let mut is_linked =
            (0..self.variables.len()).map(|variable| !self.is_hidden(variable)).collect_vec();
        self.spread(&mut is_linked, &|_| true);
        self.facts.retain(|fact| fact.variables().iter().all(|&variable| is_linked[variable]));
    }

    /// Marks each variable that a chain of facts which `link` joins to a marked one.
    pub fn spread(&self, is_marked: &mut [bool], link: &dyn Fn(&Fact) -> bool) {
        let mut links =
            self.facts.iter().filter(|fact| link(fact)).map(Fact::variables).collect_vec();
        while let Some(index) = links.iter().position(|link| link.iter().any(|&at| is_marked[at])) {
            links.swap_remove(index).into_iter().for_each(|variable| is_marked[variable] = true);
        }
    }
}

/// The facts and the domain of `variable`, said of the value that `equation` gives it.
fn substituted(
    variable: usize,
    domain: &Ranges,
    own: &[&Linear],
    equation: &Sum,
) -> Option<Vec<Fact>> {
    let gaps = Some(domain.gaps()).filter(|gaps| gaps.size() <= MOST_MISSING)?;
    let missing = gaps.values().map(|value| (Sense::NonZero, Sum::offset(variable, value)));
    let bounds = Sum::of_bounds(variable, domain.bounds()?).map(|sum| (Sense::NonPositive, sum));
    let all = own.iter().map(|&linear| linear.clone()).chain(bounds).chain(missing);
    all.map(|(sense, sum)| Some(Fact::linear(sense, sum.cancel(variable, equation)?))).collect()
}
