//! What the store knows of a case's results.

use aeolia_evolve::{Archive, Island, Named, codec};
use aeolia_plan::{Case, Plan};
use aeolia_results::{Findings, HistoryRow, Status};

use crate::Error;
use crate::record::{CaseKey, Ending, GlobalArchive, Stored, TraceRow};
use crate::store::Store;

/// Nothing if its run has been removed.
pub(crate) fn findings(store: &Store, key: CaseKey) -> Result<Option<(Case, Findings)>, Error> {
    let Some(record) = store.record(key)? else { return Ok(None) };
    let (case, global) = (store.case(&record)?, store.global(key)?);
    let mut history = store.history(key)?;
    history.extend(global.tail.iter().map(|tail| tail.history_row(&case.plan.goal)));
    add_trace(&mut history, store.trace(key)?, &global, &case.plan);
    let mut archive: Archive = global.latest().archive.clone();
    if global.latest().evaluations == 0 {
        // Before the first epoch is complete, the islands' own archives are better than nothing.
        let Stored { checkpoints, summaries, .. } = store.load(key, &record)?;
        let capacity = case.plan.evolution.search.archive;
        for (_, state) in checkpoints {
            let island: Island = codec::decode(&state).map_err(|error| store.damaged(error))?;
            archive.merge(island.archive().members(), capacity);
        }
        archive.merge(summaries.iter().flat_map(|(_, own)| &own.new_members), capacity);
    }
    let (status, stop_reason, cause) = match record.ending.clone() {
        None if record.progress.seconds == 0.0 => (Status::Waiting, "running", None),
        None => (Status::Running, "running", None),
        Some(Ending::Done(reason)) => (Status::Done, reason.name(), None),
        Some(Ending::Infeasible(cause)) => (Status::Infeasible, "infeasible", Some(cause)),
        Some(Ending::Failed(cause)) => (Status::Failed, "failed", Some(cause)),
        Some(Ending::Cancelled) => (Status::Cancelled, "interrupted", None),
    };
    let mut findings = Findings::new(status, stop_reason, record.progress);
    (findings.members, findings.history) = (archive.members().to_vec(), history);
    (findings.failures, findings.cause) = (global.latest().failures, cause);
    findings.revision = record.revision();
    Ok(Some((case, findings)))
}

/// Puts the rows from within epochs among those of the epochs, all measured in one box.
fn add_trace(
    history: &mut Vec<HistoryRow>,
    trace: Vec<TraceRow>,
    global: &GlobalArchive,
    plan: &Plan,
) {
    let frame = global.hypervolume_box(plan, &global.latest().archive.front());
    let known = Vec::from_iter(history.iter().map(|row| row.evaluations));
    for TraceRow { mut row, front } in trace {
        if let Some((front, frame)) = front.zip(frame.as_ref()) {
            row.hypervolume = frame.measure(&Vec::from_iter(front.iter().map(Vec::as_slice)));
        }
        let is_new = known.binary_search(&row.evaluations).is_err();
        history.extend((is_new && row.evaluations < global.latest().evaluations).then_some(row));
    }
    history.sort_by_key(|row| row.evaluations);
}
