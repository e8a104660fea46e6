//! `check` as separate steps, which [`CheckJob`](crate::check::CheckJob) now takes in one call.
#![allow(missing_docs, reason = "the docs hide these")]

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use hamming_hil_gateware::Toolchain;

use super::untyped::untyped;
use crate::board::unit::Unit;
use crate::check::dut::{Dut, Specification};
use crate::check::verify::BoundCore;
use crate::check::{ModuleRoles, Proof, Request, Tally, findings};
pub use crate::code::LinearCode;
use crate::design::Core;
use crate::sweep::{Checked, Coverage, Outcome, Reference, Role, Suite};
use crate::{Board, Code, Error, Result, Word};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    pub faults: Vec<String>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Subject {
    dut: Dut,
    inferred: Arc<BoundCore>,
    roles: [ModuleRoles; 2],
    core: Core,
    findings: Findings,
    files: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
pub struct Learnt {
    inferred: Arc<BoundCore>,
    findings: Findings,
}

fn sentences(findings: &findings::Findings) -> Findings {
    let (faults, notes) = findings.sentences();
    Findings { faults, notes }
}

#[doc(hidden)]
impl Request {
    pub fn adapter(&self, toolchain: &Toolchain) -> Result<String> {
        self.template(toolchain).map_err(untyped)
    }
}

impl Subject {
    pub fn read(request: &Request, toolchain: &Toolchain) -> Result<Self> {
        let dut = Dut::read(request, &Specification::default(), toolchain).map_err(untyped)?;
        let (core, mut findings) = dut.examined().map_err(untyped)?;
        let Some(core) = core.or(dut.groups.first().map(|group| &group.core)) else {
            return Err(Error::Input(findings.sentences().0.join("\n")));
        };
        let Some((encoder, decoder)) = core.entry.encoder.as_ref().zip(core.entry.decoder.as_ref())
        else {
            return Err(Error::Input("there is only one half; `CheckJob` can test that".into()));
        };
        let roles = [
            ModuleRoles::of(encoder, core.encoder.as_ref()),
            ModuleRoles::of(decoder, core.decoder.as_ref()),
        ];
        // Those are for `learn` to give.
        let later = core.judge_contract(None).list;
        findings.list.retain(|finding| !later.contains(finding));
        let inferred = Arc::new(core.clone());
        let (core, findings, files) = (inferred.core(), sentences(&findings), dut.files());
        Ok(Self { dut, inferred, roles, core, findings, files })
    }

    pub fn name(&self) -> String {
        self.dut.name()
    }

    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    pub fn findings(&self) -> &Findings {
        &self.findings
    }

    pub fn core(&self) -> &Core {
        &self.core
    }

    pub fn roles(&self) -> [ModuleRoles; 2] {
        self.roles.clone()
    }

    pub async fn learn(&self, _: &mut Board, demanded: Option<Code>) -> Result<Learnt> {
        let findings = self.inferred.judge_contract(demanded.map(LinearCode::of).as_ref());
        Ok(Learnt { findings: sentences(&findings), inferred: self.inferred.clone() })
    }

    pub async fn diagnose(
        &self,
        _: &mut Board,
        learnt: &Learnt,
        tally: &Tally,
    ) -> Result<Findings> {
        let parts = [
            self.findings.clone(),
            learnt.findings.clone(),
            sentences(&learnt.inferred.diagnose(tally)),
        ];
        let faults = parts.iter().flat_map(|it| it.faults.clone()).collect();
        Ok(Findings { faults, notes: parts.into_iter().flat_map(|it| it.notes).collect() })
    }

    pub fn prove(&self, learnt: &Learnt, limit: Duration, toolchain: &Toolchain) -> Result<Proof> {
        learnt.inferred.prove(limit, toolchain)
    }
}

impl Learnt {
    pub fn code(&self) -> &LinearCode {
        &self.inferred.code
    }

    pub fn findings(&self) -> &Findings {
        &self.findings
    }

    pub fn judges_doubles(&self) -> bool {
        self.inferred.judges_doubles()
    }

    pub fn suite(&self, name: &str, coverage: &Coverage) -> Result<Suite> {
        self.inferred.suite(name, coverage).map_err(untyped)
    }

    pub async fn replay(
        &self,
        board: &mut Board,
        (data, error): (Word, Word),
        outcome: &mut Outcome,
        tally: &mut Tally,
    ) -> Result<()> {
        let cases = [
            (Role::Encode, self.encoder(), self.encoder_case(data)),
            (Role::Decode, self.decoder(), self.decoder_case(data, error)),
        ];
        for (role, unit, case) in &cases {
            for got in &board.run(unit, &[&case.inputs]).await? {
                outcome.record(*role, Checked { unit, case, got });
                tally.record(Checked { unit, case, got });
            }
        }
        Ok(())
    }
}

impl Reference for Learnt {
    fn encoder(&self) -> Unit {
        self.inferred.encoder()
    }

    fn decoder(&self) -> Unit {
        self.inferred.decoder()
    }

    fn codeword(&self, data: Word) -> Word {
        self.inferred.codeword(data)
    }

    fn decoded(&self, data: Word, error: Word) -> Vec<Option<Word>> {
        self.inferred.decoded(data, error)
    }
}
