//! A design with pins of its own, and no bridge.

use crate::routing::{self, Report, Routed};
use crate::sources::Files;
use crate::toolchain::{Job, Stage, Tool};
use crate::{Bitstream, Error, Toolchain};

/// What goes into the tools. None of it is a user's text.
#[derive(Clone, Debug)]
pub struct Standalone {
    /// The files that `synthesis` reads.
    pub files: Files,
    /// yosys commands that leave a mapped design.
    pub synthesis: String,
    /// A `.cst` file.
    pub constraints: String,
}

/// What a [`Standalone`] design takes of the chip.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// LUT4 sites, those that only feed a flip-flop included.
    pub luts: usize,
    /// Flip-flops.
    pub flip_flops: usize,
    /// That of the slowest clock, if any path runs from one register to another.
    pub fmax_mhz: Option<f64>,
}

impl Standalone {
    /// Builds its bitstream, or takes it from the cache.
    pub fn build(&self, toolchain: &Toolchain) -> Result<(Bitstream, Usage), Error> {
        let Routed { packed, report } = routing::run(&self.job(), toolchain)?;
        Ok((Bitstream::parse(packed.as_bytes())?, Usage::of(&report)))
    }

    /// Places and routes it, and makes no bitstream.
    pub fn measure(&self, toolchain: &Toolchain) -> Result<Usage, Error> {
        let job = self.job().step(Stage::PlaceAndRoute, Tool::Nextpnr, &routing::arguments(1));
        let [report] = job.run(toolchain, ["report.json"])?;
        Ok(Usage::of(&Report::parse(&report)?))
    }

    fn job(&self) -> Job {
        let script = format!("{}\nwrite_json synthesised.json\n", self.synthesis);
        Job::new(self.files.clone())
            .file("pins.cst", &self.constraints)
            .yosys(Stage::Synthesise, script)
    }
}

impl Usage {
    fn of(report: &Report) -> Self {
        let fmax_mhz = report.fmax.values().map(|clock| clock.achieved).reduce(f64::min);
        Self { luts: report.used("LUT4"), flip_flops: report.used("DFF"), fmax_mhz }
    }
}
