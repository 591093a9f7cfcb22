//! Disjoint sets, in which each member also knows whether it is flipped against the others.

/// Each index's parent, and whether it is flipped against that. A set is named by its least member.
pub(super) struct Sets(Vec<(u32, bool)>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).map(|index| (index, false)).collect())
    }

    /// The set's name, and whether `index` is flipped against that member.
    pub fn find(&mut self, mut index: u32) -> (u32, bool) {
        let mut is_flipped = false;
        while self.0[index as usize].0 != index {
            let (parent, against_parent) = self.0[index as usize];
            let (grandparent, against_grandparent) = self.0[parent as usize];
            self.0[index as usize] = (grandparent, against_parent != against_grandparent);
            is_flipped ^= against_parent != against_grandparent;
            index = grandparent;
        }
        (index, is_flipped)
    }

    /// Members that are already in one set stay as they are.
    pub fn join(&mut self, a: u32, b: u32, are_opposed: bool) {
        let ((a, a_is_flipped), (b, b_is_flipped)) = (self.find(a), self.find(b));
        if a != b {
            self.0[a.max(b) as usize] = (a.min(b), a_is_flipped ^ b_is_flipped ^ are_opposed);
        }
    }
}
