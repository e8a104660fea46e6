//! What `encode`, `decode`, `correct` and `noise` share.

pub mod files;
pub mod summary;
pub mod words;

use crate::Code;
use crate::code::NamedCode;
use crate::coprocessor::{Coprocessor, Damage, Error, Job, Summary};
use crate::io::output::Kind;

use self::files::{FileArgs, Files};
use crate::cli::args::target::TargetArgs;
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::signals::until_interrupted;
use crate::cli::ui::terminal::Format;

pub const DEFAULT_CODE: Code = Code::Secded72_64;

#[derive(clap::Args)]
pub struct CodingArgs {
    #[command(flatten)]
    pub files: FileArgs,

    /// The code [default: secded-72-64, or the one that a container names]
    #[arg(long, value_name = "CODE")]
    pub code: Option<NamedCode>,

    /// Only codewords, each in whole bytes, with no container and so no checksum
    #[arg(long)]
    pub raw: bool,

    /// A word (0010, 0b10, 0x2, 4'h2 or 2) in place of a file; may be repeated
    #[arg(long = "word", value_name = "W", num_args = 1.., conflicts_with_all = ["input", "output", "raw"])]
    pub words: Vec<String>,

    /// The form of the words, or of the counts
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,

    /// Use this machine's processor and no board; the bytes are the same
    #[arg(long, conflicts_with_all = ["is_virtual", "ports", "record"])]
    software: bool,

    #[command(flatten)]
    target: TargetArgs,
}

/// The arguments of the two commands that read codewords.
#[derive(clap::Args)]
pub struct RepairArgs {
    /// After damage beyond repair, still write all that can be read; the exit status stays 1
    #[arg(long, conflicts_with = "words")]
    salvage: bool,

    #[command(flatten)]
    pub coding: CodingArgs,
}

/// Which command runs a job.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Encode,
    Decode,
    Correct,
}

impl RepairArgs {
    /// Runs `in_container`, or else the job that `raw` makes.
    pub async fn run(
        self,
        verb: Verb,
        in_container: Job,
        raw: fn(Code) -> Job,
    ) -> Result<Verdict, Problem> {
        let Self { salvage, coding } = self;
        if !coding.words.is_empty() {
            return words::decode(&coding).await;
        }
        let job = match coding.code {
            _ if coding.raw => raw(DEFAULT_CODE).in_code(coding.code()),
            Some(code) => in_container.in_code(code),
            None => in_container,
        };
        coding.transfer(verb, if salvage { job.salvage() } else { job }, salvage).await
    }
}

impl CodingArgs {
    pub fn code(&self) -> NamedCode {
        self.code.unwrap_or(DEFAULT_CODE.into())
    }

    async fn open(&self) -> Result<Coprocessor, Problem> {
        if self.software {
            return Ok(Coprocessor::software());
        }
        let board = self.target.open().await.map_err(|mut problem| {
            if let Some(advice) = &mut problem.advice {
                advice.push_str("; --software gives the same result with no board");
            }
            problem
        });
        Ok(Coprocessor::from(board?)
            .loading_on(self.target.boards()?, crate::cli::ui::progress::session()))
    }

    pub fn prints_data(&self) -> bool {
        self.words.is_empty() && self.files.output().is_none()
    }

    /// Runs `job` on the files, and reports its counts and any damage.
    pub async fn transfer(&self, verb: Verb, job: Job, salvage: bool) -> Result<Verdict, Problem> {
        let kind = match verb {
            Verb::Decode => Kind::Data,
            _ if self.raw => Kind::Bytes,
            _ => Kind::Container,
        };
        let mut files = Files::open(&self.files, kind)?;
        if verb != Verb::Decode {
            files.refuse_terminal_output()?;
        }
        if salvage {
            files.refuse_replacing_input()?;
        }
        let (progress, mut so_far) = (files.progress(), Summary::default());
        let (coprocessor, result) = until_interrupted(async {
            let mut coprocessor = self.open().await?;
            let observer = |summary: &Summary| {
                progress.show(summary.bytes_read);
                so_far.clone_from(summary);
            };
            let (input, output) = files.streams();
            let result = coprocessor.run_observed(job, input, output, observer).await;
            Ok::<_, Problem>((coprocessor, result))
        })
        .await?;
        drop(progress);

        let summary = match result {
            Ok(summary) => summary,
            Err(Error::Damaged(summary)) => *summary,
            Err(Error::Write(cause)) if files.reader_has_left(&cause) => match so_far.is_sound() {
                true => return Ok(Verdict::Passed),
                false => so_far,
            },
            Err(error) => return Err(files.problem(error)),
        };
        let is_sound = summary.is_sound();
        // With no code nothing was read, and nothing must replace an existing file.
        let is_salvaged = salvage && summary.bytes_written > 0;
        let advice = advice(&summary, is_salvaged, &files);
        if is_sound || is_salvaged {
            files.commit()?;
        }
        summary::show(self, verb, &summary, &coprocessor)?;
        if !is_sound {
            summary::show_damage(&summary, &advice);
        }
        Ok(Verdict::of(is_sound))
    }
}

fn advice(summary: &Summary, is_salvaged: bool, files: &Files) -> String {
    let output = files.output_name();
    let state = match files.output_is_named() {
        true => format!("{output} was not written"),
        false => "do not trust the output".into(),
    };
    match (&summary.damage[..], summary.named_code) {
        _ if is_salvaged && summary.uncorrectable > 0 => {
            format!(
                "all that could be read went to {output}, damage included; words near those listed may be wrong too"
            )
        }
        _ if is_salvaged => format!("all that could be read went to {output}, damage included"),
        ([Damage::Header], None) => format!("{state}; --salvage --code NAME reads on without it"),
        _ if summary.words() == 0 => format!("{state}; there is no data to salvage"),
        _ => format!("{state}; --salvage writes all that can be read"),
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        match error {
            Error::Board(error) => error.into(),
            Error::Unsupported { .. } => Self::input(error).advise("use a later hamming-hil"),
            Error::WrongCode { .. } | Error::OtherCode { .. } => {
                Self::input(error).advise("leave --code out")
            }
            Error::TooWide { .. } | Error::NotAContainer => Self::input(error),
            _ => Self::system(error),
        }
    }
}
