//! Choosing one member of a front that has been written.

use aeolia_evolve::Objective;
use aeolia_formats::Error;
use aeolia_formats::error::{Place, suggest};
use aeolia_plan::{Bound, parse_objective};

use crate::csv_writer::CsvWriter;
use crate::{
    CsvTable, Folder, FolderContents, MetricValues, SavedCase, SweepCases, TurbineResult, front,
};

/// How a member is selected.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Rule {
    /// The study's own `goal.pick`.
    #[default]
    Study,
    /// The knee of the front.
    Knee,
    /// The member with this id.
    Id(usize),
    /// The best in a metric, or in a ratio of two such as `power_kw/cost`.
    Best(Objective),
}

/// A metric, or the ratio of two.
fn measure(metrics: &MetricValues, name: &str) -> Option<f64> {
    let ratio = || {
        let (above, below) = name.split_once('/')?;
        Some(metrics.get(above.trim())? / metrics.get(below.trim())?)
    };
    metrics.get(name).or_else(ratio).filter(|value| value.is_finite())
}

/// Which member is wanted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choice {
    /// The case of a sweep to look in. Without it, all are looked in.
    pub case: Option<u32>,
    /// How to choose.
    pub rule: Rule,
    /// What the member must meet.
    pub bounds: Vec<Bound>,
}

/// Why no member is chosen.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SelectionError {
    /// The folder or the choice is at fault.
    #[error(transparent)]
    Input(#[from] Error),
    /// No member meets the bounds.
    #[error(transparent)]
    Unmet(Error),
    /// The member is in the case with this number, whose folder has been left out.
    #[error("{1}")]
    LeftOut(u32, Error),
}

/// What a member is.
pub enum Design {
    /// Its turbines.
    Layout(Vec<TurbineResult>),
    /// The name and the value of each variable.
    Variables(Vec<(String, String)>),
}

/// The member that a [`Choice`] led to.
pub struct Chosen {
    /// Its case, in a sweep.
    pub case: Option<u32>,
    /// Its id in that case's own files, or in the merged front that it was chosen from.
    pub id: usize,
    /// How many members met the bounds, and how many there are.
    pub among: [usize; 2],
    /// Its metrics.
    pub metrics: MetricValues,
    /// Its layout or its variables.
    pub design: Design,
    /// The front that `id` counts in.
    pub(crate) front: Vec<MetricValues>,
    pub(crate) saved: SavedCase,
    pub(crate) stored: Option<crate::StoredFarm>,
}

impl Chosen {
    /// It in the form of `best.csv`.
    pub fn table(&self) -> Vec<u8> {
        match &self.design {
            Design::Layout(layout) => crate::render::positions_file(layout).1,
            Design::Variables(variables) => {
                let mut writer = CsvWriter::new(variables.iter().map(|variable| &variable.0));
                writer.row(variables.iter().map(|variable| &variable.1));
                writer.finish("").1
            }
        }
    }
}

struct Candidate {
    /// Its id in the folder that was named.
    number: usize,
    case: Option<u32>,
    id: usize,
    metrics: MetricValues,
}

/// The members in a folder, and what they were searched for.
#[derive(Default)]
struct Candidates {
    members: Vec<Candidate>,
    /// Each distinct goal.
    goals: Vec<Vec<Objective>>,
    pick: Option<Objective>,
}

impl Candidates {
    /// Adds the members to which `number` gives one.
    fn add(
        &mut self,
        saved: SavedCase,
        case: Option<u32>,
        number: impl Fn(usize) -> Option<usize>,
    ) {
        self.goals.extend(Some(saved.summary.goal()).filter(|goal| !self.goals.contains(goal)));
        let rule = saved.summary.settings.get("goal").and_then(|goal| goal["pick"].as_str());
        self.pick = rule.and_then(parse_objective);
        self.members.extend(saved.front.into_iter().zip(1..).filter_map(|(metrics, id)| {
            Some(Candidate { number: number(id)?, case, id, metrics })
        }));
    }

    fn check_metric(&self, name: &str, place: &Place) -> Result<(), Error> {
        let known = MetricValues::names(self.members.iter().map(|member| &member.metrics));
        match name.splitn(2, '/').map(str::trim).find(|part| !known.contains(part)) {
            Some(part) if !known.contains(&name) => {
                Err(place.error(format!("the results have no `{part}`"), suggest(part, &known)))
            }
            _ => Ok(()),
        }
    }

    fn unmet(&self, bounds: &[Bound], place: &Place) -> SelectionError {
        let wanted: Vec<String> = bounds.iter().map(|bound| format!("`{bound}`")).collect();
        let range = |bound: &Bound| {
            let values = || self.members.iter().filter_map(|m| measure(&m.metrics, bound.metric()));
            let (low, high) = (values().reduce(f64::min)?, values().reduce(f64::max)?);
            Some(format!("`{}` runs from {low} to {high}", bound.metric()))
        };
        let ranges: Vec<String> = bounds.iter().filter_map(range).collect();
        let cause = format!("no member has {}", wanted.join(" and "));
        SelectionError::Unmet(place.error(cause, ranges.join(", and ")))
    }
}

impl Choice {
    /// Chooses in the folder of a run, of a sweep, or of one of a sweep's merged fronts.
    pub fn select(&self, folder: &Folder) -> Result<Chosen, SelectionError> {
        let place = Place::file(&folder.path().to_string_lossy());
        let (root, candidates) = self.gather(folder, &place)?;
        self.bounds.iter().try_for_each(|bound| candidates.check_metric(bound.metric(), &place))?;
        let is_named =
            |member: &&Candidate| !matches!(self.rule, Rule::Id(id) if id != member.number);
        if !candidates.members.iter().any(|member| is_named(&member)) {
            let hint = format!("give an id from 1 to {}", candidates.members.len());
            return Err(place.error("no member has this id", hint).into());
        }
        let is_admitted = |member: &&Candidate| {
            self.bounds.iter().all(|bound| {
                measure(&member.metrics, bound.metric()).is_some_and(|own| bound.admits(own))
            })
        };
        let admitted =
            Vec::from_iter(candidates.members.iter().filter(is_named).filter(is_admitted));
        if admitted.is_empty() {
            return Err(candidates.unmet(&self.bounds, &place));
        }
        let among = [admitted.len(), candidates.members.len()];
        let &Candidate { number, case, id, ref metrics } =
            self.best(admitted, &candidates, &place)?;

        if let Some(case) = case
            && SweepCases::of(&root)?.is_left_out(case)
        {
            let cause =
                format!("the member is id {id} of case {case}, whose folder has been left out");
            let hint =
                format!("`aeolia fetch --case {case} --out {}` gets it", root.path().display());
            return Err(SelectionError::LeftOut(case, place.error(cause, hint)));
        }
        let saved = SavedCase::open(&case.map_or(root.clone(), |case| root.case(case)))?;
        let (mut stored, changed) =
            (saved.stored_farm()?, || saved.folder.damaged("front.csv", "it has just changed"));
        let design = if stored.is_some() {
            Design::Layout(saved.layouts()?.into_iter().nth(id - 1).ok_or_else(changed)?)
        } else {
            let CsvTable { header, rows, .. } = saved.variables()?;
            let row = rows.into_iter().nth(id - 1).ok_or_else(changed)?;
            Design::Variables(header.into_iter().zip(row).skip(1).collect())
        };
        if let (Some(stored), Design::Layout(layout)) = (&mut stored, &design) {
            stored.farm = crate::as_built::plant(&stored.farm, layout).into_owned();
        }
        let front = match folder.merged_from() {
            Some(_) => candidates.members.iter().map(|member| member.metrics.clone()).collect(),
            None => saved.front.clone(),
        };
        let metrics = metrics.clone();
        Ok(Chosen { case, id: number, among, metrics, design, front, saved, stored })
    }

    /// The members to choose from, and the folder that their cases are in.
    fn gather(&self, folder: &Folder, place: &Place) -> Result<(Folder, Candidates), Error> {
        let mut candidates = Candidates::default();
        if let Some(sweep) = folder.merged_from().filter(|_| self.case.is_none()) {
            let table = CsvTable::read(folder, "front.csv")?;
            let origins: Vec<(u32, usize)> =
                table.values("case")?.into_iter().zip(table.values("case_id")?).collect();
            for case in std::collections::BTreeSet::from_iter(origins.iter().map(|origin| origin.0))
            {
                let number =
                    |id: usize| Some(origins.iter().position(|own| *own == (case, id))? + 1);
                candidates.add(SavedCase::open(&sweep.case(case))?, Some(case), number);
            }
            return Ok((sweep, candidates));
        }
        match (FolderContents::open(folder)?, self.case) {
            (FolderContents::Run(saved), None) => candidates.add(*saved, None, Some),
            (FolderContents::Run(_), Some(_)) => {
                return Err(place.error("this is not a sweep", "leave out `--case`"));
            }
            (FolderContents::Sweep(..), None) if matches!(self.rule, Rule::Id(_)) => {
                return Err(place.error("each case of a sweep has its own ids", "add `--case N`"));
            }
            (FolderContents::Sweep(_, table), Some(case))
                if !table.values("case")?.contains(&case) =>
            {
                return Err(
                    place.error(format!("there is no case {case}"), "`sweep.csv` lists them")
                );
            }
            (FolderContents::Sweep(_, table), case) => {
                let saved = SweepCases::of(folder)?;
                for case in case.map_or_else(|| SavedCase::cases(&table), |case| Ok(vec![case]))? {
                    candidates.add(saved.open(case)?, Some(case), Some);
                }
            }
        }
        if candidates.members.is_empty() {
            return Err(place.error("no case has a result", "`sweep.csv` says why"));
        }
        Ok((folder.clone(), candidates))
    }

    fn best<'a>(
        &self,
        admitted: Vec<&'a Candidate>,
        candidates: &Candidates,
        place: &Place,
    ) -> Result<&'a Candidate, Error> {
        let rule = match (&self.rule, &candidates.goals[..]) {
            (Rule::Id(_), _) => return Ok(admitted[0]),
            (Rule::Best(Objective { metric, sense }), _) => {
                candidates.check_metric(metric, place)?;
                let scored = admitted
                    .into_iter()
                    .filter_map(|m| Some((sense.orient(measure(&m.metrics, metric)?), m)));
                let lacking = || place.error(format!("no member has a `{metric}`"), "use another");
                return scored
                    .min_by(|a, b| a.0.total_cmp(&b.0))
                    .map(|best| best.1)
                    .ok_or_else(lacking);
            }
            (Rule::Study, [_]) => candidates.pick.as_ref(),
            (Rule::Knee, [_]) => None,
            _ => {
                let hint = "give `--case N`, or choose with `--max` or `--min`";
                return Err(place.error("the cases have different objectives", hint));
            }
        };
        let goal = &candidates.goals[0];
        let front = front::pareto_set(admitted, |member| front::point(goal, &member.metrics));
        let metrics: Vec<&MetricValues> = front.iter().map(|member| &member.metrics).collect();
        let lacking = || place.error("the front has no knee", "choose with `--max` or `--min`");
        front::pick(&metrics, goal, rule).map(|at| front[at]).ok_or_else(lacking)
    }
}
