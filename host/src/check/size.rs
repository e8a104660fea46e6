//! The size and the speed of the user's encoder and decoder, beside those that `generate` writes.

use hamming_hil_gateware::Toolchain;
use serde::Serialize;

use super::binding::Half;
use super::dut::Dut;
use super::elaborate::Elaborator;
use super::sources::Sources;
use super::verify::BoundCore;
use super::{CheckJob, Request};
use crate::code::NamedCode;
use crate::design::size::{self, Part, Size};
use crate::gates::{Builder, Machine, Signal};
use crate::generate::{GenerateJob, Language};
use crate::io::output;
use crate::{Error, Result, Session, threads};

/// What an encoder and a decoder cost. One of them may be missing.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct CoreSize {
    /// The encoder, synthesised alone.
    pub encoder: Option<Size>,
    /// The decoder, synthesised alone.
    pub decoder: Option<Size>,
    /// For the slower of the two between registers, by nextpnr's timing model. It needs a place and
    /// route.
    pub fmax_mhz: Option<f64>,
    /// The same for what `generate` writes for that code, with no register stages.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub generated: Option<Box<CoreSize>>,
}

/// The encoder and the decoder of a core.
struct Pair<T> {
    encoder: Option<T>,
    decoder: Option<T>,
}

impl CheckJob {
    /// The size of the first core, if that is asked for or the job places and routes anyway.
    pub(super) async fn size_of(&self, dut: &Dut, session: &Session) -> Result<Option<CoreSize>> {
        let timing = match (self.quick, self.size) {
            (true, false) => return Ok(None),
            (true, true) => Timing::Neither,
            (false, false) => Timing::Users,
            (false, true) => Timing::Both,
        };
        let first = dut.groups.first().map(|group| &group.core);
        let Some(core) = first.filter(|core| core.halves().next().is_some()).cloned() else {
            return Ok(None);
        };
        let sources = dut.sources.clone();
        session.blocking(move |tools| measure(&core, &sources, timing, tools)).await.map(Some)
    }
}

/// Which of the two cores to place and route.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Timing {
    Neither,
    Users,
    Both,
}

fn measure(
    core: &BoundCore,
    sources: &Sources,
    timing: Timing,
    toolchain: &Toolchain,
) -> Result<CoreSize> {
    let halves = Pair {
        encoder: core.encoder.as_ref().map(|encoder| &encoder.half),
        decoder: core.decoder.as_ref().map(|decoder| &decoder.half),
    };
    let is_shared = halves
        .encoder
        .zip(halves.decoder)
        .is_some_and(|(encoder, decoder)| encoder.modules == decoder.modules);
    let part = |name, half: &Half| match &half.modules[..] {
        [module] if !is_shared && *module == half.name => {
            of_module(name, module, sources, toolchain)
        }
        _ => Ok(of_machine(name, &half.machine)),
    };
    let own = Pair {
        encoder: halves.encoder.map(|half| part("encoder", half)).transpose()?,
        decoder: halves.decoder.map(|half| part("decoder", half)).transpose()?,
    };
    let mut cores = vec![(own, timing != Timing::Neither)];
    // A code that corrects nothing has no generated core.
    if let Ok(code) = NamedCode::of(core.code.clone()) {
        cores.push((generated(code, &halves, toolchain)?, timing == Timing::Both));
    }
    let mut sizes =
        threads::map(&cores, |(parts, is_timed)| parts.measure(*is_timed, toolchain))?.into_iter();
    let own = sizes.next().unwrap_or_default();
    Ok(CoreSize { generated: sizes.next().map(Box::new), ..own })
}

fn of_module(
    name: &'static str,
    module: &str,
    sources: &Sources,
    toolchain: &Toolchain,
) -> Result<Part> {
    let elaborator = Elaborator { sources, parameters: &sources.request().parameters, toolchain };
    let mut elaborated = elaborator.run(&[module], |_| true)?;
    match elaborated.modules.first() {
        Some(module) => Ok(Part::of_gates(name, module.gates())),
        None => Err(elaborated.broken.swap_remove(0).1),
    }
}

/// Logic that `check` has cut out of a module, or has joined from several.
fn of_machine(name: &'static str, machine: &Machine) -> Part {
    let (mut builder, inputs) = (Builder::default(), machine.input_nets().count());
    let mut nets = builder.input("inputs_i", inputs as u32).into_iter();
    let next_nets = |input: &Signal| nets.by_ref().take(input.nets.len()).collect();
    let wired: Vec<Vec<_>> = machine.inputs.iter().map(next_nets).collect();
    let outputs = builder.instance(machine, &wired).concat();
    let whole = builder.finish(vec![Signal::new("", &outputs[..])]);
    Part::of_verilog(name, whole.verilog(name, None, "outputs_o"), inputs, outputs.len())
}

/// It goes the way of a user's files, so that the same source gives the same figures.
fn generated(code: NamedCode, like: &Pair<&Half>, toolchain: &Toolchain) -> Result<Pair<Part>> {
    let directory =
        tempfile::tempdir().map_err(|cause| Error::Write { path: std::env::temp_dir(), cause })?;
    let files = GenerateJob::new(code, Language::SystemVerilog).files()?;
    let part = |role: &'static str| {
        let is_wanted = |(name, _): &&(String, String)| name.ends_with(&format!("_{role}.sv"));
        let (name, text) = files.iter().find(is_wanted).expect("both are generated");
        let path = directory.path().join(name);
        output::save(&path, text)?;
        of_module(
            role,
            name.trim_end_matches(".sv"),
            &Sources::read(&Request::new([path]))?,
            toolchain,
        )
    };
    Ok(Pair {
        encoder: like.encoder.map(|_| part("encoder")).transpose()?,
        decoder: like.decoder.map(|_| part("decoder")).transpose()?,
    })
}

impl Pair<Part> {
    fn measure(&self, is_timed: bool, toolchain: &Toolchain) -> Result<CoreSize> {
        let size =
            |part: &Option<Part>| part.as_ref().map(|part| size::size(part, toolchain)).transpose();
        let parts: Vec<_> = self.encoder.iter().chain(&self.decoder).collect();
        Ok(CoreSize {
            encoder: size(&self.encoder)?,
            decoder: size(&self.decoder)?,
            fmax_mhz: if is_timed { size::fmax_mhz(&parts, toolchain)? } else { None },
            generated: None,
        })
    }
}
