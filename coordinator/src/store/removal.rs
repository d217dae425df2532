//! Deleting a run's rows, and returning their space to the file system.

use std::collections::HashSet;

use aeolia_plan::Digest;

use super::{JOURNAL_BYTES, Store, failure, schema};
use crate::Error;
use crate::record::CaseRecord;

/// The value of `PRAGMA auto_vacuum` in a store that can shrink in place.
const INCREMENTAL: i32 = 2;

impl Store {
    /// Also deletes the parts of studies that no other run has.
    pub(super) fn remove(&self, run: u64) -> Result<(), Error> {
        let sql = |error: rusqlite::Error| failure(&self.path, error);
        let deletions = schema::OF_A_RUN.map(|own| format!("DELETE FROM {own} WHERE run = {run};"));
        let record = format!("REPLACE INTO removed VALUES ({run});");
        self.connection.execute_batch(&(deletions.concat() + &record)).map_err(sql)?;
        let mut needed = HashSet::new();
        for (other, ..) in self.rows("SELECT run, 0, value FROM runs", [])? {
            let cases = "SELECT 0, 0, value FROM cases WHERE run = ?";
            let cases: Vec<CaseRecord> = self.values(cases, [other as i64])?;
            needed.extend(cases.into_iter().flat_map(|case| case.parts));
        }
        let delete_others = || {
            let mut list = self.connection.prepare("SELECT digest FROM parts")?;
            let all: Vec<[u8; 16]> =
                list.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
            let mut delete = self.connection.prepare("DELETE FROM parts WHERE digest = ?")?;
            let mut others = all.into_iter().filter(|own| !needed.contains(&Digest(*own)));
            others.try_for_each(|digest| delete.execute([digest]).map(drop))
        };
        delete_others().map_err(sql)
    }

    /// The size of its files.
    pub(crate) fn bytes(&self) -> u64 {
        let files = [self.path.clone(), self.path.with_extension("sqlite-journal")];
        files.iter().filter_map(|path| path.metadata().ok()).map(|file| file.len()).sum()
    }

    /// Cuts the free pages off the file. A store of an earlier format must be copied once for that;
    /// without room for the copy, it keeps them for later runs.
    pub(crate) fn shrink(&self) -> Result<(), Error> {
        self.commit()?;
        self.check_lock()?;
        let connection = &self.connection;
        let shrink = || {
            connection.execute_batch("PRAGMA journal_size_limit = 0")?;
            match connection.pragma_query_value(None, "auto_vacuum", |row| row.get(0))? {
                INCREMENTAL => connection.pragma_query(None, "incremental_vacuum", |_| Ok(())),
                _ => connection.execute_batch("PRAGMA auto_vacuum = INCREMENTAL; VACUUM"),
            }
        };
        if let Err(error) = shrink() {
            tracing::warn!("the store keeps its free space for later runs: {error}");
        }
        let restored = connection.pragma_update(None, "journal_size_limit", JOURNAL_BYTES);
        restored.map_err(|error| failure(&self.path, error))
    }
}
