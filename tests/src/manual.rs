//! Makes every Rust example in the manual a doctest.

macro_rules! pages {
    ($($(#[$condition:meta])* $name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        $(#[$condition])*
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    #[cfg(feature = "libraries")] released: "tests/released/programs.md",
    #[cfg(feature = "libraries")] readme: "README.md",
    embedding: "docs/embedding.md",
    snapshots: "docs/snapshots.md",
    #[cfg(feature = "libraries")] tracing: "docs/tracing.md",
    language: "docs/language.md",
    swapping: "docs/swapping.md",
    populations: "docs/populations.md",
    mistakes: "docs/mistakes.md",
    expansion: "docs/expansion.md",
    semantics: "docs/semantics.md",
    errors: "docs/errors.md",
    migrating: "docs/migrating.md",
    #[cfg(feature = "libraries")] analysis: "docs/analysis.md",
    #[cfg(feature = "libraries")] blocks: "docs/blocks.md",
    #[cfg(feature = "libraries")] stations: "docs/stations.md",
    #[cfg(feature = "libraries")] cookbook: "docs/cookbook.md",
    #[cfg(feature = "libraries")] experiments: "docs/experiments.md",
    #[cfg(feature = "libraries")] grids: "docs/grids.md",
    #[cfg(feature = "libraries")] resources: "docs/resources.md",
    #[cfg(feature = "libraries")] hybrid: "docs/hybrid.md",
    #[cfg(feature = "libraries")] markov: "docs/markov.md",
    #[cfg(feature = "libraries")] models: "docs/models.md",
}
