//! All that explaining asks of the rest of `check`: the core with taps, a quick look at an edited
//! copy, and the whole check of one.

use std::sync::Arc;
use std::time::{Duration, Instant};

use hamming_hil_gateware::Toolchain;

use super::Tally;
use super::suspects::{self, Accused, Lead, Position, Sites, Suspect, Vector};
use super::text::{File, Language};
use crate::check::binding::Meaning;
use crate::check::circuit::Structure;
use crate::check::contract::CoreEntry;
use crate::check::design::Design;
use crate::check::dut::Dut;
use crate::check::elaborate::{Elaborator, Variants};
use crate::check::recognise::recognised;
use crate::check::sources::{Listing, Sources};
use crate::check::verify::bench::Context;
use crate::check::verify::harness::random_words;
use crate::check::verify::{BoundCore, Harnessed};
use crate::check::{CheckDetails, CheckJob, Request};
use crate::code::LinearCode;
use crate::sweep::{Coverage, JobReport, Reference, SweepOptions, Words};
use crate::{Code, Result, Session, Word};

/// The data words of a quick look, besides those that are known to fail.
const SAMPLE: Words = Words::Count(16);
/// What speaks against the side that has a textbook code, if only one has.
const HAS_A_TEXTBOOK_CODE: f32 = 7.0;
/// What speaks against a side that disagrees only with a faulty one.
const LOOKS_INNOCENT: f32 = 2.0;

/// A core that was checked, and the job that checked it.
#[derive(Clone, Debug)]
pub struct Subject {
    pub job: CheckJob,
    pub dut: Dut,
}

/// The new text of some files, by their number.
pub type Texts = Vec<(usize, String)>;

/// How far a copy is from sound. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Misfit {
    structure: usize,
    /// The bits that the encoder's code cannot protect.
    weak_bits: usize,
    wrong_outputs: u64,
    other_faults: usize,
}

/// A subject whose files are open for editing.
pub struct Workshop {
    subject: Subject,
    pub files: Vec<File>,
    tops: Vec<String>,
    variants: Variants,
    /// The tops as they are, once an edit has left one of them alone.
    unedited: Vec<Structure>,
    /// Data words that have failed.
    pub words: Vec<Word>,
}

impl Workshop {
    pub fn open(subject: Subject, words: Vec<Word>) -> Self {
        let (sources, tops) = (&subject.dut.sources, subject.dut.tops());
        let file = |listing: Listing<'_>| {
            let language = if listing.is_vhdl { Language::Vhdl } else { Language::Verilog };
            File::new(listing.path.into(), language, listing.text.into(), listing.code)
        };
        let files = sources.listings(&tops).into_iter().map(file).collect();
        let tops = tops.into_iter().map(String::from).collect();
        Self { subject, files, tops, variants: Variants::default(), unedited: Vec::new(), words }
    }

    /// The suspects of a copy. Its `texts` keep the number of every line.
    pub fn suspects(
        &mut self,
        texts: &Texts,
        leads: &[Lead],
        deadline: Instant,
        tools: &Toolchain,
    ) -> Result<Vec<Suspect>> {
        let (sources, mut sites) = (self.sources(texts)?, Sites::default());
        let locate = |src: &str| {
            let (place, _) = sources.locate(src)?;
            let file =
                self.files.iter().position(|file| file.path.display().to_string() == place.path)?;
            let column = src.split(['|', '-']).next()?.rsplit('.').next()?.parse().unwrap_or(0);
            Some(Position { file, line: place.line, column })
        };
        let tops = Vec::from_iter(self.tops.iter().map(String::as_str));
        let mut modules = self.variants.unoptimised(&sources, &tops, deadline, tools)?;
        for (written, gates) in modules.iter_mut().map(Structure::netlists_mut) {
            sites.tap(&self.files, written, gates, &locate);
        }
        let core = self.dut(&sources, &mut modules, tools).and_then(|dut| self.bind(&dut));
        let accused = core.map(|core| self.accused(&core)).unwrap_or_default();
        let units = tops.iter().flat_map(|top| sources.parts(top)).chain(tops.iter().copied());
        let units = units.map(|unit| Lead::Unit(unit.split('@').next().unwrap_or_default().into()));
        let leads: Vec<_> = leads.iter().cloned().chain(units).collect();
        Ok(suspects::rank(&self.files, &sites, &accused, &leads, deadline))
    }

    /// A quick look at each copy, in one run of yosys. It is `None` if the copy is no core.
    pub fn screen(
        &mut self,
        copies: &[(Texts, Vec<String>)],
        deadline: Instant,
        tools: &Toolchain,
    ) -> Result<Vec<Option<Misfit>>> {
        let sources =
            copies.iter().map(|(texts, _)| self.sources(texts)).collect::<Result<Vec<_>>>()?;
        let (original, tops) = (self.subject.dut.sources.clone(), self.tops.clone());
        let is_first = self.unedited.is_empty();
        let mut wanted =
            Vec::from_iter(tops.iter().filter(|_| is_first).map(|top| (&*original, top.as_str())));
        let mut counts = Vec::new();
        for (sources, (_, units)) in sources.iter().zip(copies) {
            let edited =
                tops.iter().filter(|top| units.iter().any(|unit| reaches(&original, top, unit)));
            counts.push(edited.clone().count());
            wanted.extend(edited.map(|top| (&**sources, top.as_str())));
        }
        let mut compiled = self.variants.compile(&wanted, deadline, tools)?.into_iter();
        self.unedited
            .extend(compiled.by_ref().take(if is_first { tops.len() } else { 0 }).flatten());

        let (mut modules, mut misfits) = (std::mem::take(&mut self.unedited), Vec::new());
        for (sources, count) in sources.iter().zip(counts) {
            let mut edited: Vec<_> = compiled.by_ref().take(count).flatten().collect();
            let is_due = edited.len() == count && Instant::now() < deadline && !tools.is_stopped();
            exchange(&mut modules, &mut edited);
            let dut = is_due.then(|| self.dut(sources, &mut modules, tools)).flatten();
            misfits.push(dut.and_then(|dut| self.misfit(&dut)));
            exchange(&mut modules, &mut edited);
        }
        self.unedited = modules;
        Ok(misfits)
    }

    pub fn own_misfit(&self) -> Option<Misfit> {
        self.misfit(&self.subject.dut)
    }

    /// Runs the job again on a copy, on the netlist, with a proof, and with no output file.
    pub async fn whole_check(
        &self,
        texts: &Texts,
        session: &Session,
    ) -> Result<JobReport<CheckDetails>> {
        let mut job = self.subject.job.clone();
        let Coverage { errors, seed, .. } = job.options.coverage;
        let coverage = Coverage { errors, seed, ..Coverage::default() };
        (job.request, job.quick, job.save_code, job.save_contract) =
            (self.request(texts), true, None, None);
        (job.size, job.profile) = (false, false);
        job.options = SweepOptions { coverage, ..SweepOptions::default() };
        job.testbench = None;
        job.proof_time = job.proof_time.or(Some(Duration::from_secs(60)));
        job.run(session).await
    }

    fn request(&self, texts: &Texts) -> Request {
        let mut request = self.subject.job.request.clone();
        // The others too, in case the user has saved one since, or it was a pipe.
        for (number, file) in self.files.iter().enumerate() {
            let text = texts.iter().find(|(edited, _)| *edited == number).map(|(_, text)| text);
            request.texts.insert(file.path.clone(), text.unwrap_or(&file.text).clone());
        }
        request
    }

    fn sources(&self, texts: &Texts) -> Result<Arc<Sources>> {
        Sources::read(&self.request(texts)).map(Arc::new)
    }

    fn dut(
        &self,
        sources: &Arc<Sources>,
        modules: &mut Vec<Structure>,
        toolchain: &Toolchain,
    ) -> Option<Dut> {
        let Dut { specification, contract, .. } = &self.subject.dut;
        let elaborator =
            Elaborator { sources, parameters: &sources.request().parameters, toolchain };
        let is_opened =
            contract.cores.iter().flat_map(CoreEntry::units).any(|unit| unit.inner_wires);
        let mut design = Design::of(elaborator, std::mem::take(modules), is_opened);
        let dut = Dut::of(sources, &mut design, specification);
        *modules = design.modules;
        dut.ok()
    }

    /// The one core of `dut`, unless a fault of structure hides it.
    fn bind(&self, dut: &Dut) -> Option<BoundCore> {
        let mut core = dut.only_core().ok()??.clone();
        core.halves().next()?;
        core.excuse(&self.subject.job.allowed);
        Some(core)
    }

    fn sample(&self, core: &BoundCore) -> Vec<Word> {
        let mut words = core.sample(SAMPLE);
        let known = self
            .words
            .iter()
            .filter(|word| crate::code::word::width(**word) <= core.code.data_bits());
        words.extend(known);
        words.sort();
        words.dedup();
        words
    }

    fn misfit(&self, dut: &Dut) -> Option<Misfit> {
        let mut findings = dut.findings.clone();
        dut.groups.iter().for_each(|group| findings.append(group.core.findings.clone()));
        findings.allow(&self.subject.job.allowed);
        let structure = findings.faults().count();
        if structure > 0 {
            return Some(Misfit { structure, ..Misfit::default() });
        }
        let (core, job) = (self.bind(dut)?, &self.subject.job);
        let wrong_outputs = wrong_outputs(&core.tally(&self.sample(&core)));
        let mut findings = core.statements(job.code.as_ref());
        findings.allow(&job.allowed);
        if wrong_outputs == 0 && !findings.has_fault() {
            let context = Context { sources: &dut.sources, seed: job.options.coverage.seed };
            findings = core.examine(job.code.as_ref(), context).evidence.findings;
            findings.allow(&job.allowed);
        }
        let other_faults = findings.faults().count();
        let weak_bits = match core.code.distance() {
            _ if other_faults == 0 => 0,
            0 => usize::MAX,
            _ => core.code.weak_bits().concat().len(),
        };
        Some(Misfit { structure, weak_bits, wrong_outputs, other_faults })
    }

    /// Each side is held to the code that is demanded, or else to that of the other side.
    fn accused(&self, core: &BoundCore) -> Vec<Accused> {
        let demanded =
            self.subject.job.code.as_ref().filter(|code| code.code_bits() == core.code.code_bits());
        let alone = core.decoder.as_ref().filter(|_| core.encoder.is_some());
        let alone = alone.and_then(|decoder| recognised(None, Some(&decoder.half), demanded).ok());
        let is_sound = |core: &BoundCore| {
            !core.statements(None).has_fault() && !core.tally(&self.sample(core)).has_failures()
        };
        let decoder_is_sound = alone.as_ref().is_some_and(is_sound);
        let decoders_code = alone.as_ref().map(|alone| &alone.code);
        let encoder_is_sound = core.code.distance()
            >= decoders_code.map_or(0, LinearCode::distance).clamp(3, 4)
            && core.tally(&self.sample(core)).encoder.wrong == 0
            && !core.statements(None).faults().any(|fault| fault.id == "low-distance");
        let cost = |own: &LinearCode, other: Option<&LinearCode>| {
            let is_textbook =
                |code: &LinearCode| Code::ALL.iter().any(|known| known.linear() == code);
            let rank = |code: &LinearCode| (is_textbook(code), code.offset() == 0);
            if other.is_none_or(|other| rank(own) > rank(other)) {
                HAS_A_TEXTBOOK_CODE
            } else {
                0.0
            }
        };

        let mut accused = Vec::new();
        if let Some(encoder) = &core.encoder {
            let (code, cost) = match (demanded, decoders_code) {
                (Some(code), _) => (code, 0.0),
                (_, Some(code)) if decoder_is_sound && encoder_is_sound => {
                    (code, cost(&core.code, Some(code)))
                }
                (_, Some(code)) if decoder_is_sound => (code, 0.0),
                (_, Some(code)) if !encoder_is_sound && core.code.distance() < 3 => {
                    (code, LOOKS_INNOCENT)
                }
                _ => (&core.code, 0.0),
            };
            let mut words = self.sample(core);
            words.extend(random_words(core.code.data_bits(), 200, 5));
            let vector = |&input: &Word| Vector {
                input,
                expected: vec![Some(code.encode(input))],
                has_error: false,
            };
            accused.push(accuse("encoder", encoder, words.iter().map(vector).collect(), cost));
        }
        let (held_to, cost) = match &alone {
            Some(alone) if demanded.is_some() || !encoder_is_sound => (alone, 0.0),
            Some(alone) if decoder_is_sound => (core, cost(&alone.code, Some(&core.code))),
            _ => (core, if encoder_is_sound { 0.0 } else { LOOKS_INNOCENT }),
        };
        if let Some(decoder) = &held_to.decoder {
            accused.push(accuse("decoder", decoder, self.decoder_vectors(held_to), cost));
        }
        accused
    }

    /// The syndrome of an error was learnt from the faulty core, so it is not demanded.
    fn decoder_vectors(&self, core: &BoundCore) -> Vec<Vector> {
        let syndrome = core.outputs().iter().position(|output| output.meaning == Meaning::Syndrome);
        let (words, mut vectors) = (self.sample(core), Vec::new());
        let more = random_words(core.code.data_bits(), 64, 5);
        let clean = more.iter().map(|&data| core.decoder_case(data, Word::ZERO));
        for case in core.decoder_cases(&words).into_iter().chain(clean) {
            let mut expected = case.expected.to_vec();
            if let Some(field) = syndrome.filter(|_| case.error != 0) {
                expected[field] = None;
            }
            vectors.push(Vector { input: case.inputs[0], expected, has_error: case.error != 0 });
        }
        vectors
    }
}

fn accuse(side: &'static str, half: &Harnessed, vectors: Vec<Vector>, cost: f32) -> Accused {
    Accused {
        side,
        machine: half.harness.machine.clone(),
        clocks: half.harness.clocks,
        vectors,
        cost,
    }
}

fn wrong_outputs(tally: &Tally) -> u64 {
    let outputs = tally.failing_outputs();
    let scores =
        outputs.flat_map(|scores| scores.singles.iter().chain([&scores.clean, &scores.doubles]));
    scores.chain([&tally.encoder]).map(|score| score.wrong).sum()
}

/// Whether an edit in `unit` may change `top`. One in a package may change any.
fn reaches(sources: &Sources, top: &str, unit: &str) -> bool {
    sources.module_called(unit).map_or(true, |unit| sources.uses(top, unit))
}

/// Swaps each of `edited` with its namesake among `modules`.
fn exchange(modules: &mut [Structure], edited: &mut [Structure]) {
    for new in edited {
        if let Some(old) = modules.iter_mut().find(|old| old.name == new.name) {
            std::mem::swap(old, new);
        }
    }
}
