//! What an individual inherits.

use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::{ByteBuf, Bytes};

/// A list of numbers whose meaning belongs to the problem. Cloning one is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Genome {
    genes: Arc<[f64]>,
    digest: u64,
}

impl Genome {
    /// A hash of the genes, the same on every machine. Equal digests count as duplicates.
    pub fn digest(&self) -> u64 {
        self.digest
    }
}

impl From<Vec<f64>> for Genome {
    fn from(genes: Vec<f64>) -> Self {
        let digest = genes.iter().fold(genes.len() as u64, |digest, gene| {
            let product =
                u128::from(digest ^ gene.to_bits() ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        });
        Self { genes: genes.into(), digest }
    }
}

impl FromIterator<f64> for Genome {
    fn from_iter<I: IntoIterator<Item = f64>>(genes: I) -> Self {
        genes.into_iter().collect::<Vec<f64>>().into()
    }
}

impl Deref for Genome {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.genes
    }
}

impl Serialize for Genome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let words: Vec<[u8; 8]> = self.iter().map(|gene| gene.to_le_bytes()).collect();
        Bytes::new(words.as_flattened()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Genome {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = ByteBuf::deserialize(deserializer)?;
        match bytes.as_chunks::<8>() {
            (words, []) => Ok(words.iter().map(|word| f64::from_le_bytes(*word)).collect()),
            _ => Err(serde::de::Error::custom("a genome ends in the middle of a gene")),
        }
    }
}
