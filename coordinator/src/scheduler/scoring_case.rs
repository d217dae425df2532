//! A case with an external evaluator, in memory: its candidates that are in flight.
//!
//! A candidate that the [`Search`] proposes is first looked up in the store. If it is not there, it
//! waits for a worker. Scores arrive in any order, and go back to the search in the order of
//! proposal. Candidates with one key share one [`Entry`], and so one evaluation.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use aeolia_evolve::Goal;
use aeolia_plan::Digest;
use aeolia_proto::api::Candidates;

use super::faults::Faults;
use super::health::UnexplainedFailures;
use super::island_case::read_island;
use crate::record::{CaseKey, Evaluation, Found, Metrics, Response, Stored, Write};
use crate::search::{Advance, Candidate, Job, Search, Start};

/// Results are brought up to date at most this often.
const PUBLISH_SECONDS: f64 = 0.05;
/// When time is up, evaluations under way get as long as the longest so far, and this much more.
const GRACE_SECONDS: f64 = 1.0;

enum State {
    /// Another case may get its response before the store answers.
    LookingUp(Option<Response>),
    /// It is a retry if it failed before the case was last submitted.
    Waiting {
        is_retry: bool,
    },
    Known(Option<Metrics>),
}

struct Entry {
    candidate: Candidate,
    state: State,
    /// How often it is in the queue.
    uses: u32,
}

struct Queued {
    position: u64,
    key: Digest,
    ends_batch: bool,
}

/// Where a case ends, once its time is up.
struct Closing {
    /// No candidate from this position on is handed out.
    position: u64,
    since: f64,
}

pub(crate) struct ScoringCase {
    key: CaseKey,
    pub(super) load_id: u64,
    pub(super) evaluator: String,
    pub(super) goal: Goal,
    pub(super) islands: u32,
    /// The most candidates that can be in flight.
    pub(super) in_flight: usize,
    /// The candidates of one generation on every island.
    pub(super) generation_size: usize,
    /// Until its first job takes it.
    pub(super) start: Option<Box<Start>>,
    /// It is away while it advances.
    pub(super) search: Option<Box<Search>>,
    /// What goes with each of its candidates.
    pub(super) request: Candidates,
    /// In the order of proposal, from the first that the search has no score for.
    queue: VecDeque<Queued>,
    entries: foldhash::HashMap<Digest, Entry>,
    /// The entries that need a worker, or have one, by position.
    waiting: BTreeMap<u64, Digest>,
    pub(super) tasks: BTreeSet<u64>,
    /// The evaluations that its stored results are of.
    stored: u64,
    /// Whether it goes on from islands of store format 1. Its search cannot then begin again.
    is_migrated: bool,
    /// One of its own candidates that has been scored.
    pub(super) control: Option<Candidates>,
    pub(super) is_draining: bool,
    closing: Option<Closing>,
    /// When results were last brought up to date, and whether scores have gone in since.
    published: (f64, bool),
    /// The usual time of one candidate, and the longest of one request.
    pub(super) candidate_seconds: Option<f64>,
    pub(super) longest_seconds: f64,
    pub(super) unexplained: UnexplainedFailures,
    pub(super) faults: Faults,
}

impl ScoringCase {
    pub(super) fn new(key: CaseKey, load_id: u64, stored: Stored) -> Result<Self, String> {
        let Stored { case, global, checkpoints, .. } = stored;
        let (plan, stop) = (case.plan, case.stop);
        let checkpoints =
            checkpoints.iter().map(|(at, state)| read_island(&plan, at.island, state));
        let checkpoints = checkpoints.collect::<Result<Vec<_>, String>>()?;
        Ok(Self {
            key,
            load_id,
            evaluator: plan.external.as_ref().map(|own| own.name.clone()).unwrap_or_default(),
            goal: plan.goal.clone(),
            islands: plan.evolution.migration.islands,
            in_flight: plan.in_flight() as usize,
            generation_size: (plan.in_flight() / plan.lag()) as usize,
            search: None,
            request: Candidates::default(),
            queue: VecDeque::new(),
            entries: foldhash::HashMap::default(),
            waiting: BTreeMap::new(),
            tasks: BTreeSet::new(),
            stored: global.latest().evaluations,
            is_migrated: !checkpoints.is_empty(),
            control: None,
            is_draining: false,
            closing: None,
            published: (f64::MIN, false),
            candidate_seconds: None,
            longest_seconds: 0.0,
            unexplained: UnexplainedFailures::default(),
            faults: Faults::default(),
            start: Some(Box::new(Start { key, plan, stop, global, checkpoints })),
        })
    }

    /// Queues new candidates, and gives the keys to look up.
    pub(super) fn add(&mut self, candidates: Vec<Candidate>) -> Vec<Digest> {
        let mut unknown = Vec::new();
        for candidate in candidates {
            let Candidate { position, key, ends_batch, .. } = candidate;
            self.queue.push_back(Queued { position, key, ends_batch });
            let entry = self.entries.entry(key).or_insert_with(|| {
                unknown.push(key);
                Entry { candidate, state: State::LookingUp(None), uses: 0 }
            });
            entry.uses += 1;
        }
        unknown
    }

    /// Takes what the store has for `key`, in this `attempt` of the case.
    pub(super) fn looked_up(
        &mut self,
        key: Digest,
        found: Option<Found>,
        attempt: u32,
    ) -> Option<Write> {
        let entry = self.entries.get_mut(&key)?;
        let State::LookingUp(arrived) = &mut entry.state else { return None };
        let is_stale = |response: &Response| {
            !self.is_migrated && response.failure.as_ref().is_some_and(|own| own.attempt < attempt)
        };
        let is_retry = match (found, arrived.take()) {
            (Some(Found::Own(response)), _) if !is_stale(&response) => {
                self.know(key, &response);
                return None;
            }
            (Some(Found::Own(_)), _) => true,
            (Some(Found::Shared(response)), _) | (None, Some(response)) => {
                return Some(self.record(key, response, attempt));
            }
            (None, None) => false,
        };
        entry.state = State::Waiting { is_retry };
        self.waiting.insert(entry.candidate.position, key);
        None
    }

    /// Takes a worker's response, if the case has that candidate. Also says whether the stored
    /// results count it as failed, though it now has a score.
    pub(super) fn scored(
        &mut self,
        key: Digest,
        response: &Response,
        attempt: u32,
    ) -> Option<(Write, bool)> {
        let entry = self.entries.get_mut(&key)?;
        match &mut entry.state {
            State::LookingUp(arrived) => *arrived = Some(response.clone()),
            &mut State::Waiting { is_retry } => {
                let was_counted = is_retry && entry.candidate.position < self.stored;
                let write = self.record(key, response.clone(), attempt);
                return Some((write, was_counted && response.failure.is_none()));
            }
            State::Known(_) => {}
        }
        None
    }

    fn record(&mut self, key: Digest, mut response: Response, attempt: u32) -> Write {
        response.failure.iter_mut().for_each(|failure| failure.attempt = attempt);
        self.know(key, &response);
        let Candidate { position, generation, island, genome, .. } = self.candidate(key).clone();
        let evaluation = Evaluation { position, generation, island, genome, response };
        Write::Evaluation(self.key, key, Box::new(evaluation))
    }

    fn know(&mut self, key: Digest, response: &Response) {
        let Some(entry) = self.entries.get_mut(&key) else { return };
        self.waiting.remove(&entry.candidate.position);
        entry.state = State::Known(response.failure.is_none().then(|| response.metrics.clone()));
        if response.failure.is_none() && self.control.is_none() {
            let candidates = vec![entry.candidate.json.clone()];
            self.control = Some(Candidates { candidates, ..self.request.clone() });
            self.unexplained = UnexplainedFailures::default();
        }
    }

    pub(super) fn candidate(&self, key: Digest) -> &Candidate {
        &self.entries[&key].candidate
    }

    /// The candidates without a response, in the order to hand them out. While the case has no
    /// control, that starts after the last one that failed, so that each gets a turn.
    pub(super) fn waiting(&self) -> impl Iterator<Item = Digest> {
        let end = self.closing.as_ref().map_or(u64::MAX, |closing| closing.position);
        let next = self.unexplained.next_position.min(end);
        self.waiting.range(next..end).chain(self.waiting.range(..next)).map(|(_, key)| *key)
    }

    /// Whether the search is still repeating what its stored results are of.
    fn is_replaying(&self) -> bool {
        self.queue.front().is_none_or(|first| first.position < self.stored)
    }

    /// Whether time passes for it though no worker has a task: the coordinator is breeding.
    pub(super) fn is_breeding(&self) -> bool {
        self.waiting.is_empty() && !self.is_replaying()
    }

    /// Hands out nothing past the last candidate that `is_leased`. The first is always scored.
    pub(super) fn close(&mut self, now: f64, is_leased: impl Fn(Digest) -> bool) {
        if self.closing.is_none() {
            let last = self.waiting.iter().rfind(|(_, key)| is_leased(**key));
            let position = last.map_or(1, |(position, _)| position + 1).max(self.stored);
            self.closing = Some(Closing { position, since: now });
        }
    }

    /// The search's next job, if it is here and has reason for one.
    pub(super) fn next_job(&mut self, now: f64, seconds: f64) -> Option<Job> {
        if let Some(start) = self.start.take() {
            return Some(Job::Start(start));
        }
        self.search.as_ref()?;
        let is_known = |own: &&Queued| matches!(self.entries[&own.key].state, State::Known(_));
        let known = self.queue.iter().take_while(is_known).count();
        let next = self.queue.get(known).map(|own| own.position);
        let next = next.or(self.queue.back().map(|last| last.position + 1)).unwrap_or(0);
        let time_is_up = self.closing.as_ref().is_some_and(|closing| {
            let is_late = now > closing.since + self.longest_seconds + GRACE_SECONDS;
            next >= closing.position || is_late && next >= self.stored.max(1)
        });
        let (last, is_behind) = (self.published.0, self.published.1 || known > 0);
        let publish = is_behind && now >= last + PUBLISH_SECONDS;
        if !(time_is_up || publish || self.queue.iter().take(known).any(|own| own.ends_batch)) {
            return None;
        }
        self.published = if publish { (now, false) } else { (last, true) };
        let scores = self.queue.drain(..known).map(|Queued { key, .. }| {
            let Some(Entry { state: State::Known(metrics), uses, .. }) = self.entries.get_mut(&key)
            else {
                unreachable!("it is among the known ones")
            };
            *uses -= 1;
            let metrics = metrics.clone();
            if *uses == 0 {
                self.entries.remove(&key);
            }
            metrics
        });
        let advance = Advance { scores: scores.collect(), seconds, publish, time_is_up };
        Some(Job::Advance(self.search.take()?, advance))
    }
}
