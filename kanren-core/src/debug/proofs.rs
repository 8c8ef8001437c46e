//! Reads what a branch has done as proofs, with the values that its terms have now.

use super::explain::Proof;
use super::history::{Deed, Typed};
use crate::answer::print_terms;
use crate::logic::Shape;
use crate::machine::{Definition, Gathered, Machine};
use crate::site::Site;
use crate::word::Word;

/// `deeds` come newest first, so a call's premises are gathered before the call is met.
pub(super) fn proofs<'d>(
    machine: &Machine<'_>,
    deeds: impl Iterator<Item = &'d Deed>,
) -> Vec<Proof> {
    let mut enclosing: Vec<Vec<Proof>> = Vec::new();
    let mut premises = Vec::new();
    for deed in deeds {
        match deed {
            Deed::Answer { .. } => enclosing.push(std::mem::take(&mut premises)),
            Deed::Call(call) => {
                let mut own = std::mem::replace(&mut premises, enclosing.pop().unwrap_or_default());
                own.reverse();
                let goal = print_call(machine, call.relation, &call.arguments);
                premises.push(Proof::new(goal, Some(call.relation.location()), own));
            }
            Deed::Fact(row, _) => {
                let goal = format!("fact {}", print_terms(&machine.store, &[*row]).concat());
                premises.push(Proof::new(goal, None, Vec::new()));
            }
            Deed::TableRow(proofs) => premises.extend(proofs.iter().rev().cloned()),
            Deed::Negated(site, outer) => {
                let mut goal = site.text().to_owned();
                for (index, (name, value)) in named(machine, *site, outer).iter().enumerate() {
                    goal +=
                        &format!("{} {name} is {value}", if index == 0 { ", where" } else { "," });
                }
                premises.push(Proof::new(goal, Some(site.location()), Vec::new()));
            }
            _ => {}
        }
    }
    premises.reverse();
    premises
}

/// The calls, facts and negations among `deeds` that are inside no other, each fact with its table.
pub(super) fn outermost_goals<'d>(
    machine: &Machine<'_>,
    deeds: impl Iterator<Item = &'d Deed> + Clone,
) -> Vec<String> {
    let mut depth = 0usize;
    let mut tables = Vec::new();
    for deed in deeds.clone() {
        match deed {
            Deed::Answer { .. } => depth += 1,
            Deed::Call(_) => depth = depth.saturating_sub(1),
            Deed::Fact(_, site) if depth == 0 => tables.push(*site),
            _ => {}
        }
    }
    let describe = |proof: &Proof| match proof.location().is_none().then(|| tables.pop()) {
        Some(Some(Some(table))) => format!("{} of `{}`", proof.goal(), table.text()),
        _ => proof.goal().to_owned(),
    };
    proofs(machine, deeds).iter().map(describe).collect()
}

pub(super) fn print_gathered(machine: &Machine<'_>, value: &Gathered<'_>) -> String {
    let print_all = |items: &[Word], shape: &'static Shape| {
        let typed: Vec<Typed> = items.iter().map(|&item| (item, shape)).collect();
        print_terms(&machine.store, &typed)
    };
    match *value {
        Gathered::Count(count) => count.to_string(),
        Gathered::Items(items, shape) => format!("[{}]", print_all(items, shape).join(", ")),
        Gathered::One(term) => print_terms(&machine.store, &[term]).concat(),
        Gathered::TooLarge(items, shape) => {
            format!("{}, which its type cannot hold", print_all(items, shape).join(" + "))
        }
        Gathered::Nothing => "missing, as there is no answer".to_owned(),
    }
}

pub(super) fn print_call(
    machine: &Machine<'_>,
    relation: &Definition,
    arguments: &[Typed],
) -> String {
    format!("{}({})", relation.name(), print_terms(&machine.store, arguments).join(", "))
}

/// The terms of `site`, each with its name.
pub(super) fn named(
    machine: &Machine<'_>,
    site: Site,
    terms: &[Typed],
) -> Vec<(&'static str, String)> {
    let values = print_terms(&machine.store, terms).into_iter().enumerate();
    values.map(|(index, value)| (site.name(index).unwrap_or("_"), value)).collect()
}
