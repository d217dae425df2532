//! The state on disk: one SQLite file with one writer.
//!
//! It uses exclusive locking and a rollback journal, since WAL's shared memory is unsafe on NFS
//! and Lustre. `Store` opens it and reads cases; its methods in `write` change it, and those in
//! `evaluations` read an evaluator's scores. One thread owns it, behind a `StoreWriter`, and one
//! process, by its `lock`.

mod evaluations;
mod lock;
mod removal;
mod schema;
mod write;
mod writer;

use std::cell::Cell;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use aeolia_evolve::codec::decode;
use aeolia_plan::{Case, Digest};
use aeolia_results::HistoryRow;
pub(crate) use evaluations::Cursor;
use lock::Lock;
pub(crate) use lock::{is_reader, owner};
use rusqlite::{Connection, ErrorCode, OpenFlags, Params};
pub(crate) use schema::FORMAT;
use schema::{APPLICATION, migration};
use serde::de::DeserializeOwned;
pub(crate) use writer::StoreWriter;

use crate::Error;
use crate::record::{CaseKey, CaseRecord, Catalogue, CheckpointKey, GlobalArchive, Stored};

pub(crate) const FILE: &str = "aeolia.sqlite";
/// The size that the journal is cut to after a commit.
const JOURNAL_BYTES: i64 = 16_000_000;

pub(crate) struct Store {
    connection: Connection,
    path: PathBuf,
    lock: Lock,
    /// Whether the lock has been found to be lost.
    is_lost: Cell<bool>,
}

/// Why a store is opened.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Serve,
    /// To serve in place of a coordinator that was using it a moment ago.
    TakeOver,
    /// For one command.
    Read,
}

fn failure(path: &Path, error: rusqlite::Error) -> Error {
    match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Error::Busy(path.into()),
        Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase | ErrorCode::Unknown) | None => {
            Error::Damaged(path.into(), error.to_string())
        }
        Some(ErrorCode::DiskFull) => Error::Disk(path.into(), "the disk is full".into()),
        Some(_) => Error::Disk(
            path.into(),
            format!("the store cannot be read or written ({error}); the disk may be full"),
        ),
    }
}

impl Store {
    /// Opens the store in `folder`, or makes one if there is none.
    pub(crate) fn open(folder: &Path, purpose: Purpose) -> Result<Self, Error> {
        let disk = |error: std::io::Error| Error::Disk(folder.into(), error.to_string());
        let mut lock = Lock::take(folder, purpose == Purpose::Read)?;
        let path = folder.join(FILE);
        let sql = |error: rusqlite::Error| failure(&path, error);
        if !path.try_exists().map_err(disk)? {
            // Made under another name, so that an empty file can only be a damaged store.
            let draft = folder.join("draft.sqlite");
            File::create(&draft).map_err(disk)?;
            let setup = format!(
                "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = OFF; {}",
                migration(0)
            );
            Connection::open(&draft)
                .and_then(|connection| connection.execute_batch(&setup))
                .map_err(sql)?;
            fs::rename(&draft, &path).map_err(disk)?;
        }
        let connection =
            Connection::open_with_flags(&path, OpenFlags::SQLITE_OPEN_READ_WRITE).map_err(sql)?;
        lock.watch(&path).map_err(disk)?;
        let settings = format!(
            "PRAGMA busy_timeout = 500; PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL;
            PRAGMA journal_size_limit = {JOURNAL_BYTES}"
        );
        connection.execute_batch(&settings).map_err(sql)?;
        let number = |name: &str| {
            connection.pragma_query_value(None, name, |row| row.get::<_, i32>(0)).map_err(sql)
        };
        let format = match (number("application_id")?, number("user_version")?) {
            (APPLICATION, format @ 1..=FORMAT) => format,
            (APPLICATION, format) if format > FORMAT => return Err(Error::Newer(path, format)),
            _ => return Err(Error::Damaged(path, "it is empty, or not Aeolia's".into())),
        };
        // The check reads the whole file. Each value is checked anyway when it is read.
        let check = if purpose == Purpose::Serve { "PRAGMA quick_check(1)" } else { "SELECT 'ok'" };
        let integrity: String = connection.query_row(check, [], |row| row.get(0)).map_err(sql)?;
        if integrity != "ok" {
            return Err(Error::Damaged(
                path,
                integrity.lines().last().unwrap_or_default().to_owned(),
            ));
        }
        connection.execute_batch("BEGIN EXCLUSIVE; COMMIT").map_err(sql)?;
        if format < FORMAT {
            connection.execute_batch(&migration(format)).map_err(sql)?;
        }
        connection.set_prepared_statement_cache_capacity(32);
        Ok(Self { connection, path, lock, is_lost: Cell::new(false) })
    }

    fn check_lock(&self) -> Result<(), Error> {
        self.lock.check().inspect_err(|_| self.is_lost.set(true))
    }

    /// Closing the connection would roll back and delete the journal, which may now be another's.
    fn close(self) {
        if self.is_lost.get() {
            std::mem::forget(self.connection);
        }
    }

    pub(crate) fn damaged(&self, cause: impl ToString) -> Error {
        Error::Damaged(self.path.clone(), cause.to_string())
    }

    /// The rows of a query that selects two numbers and a value, with each value's digest checked.
    fn rows(&self, query: &str, params: impl Params) -> Result<Vec<(u64, u64, Vec<u8>)>, Error> {
        let read = || -> rusqlite::Result<Vec<(u64, u64, Vec<u8>)>> {
            let mut statement = self.connection.prepare_cached(query)?;
            statement
                .query_map(params, |row| {
                    Ok((row.get::<_, i64>(0)? as u64, row.get::<_, i64>(1)? as u64, row.get(2)?))
                })?
                .collect()
        };
        let mut rows = read().map_err(|error| failure(&self.path, error))?;
        for (_, _, value) in &mut rows {
            match value.split_first_chunk() {
                Some((digest, body)) if Digest::of(body).0 == *digest => *value = body.to_vec(),
                _ => return Err(self.damaged("a value does not match its checksum")),
            }
        }
        Ok(rows)
    }

    fn values<T: DeserializeOwned>(
        &self,
        query: &str,
        params: impl Params,
    ) -> Result<Vec<T>, Error> {
        self.rows(query, params)?
            .iter()
            .map(|row| decode(&row.2).map_err(|error| self.damaged(error)))
            .collect()
    }

    pub(crate) fn catalogue(&self) -> Result<Catalogue, Error> {
        let last = "SELECT coalesce(max(run), 0) FROM (SELECT run FROM runs UNION SELECT run FROM removed)";
        let last = self.connection.query_row(last, [], |row| row.get::<_, i64>(0));
        let last_run = last.map_err(|error| failure(&self.path, error))? as u64;
        let mut catalogue = Catalogue { last_run, ..Catalogue::default() };
        for (run, _, value) in self.rows("SELECT run, 0, value FROM runs", [])? {
            let cases = "SELECT 0, 0, value FROM cases WHERE run = ? ORDER BY number";
            let record = decode(&value).map_err(|error| self.damaged(error))?;
            catalogue.runs.insert(run, (record, self.values(cases, [run as i64])?));
        }
        Ok(catalogue)
    }

    /// Nothing if its run has been removed.
    pub(crate) fn record(&self, key: CaseKey) -> Result<Option<CaseRecord>, Error> {
        let query = "SELECT 0, 0, value FROM cases WHERE run = ? AND number = ?";
        Ok(self.values(query, (key.run as i64, key.number))?.pop())
    }

    pub(crate) fn case(&self, record: &CaseRecord) -> Result<Case, Error> {
        let mut parts: [Vec<u8>; 5] = Default::default();
        for (part, digest) in parts.iter_mut().zip(record.parts) {
            let row =
                self.rows("SELECT 0, 0, value FROM parts WHERE digest = ?", [digest.0])?.pop();
            *part = row.ok_or_else(|| self.damaged("a part of a study is missing"))?.2;
        }
        Case::unpack(&parts, record.stop.clone()).map_err(|error| self.damaged(error))
    }

    pub(crate) fn global(&self, key: CaseKey) -> Result<GlobalArchive, Error> {
        let mut found = self.values(
            "SELECT 0, 0, value FROM ledgers WHERE run = ? AND number = ?",
            (key.run as i64, key.number),
        )?;
        Ok(found.pop().unwrap_or_default())
    }

    pub(crate) fn history(&self, key: CaseKey) -> Result<Vec<HistoryRow>, Error> {
        self.values(
            "SELECT 0, 0, value FROM history WHERE run = ? AND number = ? ORDER BY generation",
            (key.run as i64, key.number),
        )
    }

    pub(crate) fn load(&self, key: CaseKey, record: &CaseRecord) -> Result<Stored, Error> {
        let of_islands = |table: &str| {
            let query = format!(
                "SELECT island, generation, value FROM {table} WHERE run = ? AND number = ? ORDER BY island, generation"
            );
            let rows = self.rows(&query, (key.run as i64, key.number))?.into_iter();
            Ok(rows.map(|(island, generation, value)| {
                (CheckpointKey { island: island as u32, generation }, value)
            }))
        };
        let summaries = of_islands("summaries")?
            .map(|(at, value)| Ok((at, decode(&value).map_err(|error| self.damaged(error))?)));
        Ok(Stored {
            case: self.case(record)?,
            global: self.global(key)?,
            checkpoints: of_islands("steps")?.map(|(at, state)| (at, state.into())).collect(),
            summaries: summaries.collect::<Result<_, Error>>()?,
            has_run: record.progress.seconds > 0.0,
        })
    }
}
