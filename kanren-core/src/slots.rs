//! An open-addressed table from hashes to the numbers of rows, which are kept elsewhere.

/// It is at most half full. A slot has a hash above a row's number plus one, or is 0.
#[derive(Clone, Default)]
pub(crate) struct Slots {
    slots: Vec<u64>,
    count: usize,
}

/// Where a row that was looked for in vain belongs.
pub(crate) struct Vacancy(usize);

impl Slots {
    /// Makes room for `more` rows. There must be room for one before [`Self::find`] is called.
    #[inline]
    pub fn reserve(&mut self, more: usize) {
        while 2 * (self.count + more) > self.slots.len() {
            self.grow();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The first row with this `hash` that `matches`.
    #[inline(always)]
    pub fn find(&self, hash: u32, matches: impl Fn(u32) -> bool) -> Result<u32, Vacancy> {
        let mask = self.slots.len() - 1;
        let mut index = hash as usize & mask;
        loop {
            match self.slots[index] {
                0 => return Err(Vacancy(index)),
                slot if (slot >> 32) as u32 == hash && matches(slot as u32 - 1) => {
                    return Ok(slot as u32 - 1);
                }
                _ => index = (index + 1) & mask,
            }
        }
    }

    /// The row in the first slot for `hash`, which is likely to be the one, for reading ahead.
    #[inline]
    pub fn peek(&self, hash: u32) -> Option<u32> {
        let slot = self.slots[hash as usize & (self.slots.len() - 1)];
        (slot as u32).checked_sub(1).filter(|_| (slot >> 32) as u32 == hash)
    }

    /// Nothing may have been added since the vacancy was found.
    #[inline]
    pub fn fill(&mut self, Vacancy(index): Vacancy, hash: u32, row: u32) {
        debug_assert!(self.slots[index] == 0 && 2 * self.count < self.slots.len());
        self.slots[index] = u64::from(hash) << 32 | u64::from(row + 1);
        self.count += 1;
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![0; (2 * self.slots.len()).max(4)];
        for slot in std::mem::replace(&mut self.slots, larger) {
            if slot != 0
                && let Err(Vacancy(index)) = self.find((slot >> 32) as u32, |_| false)
            {
                self.slots[index] = slot;
            }
        }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(self.slots.as_slice())
    }
}
