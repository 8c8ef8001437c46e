//! An open-addressed table from hashes to the numbers of rows, which are kept elsewhere.

/// It is at most half full, and its rows are numbered as they come. A slot is 0, or has a row's number
/// plus one in as many bits as a slot's place has, and above those the rest of its hash.
#[derive(Clone, Default)]
pub(crate) struct Slots {
    slots: Vec<u32>,
    count: usize,
}

/// Where a row that was looked for in vain belongs.
pub(crate) struct Vacancy(usize);

impl Slots {
    /// Makes room for `more` rows. There must be room for one before [`Self::find`] is called.
    #[inline(always)]
    pub fn reserve(&mut self, more: usize, hash_of: impl Fn(u32) -> u32) {
        if 2 * (self.count + more) > self.slots.len() {
            self.grow(more, hash_of);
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
            let slot = self.slots[index];
            let row = slot ^ (hash & !(mask as u32));
            if slot == 0 {
                return Err(Vacancy(index));
            } else if row as usize <= mask && matches(row - 1) {
                return Ok(row - 1);
            }
            index = (index + 1) & mask;
        }
    }

    /// What is in the first slot for `hash`, for reading ahead.
    #[inline(always)]
    pub fn first(&self, hash: u32) -> u32 {
        self.slots[hash as usize & (self.slots.len() - 1)]
    }

    /// The row in the first slot for `hash`, if it is likely to be the one, for reading ahead.
    #[inline(always)]
    pub fn peek(&self, hash: u32) -> Option<u32> {
        let mask = self.slots.len() - 1;
        let row = self.first(hash) ^ (hash & !(mask as u32));
        row.checked_sub(1).filter(|&row| (row as usize) < self.count)
    }

    /// Adds the next row, and gives its number. Nothing may have been added since the vacancy was found.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fill(&mut self, Vacancy(index): Vacancy, hash: u32) -> u32 {
        debug_assert!(self.slots[index] == 0 && 2 * self.count < self.slots.len());
        self.count += 1;
        self.slots[index] = hash & !((self.slots.len() - 1) as u32) | self.count as u32;
        self.count as u32 - 1
    }

    #[cold]
    fn grow(&mut self, more: usize, hash_of: impl Fn(u32) -> u32) {
        let size = (2 * (self.count + more)).next_power_of_two().max(4);
        let mut larger = Slots { slots: vec![0; size], count: 0 };
        for hash in (0..self.count as u32).map(hash_of) {
            if let Err(vacancy) = larger.find(hash, |_| false) {
                larger.fill(vacancy, hash);
            }
        }
        *self = larger;
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(self.slots.as_slice())
    }
}
