//! Cuts a long block into stretches, each of which declares the variables that it is first to use.
//!
//! At each expression, rustc looks again at every variable whose type it has still to find. With
//! them all declared at the top, a block would take time in the square of its length.

use crate::core_goal::Goal;
use crate::term::Var;
use crate::var_map::VarMap;

/// How many goals a stretch has.
pub const STRETCH: usize = 32;

/// For each stretch of `goals`, those of `vars` that it must declare. There is at least one.
pub fn declared_by_stretch(vars: &[Var], goals: &[Goal]) -> Vec<Vec<Var>> {
    let mut first_uses = VarMap::default();
    let mut declared = vec![Vec::new()];
    if goals.len() > STRETCH {
        for (index, goal) in goals.iter().enumerate() {
            if index / STRETCH == declared.len() {
                declared.push(Vec::new());
            }
            goal.visit_variables(&mut |var| {
                first_uses.insert(var, first_uses.get(var).unwrap_or(index / STRETCH));
            });
        }
    }
    for &var in vars {
        declared[first_uses.get(var).unwrap_or(0)].push(var);
    }
    declared
}
