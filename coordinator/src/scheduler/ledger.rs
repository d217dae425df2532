//! Merging the islands' archives into the global Pareto set, in order of epoch and island.

use aeolia_evolve::{Frame, Goal, Progress, StallWatch, StopReason};
use aeolia_study::results::Epoch;

use super::{Effect, Voyage};
use crate::record::{CaseRecord, Ending, Ledger, Standing, Write};

impl Ledger {
    /// The standing that results are of.
    pub(crate) fn latest(&self) -> &Standing {
        self.tail.as_ref().unwrap_or(&self.merged)
    }
}

/// A standing as a row of the history.
pub(crate) fn epoch(standing: &Standing, goal: &Goal) -> Epoch {
    let front = standing.archive.front();
    let best = goal.objectives.iter().enumerate().filter_map(|(axis, objective)| {
        front
            .iter()
            .map(|point| point[axis])
            .reduce(f64::min)
            .map(|least| objective.sense.orient(least))
    });
    let Standing { generation, evaluations, hypervolume, .. } = *standing;
    Epoch { generation, evaluations, best: best.collect(), hypervolume, members: front.len() }
}

impl Voyage {
    /// Merges what is complete, and says whether that or the clock ends the case.
    pub(super) fn settle(
        &mut self,
        record: &mut CaseRecord,
        threads: usize,
        effects: &mut Vec<Effect>,
    ) -> Option<Ending> {
        let before = self.ledger.latest().generation;
        let mut reason = self.merge_epochs(record, effects);
        if reason.is_none() && self.is_overdue(record) {
            self.close(record, threads);
            reason = self.merge_epochs(record, effects);
        }
        if self.ledger.latest().generation != before {
            let Epoch { generation, evaluations, best, hypervolume, members } =
                epoch(self.ledger.latest(), &self.plan.goal);
            (record.progress.generation, record.progress.evaluations) = (generation, evaluations);
            record.best = self
                .plan
                .goal
                .objectives
                .iter()
                .map(|objective| objective.metric.clone())
                .zip(best)
                .collect();
            (record.front_size, record.hypervolume) = (members as u32, hypervolume);
            effects.push(Effect::Write(Write::Ledger(self.key, Box::new(self.ledger.clone()))));
        }
        let constraints = || {
            self.plan.goal.constraints.iter().map(|bound| format!(" `{bound}`")).collect::<String>()
        };
        reason.map(|reason| match record.front_size {
            0 => Ending::Infeasible(format!("no candidate met the constraints{}", constraints())),
            _ => Ending::Done(reason),
        })
    }

    fn merge_epochs(
        &mut self,
        record: &CaseRecord,
        effects: &mut Vec<Effect>,
    ) -> Option<StopReason> {
        loop {
            if let Some(reason) = self.judge(record) {
                return Some(reason);
            } else if self.ledger.latest().generation >= self.limit {
                return Some(if record.stop.generations == Some(self.limit) {
                    StopReason::Generations
                } else {
                    StopReason::Time
                });
            }
            let end = self.ledger.merged.generation + self.interval();
            let (standing, frame) = self.standing_at(end.min(self.limit))?;
            if standing.generation < end {
                self.ledger.tail = Some(standing);
                continue;
            }
            effects
                .push(Effect::Write(Write::History(self.key, epoch(&standing, &self.plan.goal))));
            (self.ledger.merged, self.ledger.tail, self.ledger.frame) = (standing, None, frame);
            self.judged = false;
            self.prune(effects);
            self.unblock();
        }
    }

    /// Tests the stop rules, once for each complete epoch. The time limit is the deadline's affair.
    fn judge(&mut self, record: &CaseRecord) -> Option<StopReason> {
        let Ledger { merged, watch, watched, .. } = &mut self.ledger;
        if std::mem::replace(&mut self.judged, true) || merged.generation == 0 {
            return None;
        }
        let now = Progress {
            generation: merged.generation,
            evaluations: merged.evaluations,
            ..record.progress
        };
        let (front, stall) = (merged.archive.front(), record.stop.stall.as_ref());
        let rule = stall.map(|stall| (stall.tolerance, stall.measure));
        if std::mem::replace(watched, rule) != rule {
            *watch = StallWatch::default();
        }
        stall.inspect(|stall| watch.observe(stall, now, &front, merged.hypervolume));
        record.stop.reason(now, &front, watch).filter(|reason| *reason != StopReason::Time)
    }

    /// The merged standing with the islands' states at `generation` added, if all have one, and
    /// the box that its hypervolume is measured in.
    fn standing_at(&self, generation: u64) -> Option<(Standing, Option<Frame>)> {
        if !self.lanes.iter().all(|lane| lane.steps.contains_key(&generation)) {
            return None;
        }
        let steps = || self.lanes.iter().map(|lane| &lane.steps[&generation]);
        let mut archive = self.ledger.merged.archive.clone();
        archive.merge(steps().flat_map(|step| &step.finds), self.plan.evolution.search.archive);
        let front = archive.front();
        let first = || {
            self.plan.subject.frame().or_else(|| (!front.is_empty()).then(|| Frame::around(&front)))
        };
        let frame = self.ledger.frame.clone().or_else(first);
        let hypervolume = frame.as_ref().map_or(0.0, |frame| frame.measure(&front));
        let (evaluations, failures) =
            (steps().map(|step| step.evaluations).sum(), steps().map(|step| step.failures).sum());
        Some((Standing { generation, evaluations, failures, archive, hypervolume }, frame))
    }
}
