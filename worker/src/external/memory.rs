//! What a worker's threads remember of one case's evaluator.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use aeolia_evolve::{Failure, Genome, Score};

/// At least this many of the latest scores are kept, and at most twice as many.
const SCORES: usize = 100_000;

#[derive(Default)]
struct Contents {
    newer: HashMap<u64, Score>,
    older: HashMap<u64, Score>,
    has_worked: bool,
    trouble: Option<String>,
}

#[derive(Default)]
pub(crate) struct Memory(Mutex<Contents>);

impl Memory {
    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self, genome: &Genome) -> Option<Score> {
        let contents = self.contents();
        contents
            .newer
            .get(&genome.digest())
            .or_else(|| contents.older.get(&genome.digest()))
            .cloned()
    }

    pub(super) fn put(&self, genome: &Genome, score: &Score) {
        let mut contents = self.contents();
        if contents.newer.len() == SCORES {
            contents.older = std::mem::take(&mut contents.newer);
        }
        contents.newer.insert(genome.digest(), score.clone());
    }

    pub(super) fn note_success(&self) {
        self.contents().has_worked = true;
    }

    pub(super) fn note_trouble(&self, trouble: String) {
        self.contents().trouble = Some(trouble);
    }

    /// Fails, with the latest trouble, if the evaluator has not scored a single candidate.
    pub(crate) fn check_ever_worked(&self, name: &str) -> Result<(), Failure> {
        let contents = self.contents();
        let trouble = contents.trouble.as_deref().unwrap_or("it gave no metrics");
        let fault = Failure::Fault(format!(
            "the evaluator `{name}` has not scored any candidate: {trouble}"
        ));
        if contents.has_worked { Ok(()) } else { Err(fault) }
    }
}
