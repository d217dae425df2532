//! The tables of each store format.

/// What each format adds to the one before. A new store gets them all, and an older one the rest.
pub(super) const MIGRATIONS: [&str; 3] = [
    "CREATE TABLE runs (run INTEGER PRIMARY KEY, value BLOB NOT NULL);
    CREATE TABLE parts (digest BLOB PRIMARY KEY, value BLOB NOT NULL);
    CREATE TABLE cases (run INTEGER, number INTEGER, value BLOB NOT NULL, PRIMARY KEY (run, number));
    CREATE TABLE ledgers (run INTEGER, number INTEGER, value BLOB NOT NULL, PRIMARY KEY (run, number));
    CREATE TABLE history (run INTEGER, number INTEGER, generation INTEGER, value BLOB NOT NULL,
        PRIMARY KEY (run, number, generation)) WITHOUT ROWID;
    CREATE TABLE steps (run INTEGER, number INTEGER, island INTEGER, generation INTEGER, value BLOB NOT NULL,
        PRIMARY KEY (run, number, island, generation));",
    "CREATE TABLE evaluations (run INTEGER, key BLOB, number INTEGER, position INTEGER, failed INTEGER,
        version TEXT, value BLOB NOT NULL, UNIQUE (run, key, number));
    CREATE INDEX evaluations_in_order ON evaluations (run, number, failed, position);
    CREATE TABLE trace (run INTEGER, number INTEGER, evaluations INTEGER, value BLOB NOT NULL,
        PRIMARY KEY (run, number, evaluations));",
    "CREATE TABLE summaries (run INTEGER, number INTEGER, island INTEGER, generation INTEGER,
        value BLOB NOT NULL, PRIMARY KEY (run, number, island, generation));
    CREATE TABLE removed (run INTEGER PRIMARY KEY);",
];

/// The tables whose rows belong to one run.
pub(super) const OF_A_RUN: [&str; 8] =
    ["runs", "cases", "ledgers", "history", "steps", "evaluations", "trace", "summaries"];

pub(crate) const FORMAT: i32 = MIGRATIONS.len() as i32;

/// "Aeol".
pub(super) const APPLICATION: i32 = 0x4165_6f6c;

/// One transaction that brings a store of this `format` up to date. An empty file's is 0.
pub(super) fn migration(format: i32) -> String {
    let tables = MIGRATIONS[format as usize..].concat();
    format!(
        "BEGIN; PRAGMA application_id = {APPLICATION}; PRAGMA user_version = {FORMAT}; {tables} COMMIT;"
    )
}
