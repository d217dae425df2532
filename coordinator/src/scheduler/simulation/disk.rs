//! The store, in memory.

use std::collections::BTreeMap;

use aeolia_plan::{Case, Digest};

use crate::record::{CaseKey, CaseRecord, Catalogue, Evaluation, Found, Row, Stored, Write};

#[derive(Default)]
pub(super) struct Disk {
    rows: BTreeMap<Row, Write>,
    pub(super) uncommitted: Vec<Write>,
}

impl Disk {
    pub(super) fn commit(&mut self) {
        self.commit_only(|_| true);
    }

    pub(super) fn commit_only(&mut self, is_due: impl Fn(&Write) -> bool) {
        for write in self.uncommitted.extract_if(.., |write| is_due(write)) {
            match (write.row(), write) {
                (None, Write::Remove(run)) => self.rows.retain(|row, _| match *row {
                    Row::Part(_) => true,
                    Row::Run(of) | Row::Evaluation(of, ..) => of != run,
                    Row::Case(key)
                    | Row::GlobalArchive(key)
                    | Row::History(key, _)
                    | Row::Checkpoint(key, _)
                    | Row::Summary(key, _)
                    | Row::Trace(key, _) => key.run != run,
                }),
                (Some(row), Write::Checkpoint(.., None) | Write::Summary(.., None)) => {
                    drop(self.rows.remove(&row))
                }
                (Some(row), write) => drop(self.rows.insert(row, write)),
                (None, restart) => self.rows.retain(|_, write| match (&restart, &*write) {
                    (Write::Restart(key), Write::Evaluation(of, _, own)) => {
                        of != key || own.response.failure.is_none()
                    }
                    (
                        Write::Restart(key),
                        Write::GlobalArchive(of, _) | Write::History(of, _) | Write::Trace(of, _),
                    ) => of != key,
                    _ => true,
                }),
            }
        }
    }

    pub(super) fn catalogue(&self) -> Catalogue {
        let mut catalogue = Catalogue::default();
        for write in self.rows.values() {
            match write {
                Write::Run(run, record) => {
                    catalogue.runs.insert(*run, (record.clone(), Vec::new()));
                    catalogue.last_run = *run;
                }
                Write::Case(key, record) => {
                    catalogue.runs.get_mut(&key.run).unwrap().1.push((**record).clone())
                }
                _ => {}
            }
        }
        catalogue
    }

    pub(super) fn load(&self, key: CaseKey, record: &CaseRecord) -> Stored {
        let parts = record.parts.map(|digest| match &self.rows[&Row::Part(digest)] {
            Write::Part(_, bytes) => bytes.clone(),
            _ => unreachable!(),
        });
        let case = Case::unpack(&parts, record.stop.clone()).unwrap();
        let (global, checkpoints, summaries) = Default::default();
        let has_run = record.progress.seconds > 0.0;
        let mut stored = Stored { case, global, checkpoints, summaries, has_run };
        for write in self.rows.values() {
            match write {
                Write::GlobalArchive(of, global) if *of == key => {
                    stored.global = (**global).clone()
                }
                Write::Checkpoint(of, at, Some(state)) if *of == key => {
                    stored.checkpoints.push((*at, state.clone()))
                }
                Write::Summary(of, at, Some(summary)) if *of == key => {
                    stored.summaries.push((*at, (**summary).clone()))
                }
                _ => {}
            }
        }
        stored
    }

    /// The generations of a case's epochs, and the evaluations of its rows between those.
    pub(super) fn history(&self, key: CaseKey) -> [Vec<u64>; 2] {
        let mut counts = [Vec::new(), Vec::new()];
        for row in self.rows.keys() {
            match *row {
                Row::History(of, generation) if of == key => counts[0].push(generation),
                Row::Trace(of, evaluations) if of == key => counts[1].push(evaluations),
                _ => {}
            }
        }
        counts
    }

    pub(super) fn look_up(&self, case: CaseKey, key: Digest) -> Option<Found> {
        let rows = self
            .rows
            .range(Row::Evaluation(case.run, key, 0)..Row::Evaluation(case.run, key, u32::MAX));
        let mut found: BTreeMap<u32, &Evaluation> = BTreeMap::new();
        for write in rows.map(|row| row.1).chain(&self.uncommitted) {
            if let Write::Evaluation(of, candidate, own) = write
                && (of.run, *candidate) == (case.run, key)
            {
                found.insert(of.number, own);
            }
        }
        let shared = found.values().find(|own| own.response.failure.is_none());
        let own = found.get(&case.number).map(|own| Found::Own(own.response.clone()));
        own.or(shared.map(|other| Found::Shared(other.response.clone())))
    }
}
