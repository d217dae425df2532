//! A case's evaluations as files, in pieces, since there may be more than fits in memory.

use std::collections::BTreeSet;

use aeolia_proto::api::File;
use aeolia_results::{EvaluationRow, EvaluationTable};
use tokio::sync::mpsc::Sender;
use tonic::Status;

use crate::record::{CaseKey, Evaluation};
use crate::store::{Cursor, StoreWriter};

const START: Cursor = (-1, 0);

/// Gives nothing if the store has stopped, the run is removed, or nobody is listening.
pub(crate) async fn send(
    writer: &StoreWriter,
    key: CaseKey,
    to: &Sender<Result<File, Status>>,
) -> Option<()> {
    let case = writer.ask(move |store| store.record(key)?.map(|own| store.case(&own)).transpose());
    let plan = case.await??.plan;
    for failed in [false, true] {
        let page = |after: Cursor| writer.ask(move |store| store.evaluations(key, failed, after));
        // The columns are not known until every row has been seen.
        let (mut metrics, mut has_versions, mut last) = (BTreeSet::new(), false, START);
        while let rows @ [.., (cursor, _)] = &page(last).await?[..] {
            for (_, Evaluation { response, .. }) in rows {
                metrics.extend(response.metrics.iter().map(|metric| metric.0.clone()));
                has_versions |= !response.version.is_empty();
            }
            last = *cursor;
        }
        if last == START {
            continue;
        }
        let table = match failed {
            true => EvaluationTable::of_failures(&plan.space, has_versions),
            false => EvaluationTable::of_scores(&plan.space, has_versions, metrics),
        };
        let piece =
            |content: Vec<u8>| Ok(File { name: table.name().into(), content: content.into() });
        to.send(piece(table.header())).await.ok()?;
        let mut after = START;
        while after < last
            && let rows @ [.., (cursor, _)] = &page(after).await?[..]
        {
            let content =
                table.rows(rows.iter().filter(|own| own.0 <= last).map(|own| row(&own.1)));
            to.send(piece(content)).await.ok()?;
            after = *cursor;
        }
    }
    Some(())
}

fn row(evaluation: &Evaluation) -> EvaluationRow<'_> {
    let Evaluation { position, generation, island, genome, response } = evaluation;
    EvaluationRow {
        counts: [position + 1, *generation, u64::from(island + 1)],
        genes: genome,
        version: &response.version,
        metrics: &response.metrics,
        failure: response.failure.as_ref().map(|own| [own.cause.as_str(), &own.stderr]),
    }
}
