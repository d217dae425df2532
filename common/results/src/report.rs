//! Pages for a browser, each in one file that needs no network.
//!
//! A page is its data as JSON and the scripts in `report/page`, which draw it. Users' words reach
//! the document only as text nodes.

mod chart_data;
mod html;
mod live;
mod noise;
mod rose;
mod run;
mod settings;
mod sweep;
mod wakes;

use aeolia_formats::error::{Place, Result};
pub use html::page;
pub use live::snapshot;
use run::Maps;

use crate::{Folder, FolderContents, SavedCase};

/// The report of a run or of a sweep. That of a run opens on the member `id`, if one is given.
pub fn of_folder(folder: &Folder, id: Option<usize>) -> Result<String> {
    let place = Place::file(&folder.path().to_string_lossy());
    if folder.merged_from().is_some() {
        return Err(place.error("a merged front has no report", "give the sweep's own folder"));
    }
    match (FolderContents::open(folder)?, id) {
        (FolderContents::Run(saved), Some(id)) if !(1..=saved.front.len()).contains(&id) => {
            let hint = format!("give one from 1 to {}", saved.front.len());
            Err(place.error(format!("no member has the id {id}"), hint))
        }
        (FolderContents::Run(saved), id) => run::page(&saved, id, Maps::All),
        (FolderContents::Sweep(name, table), None) => sweep::page(folder, &name, &table),
        (FolderContents::Sweep(..), Some(_)) => {
            Err(place.error("each case of a sweep has its own ids", "give a folder in `cases`"))
        }
    }
}

/// The report of one case among many, which saves time by mapping the wakes of few layouts.
pub fn of_case(folder: &Folder) -> Result<String> {
    run::page(&SavedCase::open(folder)?, None, Maps::Shown)
}

/// The report of one case among very many, with no map of the wakes.
#[doc(hidden)]
pub fn of_case_in_brief(folder: &Folder) -> Result<String> {
    run::page(&SavedCase::open(folder)?, None, Maps::None)
}
