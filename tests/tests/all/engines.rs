//! Runs a test on both engines.

use devs_runtime::{Builder, Error, Model, Simulation};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    Composed,
    Interpreted,
}

pub const ENGINES: [Engine; 2] = [Engine::Composed, Engine::Interpreted];

impl Engine {
    pub fn build<M: Model>(self, builder: Builder<M>) -> Result<Simulation<M>, Error> {
        match self {
            Self::Composed => builder.build(),
            Self::Interpreted => builder.build_interpreted(),
        }
    }
}
