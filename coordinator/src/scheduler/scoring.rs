//! The events of cases that have an external evaluator: candidates out, and responses in.

use aeolia_plan::Digest;
use aeolia_proto::api::coordinator_message::Kind;
use aeolia_proto::api::{CandidateResult, Candidates, ScoringReport, ScoringTask};

use super::scoring_case::ScoringCase;
use super::task::{Control, Task, Work};
use super::{Effect, Scheduler, WorkerId, run};
use crate::record::{CaseKey, CaseRecord, Found, Response, Unscored, Write};
use crate::search::{Advanced, Search};

/// Quick candidates go to a worker in batches that take about this long.
const BATCH_SECONDS: f64 = 0.02;
/// A score that took longer than this is committed at once.
pub(super) const COSTLY_SECONDS: f64 = 0.002;

impl Scheduler {
    pub(super) fn scoring_case(&mut self, key: CaseKey) -> Option<&mut ScoringCase> {
        self.active.get_mut(&key)?.scoring_mut()
    }

    /// A case's candidates that need a worker. One that any case of the run has leased does not.
    pub(super) fn unleased<'a>(
        &'a self,
        key: CaseKey,
        case: &'a ScoringCase,
    ) -> impl Iterator<Item = Digest> {
        case.waiting().filter(move |candidate| !self.leased.contains(&(key.run, *candidate)))
    }

    /// Closes a case whose time is up, and advances its search if there is reason to.
    pub(super) fn advance_search(&mut self, key: CaseKey) {
        let CaseRecord { stop, progress, .. } = run::case(&self.runs, key);
        let Some(case) = self.active.get_mut(&key).and_then(|case| case.scoring_mut()) else {
            return;
        };
        if stop.seconds.is_some_and(|limit| progress.seconds >= limit) {
            case.close(self.now, |candidate| self.leased.contains(&(key.run, candidate)));
        }
        let load_id = case.load_id;
        let job = case.next_job(self.now, progress.seconds);
        self.effects.extend(job.map(|job| Effect::Advance { key, load_id, job }));
    }

    pub(crate) fn on_advanced(
        &mut self,
        key: CaseKey,
        load_id: u64,
        search: Option<Box<Search>>,
        advanced: Advanced,
    ) {
        let case = self.active.get_mut(&key).and_then(|case| case.scoring_mut());
        let Some(case) = case.filter(|case| case.load_id == load_id) else { return };
        let Advanced { request, candidates, is_draining, writes, latest, ending } = advanced;
        (case.search, case.is_draining) = (search, case.is_draining || is_draining);
        request.into_iter().for_each(|request| case.request = request);
        self.effects.extend(writes.into_iter().map(Effect::Write));
        latest
            .as_ref()
            .inspect(|latest| run::case_mut(&mut self.runs, key).update(latest, &case.goal));
        let keys = case.add(candidates);
        if !keys.is_empty() {
            let versions = &self.runs[&key.run].record.evaluator_versions;
            let version = versions.get(&case.evaluator).cloned().unwrap_or_default();
            self.effects.push(Effect::LookUp { key, load_id, keys, version });
        }
        match ending {
            Some(ending) => self.end(key, ending),
            None if latest.is_some() => self.save(key),
            None => {}
        }
        self.advance_search(key);
        self.dispatch();
    }

    pub(crate) fn on_looked_up(
        &mut self,
        key: CaseKey,
        load_id: u64,
        answers: Vec<(Digest, Option<Found>)>,
    ) {
        let case = self.active.get_mut(&key).and_then(|case| case.scoring_mut());
        let Some(case) = case.filter(|case| case.load_id == load_id) else { return };
        let attempt = run::case(&self.runs, key).attempt;
        let writes =
            answers.into_iter().filter_map(|(own, found)| case.looked_up(own, found, attempt));
        let writes = Vec::from_iter(writes.map(Effect::Write));
        self.effects.extend(writes);
        self.advance_search(key);
        self.dispatch();
    }

    pub(super) fn start_scoring(&mut self, key: CaseKey, worker: WorkerId) {
        let Some(case) = self.active[&key].scoring() else { return };
        let holder = &self.workers[&worker];
        let (control, kind) = match (&case.control, self.controls.get(&case.evaluator)) {
            (Some(own), _) => (Some(own.clone()), Control::Own),
            (None, Some(other)) => (Some(other.clone()), Control::OtherCase),
            (None, None) => (None, Control::None),
        };
        let size = match holder.batches.get(&case.evaluator) {
            // A worker that hangs would hold up the search with any candidate that it was given.
            _ if holder.is_suspended(&case.evaluator) && control.is_some() => 0,
            Some(&declared) => declared,
            None => {
                let quick = case.candidate_seconds.map_or(1.0, |seconds| BATCH_SECONDS / seconds);
                (quick as usize).min(case.in_flight / (2 * self.threads)).max(1)
            }
        };
        let keys = Vec::from_iter(self.unleased(key, case).take(size));
        let candidates = Vec::from_iter(keys.iter().map(|&own| case.candidate(own).json.clone()));
        let first = keys.first().map(|&own| case.candidate(own));
        let (position, island) =
            first.map_or((u64::MAX, u32::MAX), |own| (own.position, own.island));
        let message = ScoringTask {
            id: self.serial + 1,
            evaluator: case.evaluator.clone(),
            candidates: (size > 0).then(|| Candidates { candidates, ..case.request.clone() }),
            control,
            version: self.runs[&key.run].record.evaluator_versions.get(&case.evaluator).cloned(),
        };

        self.serial += 1;
        let id = self.serial;
        self.leased.extend(keys.iter().map(|&own| (key.run, own)));
        self.scoring_case(key).map(|case| case.tasks.insert(id));
        self.workers.entry(worker).and_modify(|holder| holder.note_probe(&message.evaluator, id));
        let work = Work::Scoring { keys, position, island, control: kind };
        self.open_task(id, Task { key, work, holders: Vec::new(), since: 0.0, turns: 1 });
        self.lease(id, worker);
        self.effects.push(Effect::Send(worker, Kind::Scoring(message)));
    }

    pub(crate) fn on_scoring_report(&mut self, worker: WorkerId, mut report: ScoringReport) {
        let Some(Task { key, work: Work::Scoring { keys, position, control, .. }, .. }) =
            self.reported_task(worker, report.task)
        else {
            return;
        };
        self.close_task(report.task, Some(worker));
        for seconds in [&mut report.seconds, &mut report.request_seconds] {
            *seconds = if (0.0..1e9).contains(seconds) { *seconds } else { 0.0 };
        }
        if report.results.len() > keys.len() || report.results.iter().any(is_malformed) {
            (report.results, report.fault) = (Vec::new(), "its report is malformed".into());
        }
        if self.check_version(key, worker, &report) {
            self.note_health(key, worker, &report, position, control);
            let responses =
                keys.iter().zip(std::mem::take(&mut report.results)).filter_map(|(own, result)| {
                    let response = response(result, &report.version);
                    (response.failure.is_none() || control == Control::Own)
                        .then_some((*own, response))
                });
            let responses = Vec::from_iter(responses);
            if !responses.is_empty() {
                self.note_pace(key, worker, &report, keys.len());
                self.credit(worker, key.run, responses.len() as u64, report.seconds);
                self.active
                    .entry(key)
                    .and_modify(|case| case.faults().note_success(worker, position));
                self.share(key, &responses);
            }
            if report.request_seconds > COSTLY_SECONDS * keys.len() as f64 {
                self.effects.push(Effect::CommitEvaluations);
            }
        }
        self.fail_if_unscorable(key);
        self.dispatch();
    }

    fn note_pace(&mut self, key: CaseKey, worker: WorkerId, report: &ScoringReport, size: usize) {
        let Some(case) = self.scoring_case(key) else { return };
        let seconds = (report.request_seconds / size as f64).max(1e-9);
        let usual = case.candidate_seconds.map_or(seconds, |usual| 0.9 * usual + 0.1 * seconds);
        case.candidate_seconds = Some(usual);
        case.longest_seconds = case.longest_seconds.max(report.request_seconds);
        let evaluator = case.evaluator.clone();
        self.workers.entry(worker).and_modify(|worker| {
            worker.slowness = 0.9 * worker.slowness + 0.1 * seconds / usual;
            worker.batches.extend((report.batch > 0).then_some((evaluator, report.batch as usize)));
        });
    }

    /// Gives responses to every case of the run that has their candidates.
    fn share(&mut self, from: CaseKey, responses: &[(Digest, Response)]) {
        let cases = Vec::from_iter(self.active_cases_of(from.run).map(|(key, _)| key));
        for key in cases {
            let attempt = run::case(&self.runs, key).attempt;
            let Some(case) = self.active.get_mut(&key).and_then(|case| case.scoring_mut()) else {
                continue;
            };
            let mut is_outdated = false;
            for (write, was_counted) in
                responses.iter().filter_map(|(own, response)| case.scored(*own, response, attempt))
            {
                self.effects.push(Effect::Write(write));
                is_outdated |= was_counted;
            }
            if let Some(control) = case.control.as_ref().filter(|_| key == from) {
                self.controls.insert(case.evaluator.clone(), control.clone());
            }
            if is_outdated { self.restart(key) } else { self.advance_search(key) }
        }
    }

    /// Begins a search again, with the scores that it has, since one that it took for a failure has
    /// now been scored. It then ends as if that candidate had never failed.
    fn restart(&mut self, key: CaseKey) {
        self.unload(key);
        let record = run::case_mut(&mut self.runs, key);
        (record.progress, record.best, record.failures) = Default::default();
        (record.front_size, record.hypervolume) = Default::default();
        self.effects.push(Effect::Write(Write::Restart(key)));
        self.save(key);
        self.runs.entry(key.run).and_modify(|run| run.queue(key.number));
    }
}

fn is_malformed(result: &CandidateResult) -> bool {
    result.names.len() != result.values.len() || result.names.is_empty() == result.cause.is_empty()
}

fn response(result: CandidateResult, version: &str) -> Response {
    let CandidateResult { names, values, cause, stderr, .. } = result;
    Response {
        version: version.to_owned(),
        metrics: names.into_iter().zip(values).collect(),
        failure: (!cause.is_empty()).then_some(Unscored { cause, stderr, attempt: 0 }),
    }
}
