//! Changing the store. Writes gather in one open transaction, which reads can see, until a commit.

use aeolia_evolve::codec::encode;
use aeolia_plan::Digest;
use rusqlite::{ToSql, params};
use serde::Serialize;

use super::{Store, failure};
use crate::Error;
use crate::record::{CaseKey, Write};

/// SQLite does not check what is in a value, so each starts with its own digest.
fn with_checksum(bytes: &[u8]) -> Vec<u8> {
    [&Digest::of(bytes).0, bytes].concat()
}

fn value(record: &impl Serialize) -> Vec<u8> {
    with_checksum(&encode(record))
}

impl Store {
    pub(super) fn write(&self, write: &Write) -> Result<(), Error> {
        let sql = |error: rusqlite::Error| failure(&self.path, error);
        if self.connection.is_autocommit() {
            self.check_lock()?;
            self.connection.execute_batch("BEGIN").map_err(sql)?;
        }
        match write {
            Write::Remove(run) => self.remove(*run),
            write => self.execute(write).map_err(sql),
        }
    }

    /// Makes all the writes since the last commit last, or none.
    pub(super) fn commit(&self) -> Result<(), Error> {
        self.check_lock()?;
        if self.connection.is_autocommit() {
            return Ok(());
        }
        self.connection.execute_batch("COMMIT").map_err(|error| failure(&self.path, error))
    }

    fn execute(&self, write: &Write) -> rusqlite::Result<()> {
        let run = |sql: &str, values: &[&dyn ToSql]| {
            self.connection.prepare_cached(sql)?.execute(values).map(drop)
        };
        let of_case = |sql: &str, key: &CaseKey, values: &[&dyn ToSql]| {
            run(sql, &[params![key.run as i64, key.number], values].concat())
        };
        match write {
            Write::Run(id, record) => {
                run("REPLACE INTO runs VALUES (?, ?)", params![*id as i64, value(record)])
            }
            Write::Part(digest, bytes) => run(
                "INSERT OR IGNORE INTO parts VALUES (?, ?)",
                params![digest.0, with_checksum(bytes)],
            ),
            Write::Case(key, record) => {
                of_case("REPLACE INTO cases VALUES (?, ?, ?)", key, params![value(record)])
            }
            Write::GlobalArchive(key, global) => {
                of_case("REPLACE INTO ledgers VALUES (?, ?, ?)", key, params![value(global)])
            }
            Write::History(key, row) => of_case(
                "REPLACE INTO history VALUES (?, ?, ?, ?)",
                key,
                params![row.generation as i64, value(row)],
            ),
            Write::Trace(key, trace) => {
                let values = params![trace.row.evaluations as i64, value(trace)];
                of_case("REPLACE INTO trace VALUES (?, ?, ?, ?)", key, values)
            }
            Write::Checkpoint(key, at, Some(state)) => {
                let values = params![at.island, at.generation as i64, with_checksum(state)];
                of_case("REPLACE INTO steps VALUES (?, ?, ?, ?, ?)", key, values)
            }
            Write::Checkpoint(key, at, None) => of_case(
                "DELETE FROM steps WHERE run = ? AND number = ? AND island = ? AND generation = ?",
                key,
                params![at.island, at.generation as i64],
            ),
            Write::Summary(key, at, Some(summary)) => {
                let values = params![at.island, at.generation as i64, value(summary)];
                of_case("REPLACE INTO summaries VALUES (?, ?, ?, ?, ?)", key, values)
            }
            Write::Summary(key, at, None) => of_case(
                "DELETE FROM summaries WHERE run = ? AND number = ? AND island = ? AND generation = ?",
                key,
                params![at.island, at.generation as i64],
            ),
            Write::Remove(_) => Ok(()),
            Write::Evaluation(key, candidate, own) => of_case(
                "REPLACE INTO evaluations (run, number, key, position, failed, version, value)
                VALUES (?, ?, ?, ?, ?, ?, ?)",
                key,
                params![
                    candidate.0,
                    own.position as i64,
                    own.response.failure.is_some(),
                    own.response.version,
                    value(own)
                ],
            ),
            Write::Restart(key) => [
                "DELETE FROM ledgers WHERE run = ? AND number = ?",
                "DELETE FROM history WHERE run = ? AND number = ?",
                "DELETE FROM trace WHERE run = ? AND number = ?",
                "DELETE FROM evaluations WHERE run = ? AND number = ? AND failed = 1",
            ]
            .into_iter()
            .try_for_each(|sql| of_case(sql, key, &[])),
        }
    }
}
