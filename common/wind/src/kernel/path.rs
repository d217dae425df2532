//! Choosing the instruction set at run time.

use fearless_simd::Level;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct SimdPath {
    name: &'static str,
    pub(super) level: Level,
}

impl SimdPath {
    /// The name of every path, on any processor.
    pub const NAMES: [&str; 3] = ["avx512", "avx2", "portable"];

    /// The paths that run here, fastest first.
    pub fn available() -> Vec<Self> {
        let mut paths = Vec::new();
        #[cfg(target_arch = "x86_64")]
        {
            let level = Level::new();
            paths.extend(
                level.as_avx512().map(|set| Self { name: "avx512", level: Level::Avx512(set) }),
            );
            paths.extend(level.as_avx2().map(|set| Self { name: "avx2", level: Level::Avx2(set) }));
        }
        paths.push(Self { name: "portable", level: Level::baseline() });
        paths
    }

    /// The fastest path that runs here.
    pub fn fastest() -> Self {
        Self::available()[0]
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.name
    }
}
