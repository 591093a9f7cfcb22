//! The trade between building and querying.

/// Where a set of triangles is cut in two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Split {
    /// At the plane, of up to 33 tried, that leaves the smallest boxes. The fastest to query.
    #[default]
    Cost,
    /// Across the longest axis, at the mean. The fastest to build.
    Mean,
    /// Across the longest axis, at the median. The shallowest tree.
    Median,
}

/// How a tree is built. Take a preset, and change fields. `docs/performance.md` has what each costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildOptions {
    /// Where sets of triangles are cut.
    pub split: Split,
    /// How often each box of an `ObbTree` is turned toward a tighter fit: 0 keeps the principal axes, and more than
    /// 4 is as 4.
    pub tightening_rounds: u8,
}

obbtree_geom::builders!(BuildOptions { with_split => split: Split, with_tightening_rounds => tightening_rounds: u8 });

impl BuildOptions {
    /// The default, for a tree that is asked many times.
    pub const FAST_QUERIES: Self = Self { split: Split::Cost, tightening_rounds: 3 };
    /// For a tree that is rebuilt often: quicker to build, and slower to ask.
    pub const FAST_BUILD: Self = Self { split: Split::Mean, tightening_rounds: 1 };
}

impl Default for BuildOptions {
    fn default() -> Self {
        Self::FAST_QUERIES
    }
}
