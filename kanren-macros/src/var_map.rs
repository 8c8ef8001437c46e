//! Variables in order, with or without a value for each.
//!
//! A sorted `Vec` is quick enough for one relation, and a fraction of a `BTreeMap` to compile.

use crate::term::Var;

#[derive(Clone, Default)]
pub struct VarSet(Vec<Var>);

impl VarSet {
    fn position(&self, var: Var) -> Result<usize, usize> {
        self.0.binary_search(&var)
    }

    pub fn contains(&self, var: Var) -> bool {
        self.position(var).is_ok()
    }

    /// Returns whether `var` is new.
    pub fn insert(&mut self, var: Var) -> bool {
        let Err(index) = self.position(var) else { return false };
        self.0.insert(index, var);
        true
    }

    pub fn as_slice(&self) -> &[Var] {
        &self.0
    }

    pub fn into_vec(self) -> Vec<Var> {
        self.0
    }
}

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
                self.keys.0.insert(index, var);
                self.values.insert(index, value);
            }
        }
    }

    pub fn keys(&self) -> &[Var] {
        self.keys.as_slice()
    }
}
