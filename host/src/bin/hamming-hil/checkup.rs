//! What `doctor` looks at, each finding with its remedy.

use hamming_hil::discovery::{self, UsbBoard};
use hamming_hil::gateware::{Prebuilt, Toolchain};
use hamming_hil::protocol::{Identity, unit};
use hamming_hil::{Board, Error, LinkError, Options, Target, loader};

use crate::advice;
use crate::problem::Problem;

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Health {
    Ok,
    /// A sweep works, but some other command will not.
    Warning,
    Problem,
}

#[derive(serde::Serialize)]
pub struct Finding {
    pub subject: String,
    pub health: Health,
    pub fact: String,
    pub remedy: Option<String>,
}

impl Finding {
    fn ok(subject: &str, fact: impl ToString) -> Self {
        Self { subject: subject.into(), health: Health::Ok, fact: fact.to_string(), remedy: None }
    }

    fn problem(subject: &str, problem: impl Into<Problem>) -> Self {
        let Problem { message, advice, .. } = problem.into();
        Self { health: Health::Problem, remedy: advice, ..Self::ok(subject, message) }
    }

    fn warn(self, remedy: &str) -> Self {
        Self { health: Health::Warning, remedy: Some(remedy.into()), ..self }
    }
}

pub fn loader() -> Finding {
    const SUBJECT: &str = "openFPGALoader";
    match loader::version() {
        Ok(version) if loader::writes_flash_reliably(&version) => Finding::ok(SUBJECT, version),
        Ok(version) => {
            Finding::ok(SUBJECT, version).warn("for `program --flash`, get 0.12 or later")
        }
        Err(error) => {
            Finding { health: Health::Warning, ..Finding::problem(SUBJECT, Error::from(error)) }
        }
    }
}

pub fn toolchain() -> Finding {
    let toolchain = Toolchain::for_user();
    let place = toolchain.directory().display();
    if toolchain.is_installed() {
        return Finding::ok("toolchain", format!("installed in {place}"));
    }
    match Toolchain::can_install() {
        Ok(()) => Finding::ok("toolchain", format!("will install itself in {place} when needed")),
        Err(error) => Finding::ok("toolchain", error)
            .warn("only build, check, prove and --on-chip need it; mend this before you use them"),
    }
}

/// The one board behind `target`, or every board on USB if it names none.
pub async fn boards(target: Target, options: Options) -> Result<Vec<Finding>, Problem> {
    let attached = discovery::attached_boards();
    let (mut findings, mut targets) = (Vec::new(), Vec::new());
    match &target {
        Target::Attached if attached.is_empty() => {
            findings.push(Finding::problem("USB", Error::from(LinkError::NoBoard)));
        }
        Target::Attached => {
            findings.extend(attached.iter().map(jtag));
            targets.extend(attached.iter().map(|board| Target::Serial(board.uart.clone())));
        }
        Target::Serial(path) => {
            let named = attached.iter().find(|board| discovery::same_port(&board.uart, path));
            findings.extend(named.map(jtag));
            targets.push(target);
        }
        _ => targets.push(target),
    }
    for target in targets {
        findings.push(match Board::open(&target, options).await {
            Ok(board) => running(&target.to_string(), &board),
            Err(error @ Error::Input(_)) => return Err(error.into()),
            Err(error) => Finding::problem(&target.to_string(), Problem::at(&target, error)),
        });
    }
    Ok(findings)
}

fn jtag(board: &UsbBoard) -> Finding {
    let subject = format!("board on {board}");
    match board.jtag_access() {
        None => Finding::ok(&subject, "attached; only `program` can test its JTAG side here"),
        Some(Ok(())) => Finding::ok(&subject, "attached, and you may program it"),
        Some(Err(cause)) => Finding {
            health: Health::Problem,
            remedy: Some(advice::ACCESS.into()),
            ..Finding::ok(&subject, format!("cannot open its JTAG side: {cause}"))
        },
    }
}

fn running(subject: &str, board: &Board) -> Finding {
    let identity @ Identity { build_id, .. } = board.identity();
    let image = match Prebuilt::ALL.iter().find(|it| it.design().build_id() == build_id) {
        Some(prebuilt) => format!("this version's {} image", prebuilt.name()),
        None => "another build of the standard units".into(),
    };
    let fact = |image: &str| format!("runs {image} (build {build_id}) at {} baud", board.baud());
    if !identity.has(unit::encoder(0)) {
        Finding::ok(subject, fact("an image around one core"))
            .warn("before a plain sweep, load the standard image with `hamming-hil program`")
    } else if board.fell_back() {
        Finding::ok(subject, fact(&image))
            .warn("the usual rate gets no answer; give --baud 115200 to skip the wait for it")
    } else {
        Finding::ok(subject, fact(&image))
    }
}
