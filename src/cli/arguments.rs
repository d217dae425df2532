//! The arguments that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use aeolia::{Error, EvaluatorCommand, Evaluators, LayoutCase, Result, Study};
use aeolia_formats::data::{Condition, LayerOptions};
use aeolia_formats::{Crs, parse_duration};
use aeolia_wind::SimdPath;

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

#[derive(clap::Args)]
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
    /// Stop after this many evaluations, whatever the study's [stop] says
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=10u64.pow(15)))]
    evaluations: Option<u64>,
    /// Resume even if the evaluator declares another version than the scores so far have
    #[arg(long)]
    force: bool,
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
        let hint = match &studies[..] {
            [only] => return Ok(only.into()),
            [] => "give its path, or write one with `aeolia init`".to_owned(),
            several => format!("give one of {}", several.join(", ")),
        };
        Err(Error::input(format!("no study is named\n  help: {hint}")))
    }

    pub(crate) fn study(&self) -> Result<Study> {
        Ok(self.set.iter().fold(Study::new(self.path()?), Study::assign))
    }
}

impl Budget {
    pub(crate) fn apply(&self, mut study: Study) -> Study {
        study = self.seed.into_iter().fold(study, Study::seed);
        study = self.generations.into_iter().fold(study, Study::generations);
        study = self.evaluations.into_iter().fold(study.force(self.force), Study::evaluations);
        self.time.map(Duration::from_secs_f64).into_iter().fold(study, Study::time)
    }
}

#[derive(clap::Args)]
pub(crate) struct AccessArgs {
    /// The coordinator's access file
    #[arg(long, value_name = "FILE", env = "AEOLIA_ACCESS")]
    pub(crate) access: PathBuf,
}

#[derive(clap::Args)]
pub(crate) struct FolderArgs {
    /// Of a sweep, write only its own files; `aeolia fetch --case N` gets a case's folder later
    #[arg(long)]
    pub(crate) no_case_folders: bool,
}

#[derive(clap::Args)]
pub(crate) struct LayoutArgs {
    #[command(flatten)]
    pub(crate) study: StudyArgs,
    /// A table with `x` and `y` columns, or a map of points [default: the study's initial layout]
    #[arg(long, value_name = "FILE")]
    pub(crate) layout: Option<PathBuf>,
    /// The system that its coordinates are in [default: the one that it names, or the study's]
    #[arg(long, value_name = "CRS", requires = "layout", value_parser = Crs::new)]
    layout_crs: Option<Crs>,
    /// The column of its x coordinates, by its heading or else its number
    #[arg(long, value_name = "NAME", requires_all = ["layout", "y_column"])]
    x_column: Option<String>,
    /// The column of its y coordinates
    #[arg(long, value_name = "NAME", requires = "x_column")]
    y_column: Option<String>,
    /// Only its turbines that meet a condition, such as 'status = built'; may be repeated
    #[arg(long = "where", value_name = "CONDITION", requires = "layout", value_parser = condition)]
    conditions: Vec<Condition>,
}

fn condition(text: &str) -> std::result::Result<Condition, String> {
    Condition::parse(text).ok_or_else(|| format!("give {}", Condition::FORM))
}

impl LayoutArgs {
    pub(crate) fn open(&self) -> Result<LayoutCase> {
        let mut options = LayerOptions::default();
        (options.x_column, options.y_column) = (self.x_column.clone(), self.y_column.clone());
        options.conditions.clone_from(&self.conditions);
        self.study.study()?.with_layout(self.layout.as_deref(), self.layout_crs.clone(), &options)
    }
}

#[derive(clap::Args)]
pub(crate) struct EvaluatorArgs {
    /// Run COMMAND for studies that name the evaluator NAME; may be repeated
    #[arg(long, value_name = "NAME=COMMAND")]
    evaluator: Vec<EvaluatorCommand>,
    /// How long an evaluator may take for each candidate before it is restarted
    #[arg(long, value_name = "TIME", default_value = "10m", value_parser = parse_duration)]
    evaluator_timeout: f64,
}

impl EvaluatorArgs {
    pub(crate) fn offers(&self) -> Evaluators {
        Evaluators::new(self.evaluator.clone(), Duration::from_secs_f64(self.evaluator_timeout))
    }
}

#[derive(clap::Args)]
pub(crate) struct ComputeArgs {
    /// Threads to compute on [default: what affinity, cgroups and Slurm allow]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    #[command(flatten)]
    evaluators: EvaluatorArgs,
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
        Error::input(format!(
            "AEOLIA_SIMD={name}: {cause}\n  help: use {}, or unset it",
            names.join(" or ")
        ))
    })
}
