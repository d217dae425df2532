//! What an individual inherits.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::Bytes;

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

    #[inline(always)]
    fn new(genes: Arc<[f64]>) -> Self {
        let mix = |digest: u64, [one, other]: [f64; 2]| {
            let product = u128::from(digest ^ one.to_bits() ^ 0x243f_6a88_85a3_08d3)
                * u128::from(other.to_bits() ^ 0x9e37_79b9_7f4a_7c15);
            (product >> 64) as u64 ^ product as u64
        };
        // Two chains of products do not wait for each other.
        let (fours, rest) = genes.as_chunks();
        let (mut one, mut other) = (genes.len() as u64, 0);
        for &[a, b, c, d] in fours {
            (one, other) = (mix(one, [a, b]), mix(other, [c, d]));
        }
        let last = |place: usize| rest.get(place).copied().unwrap_or(0.0);
        let digest = mix(mix(one, [last(0), last(1)]) ^ other, [last(2), 0.0]);
        Self { genes, digest }
    }

    /// `parents` after `edit`. Only genes that are shared are copied.
    pub(crate) fn edited<const N: usize>(
        parents: [Self; N],
        edit: impl FnOnce([&mut [f64]; N]),
    ) -> [Self; N] {
        let mut copies = parents.map(|parent| parent.genes);
        edit(copies.each_mut().map(Arc::make_mut));
        copies.map(Self::new)
    }
}

impl From<Vec<f64>> for Genome {
    fn from(genes: Vec<f64>) -> Self {
        Self::new(genes.into())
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
        deserializer.deserialize_bytes(GenomeVisitor)
    }
}

struct GenomeVisitor;

impl<'de> Visitor<'de> for GenomeVisitor {
    type Value = Genome;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the bytes of a genome")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Genome, E> {
        let (words, []) = bytes.as_chunks::<8>() else {
            return Err(E::custom("a genome ends in the middle of a gene"));
        };
        Ok(Genome::new(words.iter().map(|word| f64::from_le_bytes(*word)).collect()))
    }

    /// Formats such as JSON write bytes as a list.
    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Genome, A::Error> {
        let bytes = std::iter::from_fn(|| list.next_element().transpose());
        self.visit_bytes(&bytes.collect::<Result<Vec<u8>, _>>()?)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn all_short_genomes_of_zeros_and_ones_have_different_digests() {
        let genome =
            |code: u32| Genome::from_iter((0..code.ilog2()).map(|i| f64::from(code >> i & 1)));
        let digests: BTreeSet<u64> = (1..1 << 16).map(|code| genome(code).digest()).collect();
        assert_eq!(digests.len(), (1 << 16) - 1);
    }
}
