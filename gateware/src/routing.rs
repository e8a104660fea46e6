//! Place, route and pack, and what nextpnr says about the result.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::toolchain::{Job, Stage, Tool};
use crate::{Error, Toolchain};

pub const PACK: &str = "-d GW1N-9C -o image.fs routed.json";
/// Another placement usually has no hold violation.
const SEEDS: u32 = 4;
/// With `--timing-allow-fail` this is only a warning, and it is in no field of the report.
const HOLD_VIOLATION: &str = "Hold/min time violation for ";

/// The arguments of nextpnr. A design that is too slow still gets a report, which has its Fmax.
pub fn arguments(seed: u32) -> String {
    format!(
        "--json synthesised.json --write routed.json --report report.json \
         --device GW1NR-LV9QN88PC6/I5 --vopt family=GW1N-9C --vopt cst=pins.cst \
         --freq 27 --seed {seed} --timing-allow-fail"
    )
}

/// A bitstream with no hold violation.
pub struct Routed {
    pub packed: String,
    pub report: Report,
}

/// Goes on from `synthesis`, which leaves `synthesised.json` and `pins.cst`.
pub fn run(synthesis: &Job, toolchain: &Toolchain) -> Result<Routed, Error> {
    first_without_hold_violation(|seed| {
        synthesis
            .clone()
            .step(Stage::PlaceAndRoute, Tool::Nextpnr, &arguments(seed))
            .step(Stage::Pack, Tool::Pack, PACK)
            .run(toolchain, ["image.fs", "report.json", Job::LOG])
    })
}

fn first_without_hold_violation(
    mut route: impl FnMut(u32) -> Result<[String; 3], Error>,
) -> Result<Routed, Error> {
    let mut path = String::new();
    for seed in 1..=SEEDS {
        let [packed, report, log] = route(seed)?;
        match log.lines().find_map(|line| line.split_once(HOLD_VIOLATION)) {
            Some((_, violated)) => path = violated.trim_end_matches(':').into(),
            None => return Ok(Routed { packed, report: Report::parse(&report)? }),
        }
    }
    Err(Error::HoldTime { path, placements: SEEDS })
}

/// nextpnr's `--report`.
#[derive(Deserialize)]
pub struct Report {
    /// By the name of the clock's net.
    pub fmax: BTreeMap<String, Clock>,
    utilization: BTreeMap<String, Resource>,
}

#[derive(Deserialize)]
pub struct Clock {
    pub achieved: f64,
    pub constraint: f64,
}

#[derive(Deserialize)]
struct Resource {
    used: usize,
}

impl Report {
    pub fn parse(json: &str) -> Result<Self, Error> {
        serde_json::from_str(json).map_err(|why| Error::Netlist(format!("nextpnr's report: {why}")))
    }

    pub fn used(&self, resource: &str) -> usize {
        self.utilization.get(resource).map_or(0, |usage| usage.used)
    }

    /// That of the one clock, which has to be fast enough.
    pub fn only_fmax(&self) -> Result<f64, Error> {
        // The unpacker does not decode the clock spine, so a second clock has to be caught here.
        match self.fmax.values().collect::<Vec<_>>()[..] {
            [clock] if clock.achieved >= clock.constraint => Ok(clock.achieved),
            [clock] => Err(Error::Timing { fmax_mhz: clock.achieved }),
            _ => Err(Error::Netlist(format!("it has {} clocks, not one", self.fmax.len()))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report(clocks: &str) -> String {
        format!(r#"{{"fmax": {{{clocks}}}, "utilization": {{}}}}"#)
    }

    #[test]
    fn missed_timing_and_a_second_clock_fail_the_build() {
        let fmax = |clocks: &str| Report::parse(&report(clocks))?.only_fmax();
        let clock = |name, mhz| format!(r#""{name}": {{"achieved": {mhz}, "constraint": 27}}"#);
        assert_eq!(fmax(&clock("a", 60)).unwrap(), 60.0);
        assert!(matches!(fmax(&clock("a", 26)), Err(Error::Timing { .. })));
        assert!(matches!(
            fmax(&[clock("a", 60), clock("b", 60)].join(",")),
            Err(Error::Netlist(_))
        ));
    }

    #[test]
    fn a_placement_with_a_hold_violation_is_never_used() {
        let routed = |first_clean: u32| {
            first_without_hold_violation(|seed| {
                let warning = "Warning: Hold/min time violation for clock 'posedge clk':\n";
                let log = if seed < first_clean { warning } else { "" };
                Ok([seed.to_string(), report(""), log.into()])
            })
        };
        assert_eq!(routed(1).unwrap().packed, "1");
        assert_eq!(routed(3).unwrap().packed, "3");
        let message = routed(SEEDS + 1).err().unwrap().to_string();
        assert!(message.contains("hold time") && message.contains("'posedge clk'"), "{message}");
    }
}
