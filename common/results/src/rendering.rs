//! A case's result files as a job, which the coordinator can hand to a worker.

use aeolia_evolve::codec::{decode, encode};
use aeolia_plan::Case;

use crate::{File, Findings};

pub struct Rendering {
    pub case: Case,
    pub findings: Findings,
    /// Whether `front.csv` and a summary without its comparisons are enough.
    pub is_brief: bool,
}

impl Rendering {
    pub fn files(&self) -> Vec<File> {
        crate::render::files(&self.case, &self.findings, self.is_brief)
    }

    pub fn encode(&self) -> Vec<u8> {
        let Case { plan, stop, metadata, .. } = &self.case;
        encode(&(plan, stop, metadata, &self.findings, self.is_brief))
    }

    /// The files of the job that [`Rendering::encode`] made these bytes of.
    pub fn files_of(bytes: &[u8]) -> Option<Vec<File>> {
        let (plan, stop, metadata, findings, is_brief) = decode(bytes).ok()?;
        let mut case = Case::new(plan, stop);
        case.metadata = metadata;
        Some(Self { case, findings, is_brief }.files())
    }
}
