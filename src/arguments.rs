//! The arguments that several commands share.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use aeolia_proto::v1::{File, SubmitRequest};
use aeolia_study::{Case, Crs, Files, Overrides, Study, Subject, parse_duration, read_layout};
use aeolia_wind::{Model, Point, SimdPath};
use aeolia_worker::{Offer, Offers};

use crate::failure::{Failure, Result};

/// The TOML files that often lie beside a study.
const NOT_STUDIES: [&str; 5] = ["access", "pyproject", "Cargo", "ruff", "rustfmt"];

#[derive(clap::Args)]
pub(crate) struct StudyArgs {
    /// The study file, or a windIO system [default: the only study in this folder]
    pub(crate) study: Option<PathBuf>,
    /// Change a key of the study, as in `--set wake.expansion=0.04`; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

#[derive(clap::Args, Default)]
pub(crate) struct Budget {
    /// Replace the study's seed
    #[arg(long)]
    seed: Option<u64>,
    /// Stop after this many generations, whatever the study's [stop] says
    #[arg(long, value_name = "N")]
    generations: Option<u64>,
    /// Stop after this long, as in 90s, 5m or 8h, whatever the study's [stop] says
    #[arg(long, value_parser = parse_duration)]
    time: Option<f64>,
}

impl StudyArgs {
    fn path(&self) -> Result<PathBuf> {
        if let Some(path) = &self.study {
            return Ok(path.clone());
        }
        let names = std::fs::read_dir(".").into_iter().flatten().flatten();
        let mut studies: Vec<String> =
            names.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        studies.retain(|name| {
            name.strip_suffix(".toml").is_some_and(|stem| !NOT_STUDIES.contains(&stem))
        });
        studies.sort();
        let mend = match &studies[..] {
            [only] => return Ok(only.into()),
            [] => "give its path, or write one with `aeolia init`".to_owned(),
            several => format!("give one of {}", several.join(", ")),
        };
        Err(Failure::input(format!("no study is named\n  help: {mend}")))
    }

    pub(crate) fn open(&self, budget: &Budget) -> Result<Study> {
        let overrides = Overrides {
            set: self.set.clone(),
            seed: budget.seed,
            generations: budget.generations,
            seconds: budget.time,
        };
        Ok(Study::open(Files::on_disk(), &self.path()?, &overrides)?)
    }

    /// Checks every case, and then packs the study with its files.
    pub(crate) fn request(
        &self,
        budget: &Budget,
        mut check: impl FnMut(&Study, &Case) -> Result<()>,
    ) -> Result<SubmitRequest> {
        let study = self.open(budget)?;
        each_case(&study, |case| check(&study, &case))?;
        let files = study
            .into_files()
            .into_contents()
            .into_iter()
            .map(|(name, content)| File { name, content });
        Ok(SubmitRequest {
            study: self.path()?.to_string_lossy().into_owned(),
            files: files.collect(),
            set: self.set.clone(),
            seed: budget.seed,
            generations: budget.generations,
            seconds: budget.time,
        })
    }
}

/// Resolves each case in turn, and logs each warning once.
pub(crate) fn each_case(study: &Study, mut visit: impl FnMut(Case) -> Result<()>) -> Result<()> {
    let mut said = HashSet::new();
    for case in study.cases() {
        let case = case?;
        case.brief
            .warnings
            .iter()
            .filter(|warning| said.insert((*warning).clone()))
            .for_each(|warning| tracing::warn!("{warning}"));
        visit(case)?;
    }
    Ok(())
}

/// Where results go unless the user says.
pub(crate) fn default_out(request: &SubmitRequest) -> PathBuf {
    Path::new("results").join(Path::new(&request.study).file_stem().unwrap_or_default())
}

#[derive(clap::Args)]
pub(crate) struct LayoutArgs {
    #[command(flatten)]
    study: StudyArgs,
    /// A table with `x` and `y` columns, or a map of points [default: the study's initial layout]
    #[arg(long, value_name = "FILE")]
    layout: Option<PathBuf>,
    /// The system that its coordinates are in [default: the one that it names, or the study's]
    #[arg(long, value_name = "CRS", requires = "layout", value_parser = Crs::parse)]
    layout_crs: Option<Crs>,
}

impl LayoutArgs {
    pub(crate) fn open(&self) -> Result<(Case, Arc<Model>, Vec<Point>)> {
        let (study, path) = (self.study.open(&Budget::default())?, self.study.path()?);
        let path = path.display();
        let mut case = study.cases().next().expect("a study has a case")?;
        if study.cases().len() > 1 {
            tracing::warn!("{path} is a sweep, so its first case is used: {}", case.brief.label());
        }
        let Subject::Farm(farm) = &mut case.plan.subject else {
            return Err(Failure::input(format!(
                "{path}: this study has no layouts\n  help: give one that describes a wind farm"
            )));
        };
        let unnamed = || {
            Failure::input(format!(
                "{path}: there is no layout to score\n  help: give `--layout FILE`"
            ))
        };
        let layout = match &self.layout {
            Some(path) => read_layout(path, self.layout_crs.clone(), farm, &mut case.brief)?,
            None => farm.initial.clone().ok_or_else(unnamed)?,
        };
        case.brief.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        let model = Arc::new(Model::new((**farm).clone()));
        Ok((case, model, layout))
    }
}

#[derive(clap::Args)]
pub(crate) struct EvaluatorArgs {
    /// Run COMMAND for studies that name the evaluator NAME; may be repeated
    #[arg(long, value_name = "NAME=COMMAND")]
    evaluator: Vec<Offer>,
    /// How long an evaluator may take over one reply before it is restarted
    #[arg(long, value_name = "TIME", default_value = "10m", value_parser = parse_duration)]
    evaluator_timeout: f64,
}

impl EvaluatorArgs {
    pub(crate) fn offers(&self) -> Offers {
        Offers::new(self.evaluator.clone(), Duration::from_secs_f64(self.evaluator_timeout))
    }

    /// Fails if `case` needs an evaluator that is not among these.
    pub(crate) fn cover(&self, case: &Case) -> Result<()> {
        match case
            .plan
            .external
            .as_ref()
            .map(|external| &external.name)
            .filter(|name| !self.offers().names().contains(name))
        {
            Some(name) => Err(Failure::input(format!(
                "the study needs the evaluator `{name}`\n  help: add `--evaluator {name}=COMMAND`"
            ))),
            None => Ok(()),
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct ComputeArgs {
    /// Threads to compute on [default: what affinity and cgroups allow]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    #[command(flatten)]
    pub(crate) evaluators: EvaluatorArgs,
}

impl ComputeArgs {
    pub(crate) fn config(&self, access: &Path) -> Result<aeolia_worker::Config> {
        let mut config = aeolia_worker::Config::new(access);
        config.threads = self.threads.map_or(config.threads, usize::from);
        (config.offers, config.simd) = (self.evaluators.offers(), simd_path()?);
        Ok(config)
    }
}

/// The path that `AEOLIA_SIMD` forces, or else the fastest.
pub(crate) fn simd_path() -> Result<SimdPath> {
    let Some(forced) = std::env::var_os("AEOLIA_SIMD").filter(|name| !name.is_empty()) else {
        return Ok(SimdPath::fastest());
    };
    let (name, available) = (forced.to_string_lossy(), SimdPath::available());
    available.iter().copied().find(|path| path.name() == name).ok_or_else(|| {
        let cause = if SimdPath::NAMES.contains(&&*name) {
            "this processor does not have it"
        } else {
            "there is no such path"
        };
        let names: Vec<&str> = available.iter().map(|path| path.name()).collect();
        Failure::input(format!(
            "AEOLIA_SIMD={name}: {cause}\n  help: use {}, or unset it",
            names.join(" or ")
        ))
    })
}
