//! Taking in a submission: as a new run, or as more of one that is already here.

use std::cmp::Reverse;
use std::collections::HashMap;

use aeolia_plan::Digest;
use aeolia_proto::api::SubmitResponse;

use super::run::{self, Run};
use super::{Effect, Scheduler};
use crate::record::{CaseKey, CaseRecord, Ending, RunRecord, Write};
use crate::submission::{Submission, fingerprint};

/// For each submitted case, its place among a run's cases, if it is there.
type Pairing = Vec<Option<usize>>;

/// Cases with one plan are paired if their budget, their swept values, or best both, are equal.
fn pair(held: &[CaseRecord], submitted: &[CaseRecord]) -> Pairing {
    let mut pairing: Pairing = vec![None; submitted.len()];
    let mut free = vec![true; held.len()];
    for (by_stop, by_swept) in [(true, true), (true, false), (false, true)] {
        let key = |case: &CaseRecord| {
            Digest::of_value(&(
                case.identity,
                by_stop.then_some(&case.stop),
                by_swept.then_some(&case.swept),
            ))
        };
        let places: HashMap<Digest, usize> = (0..held.len())
            .rev()
            .filter(|&place| free[place])
            .map(|place| (key(&held[place]), place))
            .collect();
        for (slot, case) in pairing.iter_mut().zip(submitted).filter(|(slot, _)| slot.is_none()) {
            *slot =
                places.get(&key(case)).copied().filter(|&place| std::mem::take(&mut free[place]));
        }
    }
    pairing
}

fn pairs<'a>(
    run: &'a Run,
    pairing: &'a Pairing,
    submission: &'a Submission,
) -> impl Iterator<Item = (&'a CaseRecord, &'a CaseRecord)> {
    pairing
        .iter()
        .zip(&submission.cases)
        .filter_map(|(place, new)| Some((&run.cases[(*place)?], new)))
}

fn is_overshot((held, new): &(&CaseRecord, &CaseRecord)) -> bool {
    held.stop != new.stop && new.stop.is_overshot(&held.stop, held.progress)
}

/// Whether a case has ended with something that is worth trying again.
fn has_failures(case: &CaseRecord) -> bool {
    let has_unscored = case.evaluator.is_some() && case.failures > 0;
    case.ending.as_ref().is_some_and(|ending| has_unscored || matches!(ending, Ending::Failed(_)))
}

impl Scheduler {
    /// Fails only if the scheduler serves one study, and this would take the place of results.
    pub(crate) fn on_submit(
        &mut self,
        mut submission: Submission,
    ) -> Result<SubmitResponse, String> {
        let runs = self.runs.values();
        let namesakes =
            runs.filter(|run| self.options.one_study || run.record.name == submission.name);
        let earlier =
            namesakes.flat_map(|run| &run.cases).filter(|case| !case.has_current_defaults);
        submission.keep_earlier_defaults(&earlier.map(|case| case.identity).collect());
        let found = if self.options.one_study {
            self.the_one_run(&submission)?
        } else {
            self.run_within(&submission)
        };
        let Submission { name, sweep, force, priority, cases, parts, .. } = submission;
        let (id, pairing) = found.unwrap_or_else(|| {
            self.last_run += 1;
            let fingerprint = fingerprint(sweep, &cases);
            let (name, evaluator_versions) = Default::default();
            let record = RunRecord { name, sweep, fingerprint, evaluator_versions, priority: 0 };
            self.runs.insert(self.last_run, Run::new(record, Vec::new()));
            (self.last_run, vec![None; cases.len()])
        });
        let new_cases = pairing.iter().filter(|place| place.is_none()).count() as u32;
        let held = &self.runs[&id].cases;
        let kept = || pairing.iter().flatten().map(|&place| &held[place]);
        let listed = held.iter().filter(|case| case.listed).count();
        let response = SubmitResponse {
            run: id,
            cases: cases.len() as u32,
            new_cases,
            dropped_cases: (listed - kept().filter(|case| case.listed).count()) as u32,
            retried_cases: kept().filter(|case| has_failures(case)).count() as u32,
        };
        tracing::info!(run = id, name, cases = response.cases, new_cases, "study submitted");
        self.effects.extend(
            parts.into_iter().map(|(digest, bytes)| Effect::Write(Write::Part(digest, bytes))),
        );
        self.amend(id, cases, &pairing);

        // A new run starts level with the others, and so neither waits for them nor starves them.
        let priority = priority.unwrap_or(self.runs[&id].record.priority);
        let others = self.runs.iter().filter(|(other, run)| {
            **other != id && run.open > 0 && run.record.priority == priority
        });
        let level = others.map(|(_, run)| (run.running == 0, run.served_seconds.to_bits())).min();
        let run = self.runs.get_mut(&id).expect("it was found or made above");
        (run.record.name, run.record.priority) = (name, priority);
        run.served_seconds = level.map_or(0.0, |(_, seconds)| f64::from_bits(seconds));
        run.is_resuming |= run.running == 0;
        run.other_versions.clear();
        if force {
            run.record.evaluator_versions.clear();
        }
        run.requeue(|number| {
            let key = CaseKey { run: id, number };
            self.active.contains_key(&key) || self.loading.contains_key(&key)
        });
        self.effects.push(Effect::Write(Write::Run(id, run.record.clone())));
        self.dispatch();
        Ok(response)
    }

    /// The run of which the submission is a repeat, an extension or a correction: the one that has
    /// most of its cases, and then the furthest. A run that someone may be waiting for never has
    /// its budget changed, nor most of its cases dropped.
    fn run_within(&self, submission: &Submission) -> Option<(u64, Pairing)> {
        let same_name = self.runs.iter().rev().filter(|(_, run)| {
            run.record.name == submission.name && run.record.sweep == submission.sweep
        });
        let fitting = same_name.filter_map(|(&id, run)| {
            let pairing = pair(&run.cases, &submission.cases);
            let pairs = || pairs(run, &pairing, submission);
            let changes = pairs().filter(|(held, new)| held.stop != new.stop).count();
            let listed = run.cases.iter().filter(|case| case.listed).count();
            let dropped = listed - pairs().filter(|(held, _)| held.listed).count();
            let fits = pairs().count() > 0
                && (changes == 0 && 2 * dropped <= listed || run.open == 0)
                && !pairs().any(|pair| is_overshot(&pair));
            let made: u64 = run.cases.iter().map(|case| case.progress.generation).sum();
            fits.then_some((
                (Reverse(pairs().count()), dropped, changes, Reverse(made)),
                id,
                pairing,
            ))
        });
        fitting.min_by_key(|fit| fit.0).map(|(_, id, pairing)| (id, pairing))
    }

    /// The run that the submission goes on with. One that has found nothing gives way to any.
    fn the_one_run(&mut self, submission: &Submission) -> Result<Option<(u64, Pairing)>, String> {
        let Some((&id, run)) = self.runs.last_key_value() else { return Ok(None) };
        let pairing = pair(&run.cases, &submission.cases);
        let refusal = if run.record.sweep != submission.sweep || pairing.iter().all(Option::is_none)
        {
            format!(
                "holds a different study, or `{}` with other settings or another seed",
                run.record.name
            )
        } else if let Some((held, _)) = pairs(run, &pairing, submission).find(is_overshot) {
            let (generation, seconds) = (held.progress.generation, held.progress.seconds);
            format!(
                "holds a run that is past this budget, at generation {generation} after {seconds:.1} s"
            )
        } else {
            return Ok(Some((id, pairing)));
        };
        if run.cases.iter().any(|case| case.front_size > 0) {
            return Err(refusal);
        }
        self.on_cancel(id);
        Ok(None)
    }

    /// Makes the run's listed cases those that were submitted.
    fn amend(&mut self, id: u64, submitted: Vec<CaseRecord>, pairing: &Pairing) {
        let run = self.runs.get_mut(&id).expect("the run is here");
        let mut wanted: Vec<CaseRecord> =
            run.cases.iter().map(|held| CaseRecord { listed: false, ..held.clone() }).collect();
        for (new, place) in submitted.into_iter().zip(pairing) {
            let Some(held) = place.map(|place| &mut wanted[place]) else {
                run.cases.push(CaseRecord { listed: false, ..new.clone() });
                wanted.push(new);
                continue;
            };
            let is_retried = has_failures(held);
            held.attempt += u32::from(is_retried);
            held.ending.take_if(|ending| {
                is_retried || held.stop != new.stop || *ending == Ending::Cancelled
            });
            (held.parts, held.swept, held.stop, held.listed) =
                (new.parts, new.swept, new.stop, true);
        }
        run.changed.resize(run.cases.len(), 0);
        for (record, number) in wanted.into_iter().zip(1..) {
            let key = CaseKey { run: id, number };
            let held = run::case(&self.runs, key);
            if *held != record {
                if !record.listed || record.stop != held.stop {
                    self.unload(key);
                }
                *run::case_mut(&mut self.runs, key) = record;
                self.save(key);
            }
        }
    }
}
