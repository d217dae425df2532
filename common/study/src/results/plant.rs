//! `farm.bin`: what drawing and exporting need of a study, so that a folder stands by itself.

use aeolia_evolve::codec::{decode, encode};
use aeolia_wind::{Farm, Wind};
use serde::{Deserialize, Serialize};

use super::{File, Folder, Placed};
use crate::Digest;
use crate::error::Result;

const NAME: &str = "farm.bin";

/// It is stored, so a field may only be added, and only with a default.
#[derive(Serialize, Deserialize)]
pub(crate) struct Plant {
    /// Without any wind map, which may be a thousand times the size of the rest.
    pub(crate) farm: Farm,
    pub(crate) had_map: bool,
    pub(crate) crs: Option<String>,
    /// The turbines of the initial layout.
    pub(crate) start: Option<Vec<Placed>>,
}

impl Plant {
    pub(super) fn new(farm: &Farm, crs: Option<String>) -> Self {
        let mut farm = farm.clone();
        let had_map = match &mut farm.wind {
            Wind::Sectors { map, .. } => map.take().is_some(),
            Wind::Table(_) => false,
        };
        Self { farm, had_map, crs, start: None }
    }

    /// Its stored form, and then the digest of that.
    pub(super) fn file(&self) -> File {
        let mut bytes = encode(self);
        bytes.extend(Digest::of(&bytes).0);
        (NAME.to_owned(), bytes)
    }

    pub(super) fn read(folder: &Folder) -> Result<Self> {
        let bytes = folder.read(NAME)?;
        let whole =
            bytes.split_last_chunk().filter(|(body, digest)| Digest::of(body).0 == **digest);
        let (body, _) = whole.ok_or_else(|| folder.broken(NAME, "it is cut short or damaged"))?;
        decode(body).map_err(|cause| folder.broken(NAME, cause))
    }
}
