//! Sets of small numbers.

use smallvec::SmallVec;

/// Its last word is not zero, so equal sets are equal words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bits(SmallVec<[u64; 2]>);

impl Bits {
    pub fn insert(&mut self, n: usize) {
        if self.0.len() <= n / 64 {
            self.0.resize(n / 64 + 1, 0);
        }
        self.0[n / 64] |= 1 << (n % 64);
    }

    pub fn contains(&self, n: usize) -> bool {
        let word = self.0.get(n / 64);
        word.is_some_and(|word| word >> (n % 64) & 1 == 1)
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn least(&self) -> Option<usize> {
        let position = self.0.iter().position(|&word| word != 0)?;
        Some(64 * position + self.0[position].trailing_zeros() as usize)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.len() <= other.0.len() && self.0.iter().zip(&other.0).all(|(a, b)| a & !b == 0)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect()).trimmed()
    }

    /// The sum as vectors over F_2.
    pub fn symmetric_difference(&self, other: &Self) -> Self {
        let word = |set: &Self, i: usize| set.0.get(i).copied().unwrap_or(0);
        let length = self.0.len().max(other.0.len());
        Self(
            (0..length)
                .map(|i| word(self, i) ^ word(other, i))
                .collect(),
        )
        .trimmed()
    }

    fn trimmed(mut self) -> Self {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
        self
    }
}

impl FromIterator<usize> for Bits {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut set = Self::default();
        for member in members {
            set.insert(member);
        }
        set
    }
}

/// The positions of the sets that lie in no other. Of equal sets, the first counts.
pub(crate) fn maximal(sets: &[Bits]) -> impl Iterator<Item = usize> {
    let is_covered_by =
        |i: usize, j: usize| i != j && sets[i].is_subset(&sets[j]) && (j < i || sets[i] != sets[j]);
    (0..sets.len()).filter(move |&i| !(0..sets.len()).any(|j| is_covered_by(i, j)))
}
