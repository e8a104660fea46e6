//! A user's files, as `check` binds, judges and diagnoses them. All use of `check` is here.

use std::path::PathBuf;
use std::sync::Arc;

use super::block::Block;
pub use crate::check::Request;
use crate::check::Tally;
use crate::check::dut::{Dut, Specification};
use crate::check::findings::Findings;
use crate::check::verify::BoundCore;
use crate::error::DutError;
use crate::sweep::{Checked, Coverage, Errors, Finding, Suite};
use crate::{Result, Session};

pub struct UserCore {
    pub name: String,
    pub files: Vec<PathBuf>,
    findings: Findings,
    /// `None` if a latch, a loop or the like leaves it with no one behaviour to lay out.
    inferred: Option<(Arc<BoundCore>, Tally)>,
}

impl UserCore {
    pub async fn read(request: &Request, session: &Session) -> Result<Self> {
        let request = request.clone();
        let read = move |tools: &_| {
            let dut = Dut::read(&request, &Specification::default(), tools)?;
            let (core, findings) = dut.examined()?;
            let inferred = core.map(|core| (Arc::new(core.clone()), Tally::new(&core.core())));
            Ok(Self { name: dut.name(), files: dut.files(), findings, inferred })
        };
        session.blocking(read).await
    }

    pub fn is_malformed(&self) -> bool {
        self.inferred.is_none()
    }

    pub fn blocks(&self) -> Vec<Block> {
        let Some((inferred, _)) = &self.inferred else { return Vec::new() };
        let names = [&inferred.encoder, &inferred.decoder]
            .map(|it| it.as_ref().map(|it| it.half.name.clone()));
        let blocks = Block::pair(&inferred.core(), names.clone().map(Option::unwrap_or_default));
        blocks.into_iter().zip(names).filter_map(|(block, name)| name.map(|_| block)).collect()
    }

    pub fn suite(&self, coverage: &Coverage) -> Result<Suite> {
        let (inferred, _) = self.inferred.as_ref().ok_or(DutError::NoModule)?;
        if coverage.errors == Errors::Two && !inferred.judges_doubles() {
            return Err(DutError::DoublesUndefined.into());
        }
        inferred.suite(&self.name, coverage)
    }

    pub fn record(&mut self, checked: Checked<'_>) {
        self.inferred.iter_mut().for_each(|(_, tally)| tally.record(checked));
    }

    /// What its source shows, and the causes of the failures that were recorded.
    pub fn findings(&self) -> Vec<Finding> {
        let mut findings = self.findings.clone();
        self.inferred
            .iter()
            .for_each(|(inferred, tally)| findings.append(inferred.diagnose(tally)));
        findings.list
    }
}
