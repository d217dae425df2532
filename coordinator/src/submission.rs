//! A submitted study, resolved into cases that name no file.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use aeolia_evolve::Progress;
use aeolia_formats::Files;
use aeolia_plan::{Case, Digest};
use aeolia_proto::api::SubmitRequest;
use aeolia_study::{Overrides, Study};

use crate::record::CaseRecord;

/// The plan's place among the parts of a packed case.
const PLAN: usize = 2;

#[derive(Clone, Default)]
pub(crate) struct Submission {
    pub(crate) name: String,
    pub(crate) sweep: bool,
    pub(crate) force: bool,
    pub(crate) priority: Option<i32>,
    pub(crate) cases: Vec<CaseRecord>,
    pub(crate) parts: BTreeMap<Digest, Vec<u8>>,
    /// By a case's index, the identity and the plan's digest that release 0.1.0 gave it, if others.
    pub(crate) earlier: BTreeMap<usize, [Digest; 2]>,
}

/// The same wherever these cases are first submitted.
pub(crate) fn fingerprint(is_sweep: bool, cases: &[CaseRecord]) -> Digest {
    let plans = Vec::from_iter(cases.iter().map(|case| (case.identity, &case.stop)));
    Digest::of_value(&(is_sweep, plans))
}

/// The fingerprint that a new run of this study would have.
#[doc(hidden)]
pub fn fingerprint_of(request: SubmitRequest) -> Result<String, aeolia_formats::Error> {
    Submission::resolve(request).map(|own| fingerprint(own.sweep, &own.cases).to_string())
}

impl Submission {
    pub(crate) fn resolve(request: SubmitRequest) -> Result<Self, aeolia_formats::Error> {
        let SubmitRequest { study, files, set, seed, generations, seconds, force, priority } =
            request;
        let files = Files::given(files.into_iter().map(|file| (file.name, file.content)));
        let study =
            Study::open(files, Path::new(&study), &Overrides { set, seed, generations, seconds })?;
        let mut submission = Self {
            name: study.name(),
            sweep: study.is_sweep(),
            force,
            priority,
            ..Self::default()
        };
        study.resolve().try_for_each(|case| case.map(|case| submission.add(case)))?;
        Ok(submission)
    }

    /// Lets the cases that release 0.1.0 stored with these identities go on with their own plans.
    pub(crate) fn keep_earlier_defaults(&mut self, stored: &HashSet<Digest>) {
        for (&index, &[identity, plan]) in
            self.earlier.iter().filter(|own| stored.contains(&own.1[0]))
        {
            let case = &mut self.cases[index];
            (case.identity, case.parts[PLAN], case.has_current_defaults) = (identity, plan, false);
        }
    }

    fn add(&mut self, case: Case) {
        let (swept, stop) = (case.metadata.swept.clone(), case.stop.clone());
        let evaluator = case.plan.external.as_ref().map(|external| external.name.clone());
        if let Some(earlier) = case.with_earlier_defaults().map(Case::pack) {
            self.earlier.insert(self.cases.len(), [earlier.identity, earlier.parts[PLAN].0]);
        }
        let packed = case.pack();
        self.cases.push(CaseRecord {
            identity: packed.identity,
            parts: packed.parts.each_ref().map(|part| part.0),
            swept,
            evaluator,
            stop,
            listed: true,
            ending: None,
            progress: Progress::default(),
            best: Vec::new(),
            front_size: 0,
            hypervolume: 0.0,
            failures: 0,
            attempt: 0,
            has_current_defaults: true,
        });
        self.parts.extend(packed.parts);
    }
}
