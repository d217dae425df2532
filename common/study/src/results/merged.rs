//! One Pareto set from the written results of several cases.

use std::collections::BTreeMap;

use aeolia_evolve::Objective;

use super::front::{point, undominated};
use super::sheet::{Sheet, number};
use super::{Figures, File, Folder, FolderError, Rows};

struct Member {
    case: u32,
    id: String,
    metrics: Figures,
}

/// `front.csv`, which says where each member is from, and their layouts or variables.
pub(super) fn files(
    sweep: &Folder,
    cases: &[u32],
    objectives: &[Objective],
) -> Result<[File; 2], FolderError> {
    let mut front: Vec<Member> = Vec::new();
    for batch in cases.chunks(64) {
        for &case in batch {
            let members =
                Rows::read(&sweep.case(case), "front.csv")?.figures(1)?.into_iter().zip(1..);
            front.extend(members.map(|(metrics, id): (Figures, u32)| Member {
                case,
                metrics,
                id: id.to_string(),
            }));
        }
        front = undominated(front, |member| point(objectives, &member.metrics));
    }

    let names = Figures::names(front.iter().map(|member| &member.metrics));
    let mut sheet = Sheet::new(["id", "case", "case_id"].iter().chain(&names));
    let mut ids: BTreeMap<u32, BTreeMap<&str, usize>> = BTreeMap::new();
    for (member, id) in front.iter().zip(1..) {
        let origin = [id.to_string(), member.case.to_string(), member.id.clone()];
        sheet.row(
            origin.into_iter().chain(names.iter().map(|name| number(member.metrics.get(name)))),
        );
        ids.entry(member.case).or_default().insert(&member.id, id);
    }

    let name = if sweep.case(cases[0]).path().join("layouts.csv").exists() {
        "layouts.csv"
    } else {
        "variables.csv"
    };
    let (mut header, mut kept) = (Vec::new(), Vec::new());
    for (&case, ids) in &ids {
        let rows;
        Rows { header, rows, .. } = Rows::read(&sweep.case(case), name)?;
        kept.extend(rows.into_iter().filter_map(|row| Some((*ids.get(row[0].as_str())?, row))));
    }
    kept.sort_by_key(|row| row.0);
    let mut members = Sheet::new(header);
    kept.into_iter().for_each(|(id, row)| {
        members.row([id.to_string()].into_iter().chain(row.into_iter().skip(1)))
    });
    Ok([sheet.finish("front.csv"), members.finish(name)])
}
