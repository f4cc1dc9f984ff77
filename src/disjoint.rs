//! Union-find.

/// A partition of the numbers below some count.
pub(crate) struct DisjointSets {
    parents: Vec<usize>,
}

impl DisjointSets {
    /// Each number in a set of its own.
    pub(crate) fn new(count: usize) -> Self {
        Self {
            parents: (0..count).collect(),
        }
    }

    /// The member that stands for this one's set.
    pub(crate) fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Merges the sets of all these members, and returns the first of them.
    pub(crate) fn join(&mut self, members: impl IntoIterator<Item = usize>) -> Option<usize> {
        let mut members = members.into_iter();
        let first = members.next()?;
        for member in members {
            let root = self.root(member);
            self.parents[root] = self.root(first);
        }
        Some(first)
    }
}
