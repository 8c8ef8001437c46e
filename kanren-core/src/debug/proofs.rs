//! Reads what a branch has done as proofs, with the values that its terms have now.

use super::explain::Proof;
use super::history::{Deed, Typed};
use crate::answer::print_terms;
use crate::collecting::CollectVec;
use crate::logic::Shape;
use crate::machine::{Definition, Gathered, Machine};
use crate::site::Site;
use crate::word::Word;
use rustc_hash::FxHashMap;

/// `deeds` come newest first, so a call's premises are gathered before the call is met.
pub(super) fn proofs<'d>(
    machine: &Machine<'_>,
    deeds: impl Iterator<Item = &'d Deed>,
) -> Vec<Proof> {
    let mut enclosing: Vec<Vec<Proof>> = Vec::new();
    let mut premises = Vec::new();
    // The premises of goals that ran later than they are written, until their place is met.
    let mut taken_up: FxHashMap<usize, Vec<Proof>> = FxHashMap::default();
    for deed in deeds {
        match deed {
            Deed::TakenUp(goal) => {
                let own = std::mem::replace(&mut premises, enclosing.pop().unwrap_or_default());
                taken_up.insert(*goal, own);
            }
            Deed::PutOff(goal) => premises.extend(taken_up.remove(goal).unwrap_or_default()),
            Deed::Answer { .. } | Deed::SetDown => enclosing.push(std::mem::take(&mut premises)),
            Deed::Call(call) => {
                let mut own = std::mem::replace(&mut premises, enclosing.pop().unwrap_or_default());
                own.reverse();
                let goal = print_call(machine, call.relation, &call.arguments);
                premises.push(Proof::new(goal, Some(call.relation.location()), own));
            }
            Deed::Fact(row, table) => {
                let goal = format!("fact {}", print_terms(&machine.store, &[*row]).concat());
                premises.push(Proof::fact(goal, *table));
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

pub(super) fn print_gathered(machine: &Machine<'_>, value: &Gathered<'_>) -> String {
    let print_all = |items: &[Word], shape: &'static Shape| {
        let typed: Vec<Typed> = items.iter().map(|&item| (item, shape)).collect_vec();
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
    values.map(|(index, value)| (site.name(index).unwrap_or("_"), value)).collect_vec()
}
