//! Steps that allow for curvature, learnt from the last few: L-BFGS (Nocedal 1980).

use std::collections::VecDeque;

use crate::Point;

const MEMORY: usize = 6;

/// A step, the fall in the forces over it, and the product of the two.
struct Lesson {
    step: Vec<Point>,
    fall: Vec<Point>,
    product: f64,
}

#[derive(Default)]
pub(super) struct Curvature {
    /// The last layout, and its forces.
    last: Option<[Vec<Point>; 2]>,
    /// Newest first.
    lessons: VecDeque<Lesson>,
}

fn dot(a: &[Point], b: &[Point]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.dot(*b)).sum()
}

fn add(sum: &mut [Point], term: &[Point], factor: f64) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum = *sum + *term * factor);
}

impl Curvature {
    pub(super) fn observe(&mut self, layout: &[Point], forces: &[Point]) {
        if let Some([mut step, mut fall]) = self.last.replace([layout.to_vec(), forces.to_vec()]) {
            step.iter_mut().zip(layout).for_each(|(old, new)| *old = *new - *old);
            add(&mut fall, forces, -1.0);
            let product = dot(&step, &fall);
            if product > 0.0 {
                self.lessons.truncate(MEMORY - 1);
                self.lessons.push_front(Lesson { step, fall, product });
            }
        }
    }

    /// Drops what has been learnt, and says whether there was anything.
    pub(super) fn forget(&mut self) -> bool {
        !std::mem::take(&mut self.lessons).is_empty()
    }

    /// The step to take under `forces`, and whether its length means anything.
    pub(super) fn step(&self, forces: &[Point]) -> (Vec<Point>, bool) {
        let mut step = forces.to_vec();
        let Some(newest) = self.lessons.front() else { return (step, false) };
        let mut shares = [0.0; MEMORY];
        for (lesson, share) in self.lessons.iter().zip(&mut shares) {
            *share = dot(&lesson.step, &step) / lesson.product;
            add(&mut step, &lesson.fall, -*share);
        }
        let scale = newest.product / dot(&newest.fall, &newest.fall);
        step.iter_mut().for_each(|step| *step = *step * scale);
        for (lesson, share) in self.lessons.iter().zip(shares).rev() {
            let factor = share - dot(&lesson.fall, &step) / lesson.product;
            add(&mut step, &lesson.step, factor);
        }
        (step, true)
    }
}
