//! Simulated annealing (Kirkpatrick et al. 1983) by moves of one turbine.

use super::Shift;
use super::draft::Draft;
use crate::Point;

/// The places that a turbine tries before it is put back, which costs as much as two of them.
const PLACES: f64 = 8.0;
/// The share of them that are anywhere on the site.
const JUMPS: f64 = 0.3;
/// The range of the other steps, in pitches.
const SHORTEST: f64 = 0.02;
const LONGEST: f64 = 0.8;

impl<'a> Shift<'a> {
    /// Anneals for one stint. Only the end of a walk gives a find.
    pub(super) fn anneal(&mut self, layout: &mut Vec<Point>, heat: [f64; 2]) -> Option<Vec<Point>> {
        let (mut draft, mut cost) = self.draft(std::mem::take(layout));
        while self.has_time() {
            cost = self.wander(&mut draft, cost, self.temperature(heat));
        }
        *layout = draft.layout;
        if heat[1] > 0.0 {
            return None;
        }
        self.finish(layout);
        Some(layout.clone())
    }

    /// Lets one turbine wander, and gives the layout's new cost.
    fn wander(&mut self, draft: &mut Draft<'a>, cost: f64, temperature: f64) -> f64 {
        self.spent += self.tariff.lift;
        let mut place = draft.lift(self.random.below(draft.layout.len()), cost);
        for _ in 0..PLACES as usize {
            let step = if self.random.chance(JUMPS) {
                self.jump(&draft.layout)
            } else {
                Some((place.point, self.pitch * self.random.log_between(SHORTEST, LONGEST)))
            };
            if let Some(trial) = self.trial(draft, step)
                && trial.cost <= place.cost + self.leeway(temperature)
            {
                place = trial;
            }
        }
        draft.put(place);
        place.cost
    }
}
