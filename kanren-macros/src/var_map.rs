//! Variables in order, with or without a value for each.

use crate::sorted_set::SortedSet;
use crate::term::Var;

pub type VarSet = SortedSet<Var>;

#[derive(Clone)]
pub struct VarMap<T> {
    keys: VarSet,
    values: Vec<T>,
}

impl<T> Default for VarMap<T> {
    fn default() -> Self {
        VarMap { keys: VarSet::default(), values: Vec::new() }
    }
}

impl<T: Copy> VarMap<T> {
    pub fn get(&self, var: Var) -> Option<T> {
        Some(self.values[self.keys.position(var).ok()?])
    }

    pub fn insert(&mut self, var: Var, value: T) {
        match self.keys.position(var) {
            Ok(index) => self.values[index] = value,
            Err(index) => {
                self.keys.insert(var);
                self.values.insert(index, value);
            }
        }
    }

    pub fn keys(&self) -> &[Var] {
        self.keys.as_slice()
    }
}
