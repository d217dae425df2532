//! A study file, with the changes that a caller makes to it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use aeolia_evolve::{Goal, Random};
use aeolia_formats::data::LayerOptions;
use aeolia_formats::{Crs, Files};
use aeolia_plan::{Case, DesignSpace, layout_candidate};
use aeolia_proto::api::{File, SubmitRequest};
use aeolia_study::{Overrides, load_layout_with};
use aeolia_wind::{FarmEvaluator, Kernel, LayoutSpace, Model, Point, SimdPath};
use bytes::Bytes;

use crate::error::{Error, Result};
use crate::{Assessment, Evaluators, Farm, farm};

/// A study file or a windIO system. Nothing is read until it is checked, scored or run.
#[derive(Clone, Debug)]
pub struct Study {
    path: PathBuf,
    overrides: Overrides,
    evaluations: Option<u64>,
    force: bool,
    priority: Option<i32>,
    files: Vec<(String, Bytes)>,
}

impl Study {
    /// The study at `path`, as it is written.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            overrides: Overrides::default(),
            evaluations: None,
            force: false,
            priority: None,
            files: Vec::new(),
        }
    }

    /// Takes `contents` for the file at `path`, which need not exist. It may be the study itself.
    #[must_use]
    pub fn with_file(mut self, path: impl Into<String>, contents: impl Into<Vec<u8>>) -> Self {
        self.files.push((path.into(), contents.into().into()));
        self
    }

    /// Changes a key such as `wake.expansion`. The value is TOML, or a bare word.
    #[must_use]
    pub fn set(self, key: &str, value: &str) -> Self {
        self.assign(format!("{key}={value}"))
    }

    /// The same, written as `key=value`.
    #[must_use]
    pub fn assign(mut self, assignment: impl Into<String>) -> Self {
        self.overrides.set.push(assignment.into());
        self
    }

    /// Replaces the seed.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.overrides.seed = Some(seed);
        self
    }

    /// Stops after this many generations, in place of the study's `[stop]`.
    #[must_use]
    pub fn generations(mut self, generations: u64) -> Self {
        self.overrides.generations = Some(generations);
        self
    }

    /// Stops after this much running time, in place of the study's `[stop]`.
    #[must_use]
    pub fn time(mut self, time: Duration) -> Self {
        self.overrides.seconds = Some(time.as_secs_f64());
        self
    }

    /// Stops after this many evaluations, in place of the study's `[stop]`.
    #[must_use]
    pub fn evaluations(self, evaluations: u64) -> Self {
        Self { evaluations: Some(evaluations), ..self }
    }

    /// Whether a run may go on under another version of its evaluator than it has scores of.
    #[must_use]
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// On a coordinator, a run gets only the threads that no run of a higher priority can use. A new
    /// run's is 0.
    #[must_use]
    pub fn priority(self, priority: i32) -> Self {
        Self { priority: Some(priority), ..self }
    }

    /// `Overrides` has no field for evaluations, so with those the whole budget is set as a key.
    fn overrides(&self) -> Overrides {
        let mut overrides = self.overrides.clone();
        if let Some(evaluations) = self.evaluations {
            let generations =
                overrides.generations.take().map(|own| format!(", generations = {own}"));
            let time = overrides.seconds.take().map(|own| format!(", time = {own:?}"));
            let others = generations.unwrap_or_default() + &time.unwrap_or_default();
            overrides.set.push(format!("stop={{ evaluations = {evaluations}{others} }}"));
        }
        overrides
    }

    /// Validates every case, and logs each warning once.
    ///
    /// ```
    /// use aeolia::{ErrorKind, Study};
    ///
    /// let study = Study::new("examples/horns-rev.toml");
    /// assert!(study.check().is_ok());
    ///
    /// let error = study.set("wake.modl", "gaussian").check().unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::Input);
    /// assert!(error.to_string().contains("did you mean `model`?"));
    /// ```
    pub fn check(&self) -> Result<()> {
        self.request(|_| Ok(())).map(drop)
    }

    /// Scores a layout of `[x, y]` positions by the f64 definition, feasible or not. A sweep's
    /// first case is used. `evaluators` matter only if the study names one.
    ///
    /// ```
    /// use aeolia::{Evaluators, Study};
    ///
    /// let study = Study::new("examples/iea37/16.toml");
    /// let scored = study.evaluate(&[[0.0, 0.0], [100.0, 0.0]], &Evaluators::default())?;
    /// assert!(scored.metrics.get("efficiency") < Some(1.0));
    /// assert!(scored.violations.iter().any(|violation| violation.contains("spacing")));
    /// # Ok::<(), aeolia::Error>(())
    /// ```
    pub fn evaluate(&self, layout: &[[f64; 2]], evaluators: &Evaluators) -> Result<Assessment> {
        let layout = farm::points(layout)?;
        let mut scored = self.layout_case(|_| Ok(Some(layout)))?;
        scored.case.metadata.turbine_names.clear();
        scored.evaluate(evaluators)
    }

    /// Reads the wind farm once, to score many layouts. A sweep's first case is used.
    pub fn farm(&self) -> Result<Farm> {
        self.layout_case(|_| Ok(Some(Vec::new()))).map(Farm::new)
    }

    /// Whether it has `problem.variables` in place of a wind farm.
    pub fn has_variables(&self) -> Result<bool> {
        Ok(self.open()?.has_own_variables())
    }

    /// Scores the first point in `problem.initial` of a problem that is not a farm, feasible or
    /// not. A sweep's first case is used.
    pub fn evaluate_initial(&self, evaluators: &Evaluators) -> Result<Assessment> {
        let case = self.open()?.resolve().next().expect("a study has a case")?;
        let (Some(point), Some(external)) = (case.plan.starts.first(), &case.plan.external) else {
            let hint = "give `--variables FILE`, or `--variable NAME=VALUE` for each";
            let path = self.path.display();
            return Err(Error::input(format!(
                "{path}: there is no point to score\n  help: {hint}"
            )));
        };
        case.metadata.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        if let count @ 2.. = case.plan.starts.len() {
            tracing::warn!("the first of {count} points is scored");
        }
        check_evaluator(&case, evaluators)?;
        let metrics = evaluators.score(external, case.plan.space.candidate(point));
        Ok(Assessment::of_metrics(&case.plan, metrics.map_err(Error::other)?))
    }

    /// The first case, with the layout in `file`, or else its initial one.
    #[doc(hidden)]
    pub fn with_layout(
        &self,
        file: Option<&Path>,
        crs: Option<Crs>,
        options: &LayerOptions,
    ) -> Result<LayoutCase> {
        self.layout_case(|case| {
            let DesignSpace::Farm(farm) = &mut case.plan.space else { return Ok(None) };
            match file {
                Some(file) => {
                    Ok(Some(load_layout_with(file, crs, options, farm, &mut case.metadata)?))
                }
                None => Ok(farm.initial.clone()),
            }
        })
    }

    fn layout_case(
        &self,
        layout: impl FnOnce(&mut Case) -> Result<Option<Vec<Point>>>,
    ) -> Result<LayoutCase> {
        let (mut study, path) = (self.open()?, self.path.display());
        let is_uncounted = study.waive_count();
        let mut case = study.resolve().next().expect("a study has a case")?;
        if study.resolve().len() > 1 {
            tracing::warn!(
                "{path} is a sweep, so its first case is used: {}",
                case.metadata.label()
            );
        }
        let (layout, DesignSpace::Farm(farm)) = (layout(&mut case)?, &mut case.plan.space) else {
            return Err(Error::input(format!(
                "{path}: this study has no layouts\n  help: give one that describes a wind farm"
            )));
        };
        let layout = layout.ok_or_else(|| {
            Error::input(format!(
                "{path}: there is no layout to score\n  help: give `--layout FILE`"
            ))
        })?;
        if is_uncounted && !layout.is_empty() {
            (farm.turbines.min, farm.turbines.max) = (layout.len(), layout.len());
        }
        case.metadata.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        let model = Arc::new(Model::from_plant((**farm).clone()));
        Ok(LayoutCase { case, model, layout })
    }

    fn open(&self) -> Result<aeolia_study::Study> {
        let files = Files::given(self.files.iter().cloned()).or_on_disk();
        Ok(aeolia_study::Study::open(files, &self.path, &self.overrides())?)
    }

    /// Resolves each case in turn, and logs each warning once. `visit` is also told whether the
    /// study is a sweep.
    #[doc(hidden)]
    pub fn each_case(
        &self,
        mut visit: impl FnMut(Case, bool) -> Result<()>,
    ) -> Result<aeolia_study::Study> {
        let (study, mut logged) = (self.open()?, HashSet::new());
        for case in study.resolve() {
            let case = case?;
            let new = case.metadata.warnings.iter().filter(|text| logged.insert((*text).clone()));
            new.for_each(|warning| tracing::warn!("{warning}"));
            visit(case, study.is_sweep())?;
        }
        Ok(study)
    }

    /// Checks every case, and then packs the study with its files.
    pub(crate) fn request(
        &self,
        mut check: impl FnMut(&Case) -> Result<()>,
    ) -> Result<SubmitRequest> {
        let study = self.each_case(|case, is_sweep| {
            check(&case)?;
            // In a sweep, a case whose turbines do not fit is recorded, and the rest go on.
            if is_sweep { Ok(()) } else { check_capacity(&case).map(drop) }
        })?;
        let files = study.into_files().into_contents().into_iter();
        let Overrides { set, seed, generations, seconds } = self.overrides();
        Ok(SubmitRequest {
            study: self.path.to_string_lossy().into_owned(),
            files: files.map(|(name, content)| File { name, content }).collect(),
            set,
            seed,
            generations,
            seconds,
            force: self.force,
            priority: self.priority,
        })
    }

    /// Where results go unless the caller says: `results/`, and the file's name.
    pub fn default_out(&self) -> PathBuf {
        Path::new("results").join(self.path.file_stem().unwrap_or_default())
    }
}

/// A case of a wind farm, and one layout to score by it.
#[doc(hidden)]
#[non_exhaustive]
pub struct LayoutCase {
    pub case: Case,
    pub model: Arc<Model>,
    pub layout: Vec<Point>,
}

impl LayoutCase {
    #[doc(hidden)]
    pub fn evaluate(&self, evaluators: &Evaluators) -> Result<Assessment> {
        self.evaluate_layout(&self.layout, evaluators)
    }

    pub(crate) fn evaluate_layout(
        &self,
        layout: &[Point],
        evaluators: &Evaluators,
    ) -> Result<Assessment> {
        check_evaluator(&self.case, evaluators)?;
        let plan = &self.case.plan;
        let external = plan
            .external
            .as_ref()
            .map(|own| evaluators.score(own, layout_candidate(&self.model.plant().fleet, layout)));
        let external = external.transpose().map_err(Error::other)?.unwrap_or_default();
        let assessment = Assessment::new(&self.model, &plan.goal, layout, &external);
        Ok(assessment.named(&self.case.metadata.turbine_names))
    }
}

/// Fails if `case` needs an evaluator that is not among these.
pub(crate) fn check_evaluator(case: &Case, evaluators: &Evaluators) -> Result<()> {
    let needed = case.plan.external.as_ref().map(|external| &external.name);
    match needed.filter(|name| !evaluators.names().contains(name)) {
        Some(name) => Err(Error::input(format!(
            "the study needs the evaluator `{name}`\n  help: add `--evaluator {name}=COMMAND`"
        ))),
        None => Ok(()),
    }
}

/// A farm's model, unless its turbines do not fit on the site.
#[doc(hidden)]
pub fn check_capacity(case: &Case) -> Result<Option<Arc<Model>>> {
    let DesignSpace::Farm(farm) = &case.plan.space else { return Ok(None) };
    let model = Arc::new(Model::from_plant((**farm).clone()));
    let space = LayoutSpace::new(Arc::clone(&model)).map_err(Error::infeasible)?;
    let violations = farm.initial.iter().flat_map(|initial| model.violations(initial));
    if let Some(violation) = violations.take(1).last() {
        let fate = match space.start() {
            Some(_) => "is repaired",
            None => "cannot be repaired, and is left out",
        };
        tracing::warn!("the initial layout {fate} ({violation})");
    }
    if case.plan.external.is_none() {
        check_formulas(&model, &space, &case.plan.goal)?;
    }
    Ok(Some(model))
}

/// Fails if a formula that the goal needs has no value for any of some layouts.
fn check_formulas(model: &Arc<Model>, space: &LayoutSpace, goal: &Goal) -> Result<()> {
    const SAMPLES: usize = 50;
    let formulas = &model.plant().formulas;
    let needed = formulas.closure(goal.metrics());
    if formulas.iter().all(|(name, _)| !needed.contains(&name)) {
        return Ok(());
    }
    let (kernel, mut random) = (Kernel::new(model, SimdPath::fastest()), Random::keyed(&[]));
    let (evaluator, mut message) = (FarmEvaluator::new(model, &kernel, space, goal), String::new());
    for genome in
        space.start().into_iter().chain((0..SAMPLES).map(|_| space.space().create(&mut random)))
    {
        let metrics = evaluator.measure_genome(&genome);
        let mut values = formulas.values(|name| metrics.named(name)).into_iter();
        let Some((name, Err(cause))) = values.find(|own| own.1.is_err() && needed.contains(&own.0))
        else {
            return Ok(());
        };
        message = format!("the metric `{name}` {cause}");
    }
    Err(Error::input(format!(
        "{message}, and the goal has no value for any of {SAMPLES} random layouts\n  help: correct the formula, or keep it in range with `max`"
    )))
}
