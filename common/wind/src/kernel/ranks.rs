//! One direction's waked turbines, cut into runs in which none wakes another.
//!
//! The turbines of such a rank can take each step together. One alone would leave the processor
//! waiting for its divisions and roots, and guessing how many wakes it has.

use std::ops::Range;

use super::geometry::Geometry;

pub(super) struct Ranks {
    /// The turns of the waked turbines from the front, and of the others from the back.
    turns: Vec<usize>,
    waked: usize,
    /// Where each rank starts in `turns` and in the list of wakes, and then where the last ends.
    bounds: Vec<[usize; 2]>,
    count: usize,
}

impl Ranks {
    pub(super) fn new(turbines: usize) -> Self {
        Self { turns: vec![0; turbines], waked: 0, bounds: vec![[0; 2]; turbines + 1], count: 0 }
    }

    /// Every slot is written before it is known to be needed, which spares a branch.
    #[inline(always)]
    pub(super) fn form(&mut self, geometry: &Geometry) {
        let (turns, bounds) = (&mut self.turns[..], &mut self.bounds[..]);
        let (mut waked, mut back, mut count, mut head, mut start) = (0, turns.len(), 0, 0, 0);
        for (turn, &end) in geometry.ends.iter().enumerate() {
            let (is_waked, last) = (start < end, geometry.sources[end.saturating_sub(1)] as usize);
            let is_head = is_waked & (last >= head);
            (turns[waked], turns[back - 1], bounds[count]) = (turn, turn, [waked, start]);
            waked += usize::from(is_waked);
            back -= usize::from(!is_waked);
            count += usize::from(is_head);
            (head, start) = (std::hint::select_unpredictable(is_head, turn, head), end);
        }
        bounds[count] = [waked, start];
        (self.waked, self.count) = (waked, count);
    }

    /// The turns of the turbines that no wake reaches.
    #[inline(always)]
    pub(super) fn unwaked(&self) -> &[usize] {
        &self.turns[self.waked..]
    }

    /// Each rank's turns, and the places of the wakes that reach them, going downwind.
    #[inline(always)]
    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = (&[usize], Range<usize>)> {
        let pairs = self.bounds[..=self.count].windows(2);
        pairs.map(|pair| (&self.turns[pair[0][0]..pair[1][0]], pair[0][1]..pair[1][1]))
    }
}
