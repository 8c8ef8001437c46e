//! A budget that does not depend on the clock, so that results are the same on every machine.

/// A unit is about the work on one term of a sum.
pub(super) struct Fuel(pub usize);

impl Fuel {
    /// Returns whether any is left.
    pub fn spend(&mut self, amount: usize) -> bool {
        self.0 = self.0.saturating_sub(amount);
        !self.is_spent()
    }

    /// Lends half to `work`, and takes back what that leaves.
    pub fn with_half<T>(&mut self, work: impl FnOnce(&mut Fuel) -> T) -> T {
        let mut half = Fuel(self.0.div_ceil(2));
        self.0 -= half.0;
        let result = work(&mut half);
        self.0 += half.0;
        result
    }

    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }
}
