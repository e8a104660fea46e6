//! The input and the output of a command that is a filter.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Seek};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::cli::args::files as typed;
use crate::coprocessor::Error;
use crate::coprocessor::blocking::Inline;
use crate::error::InputError;
use crate::io::output::{Kind, OutputFile, try_paths};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tokio::io::{AsyncRead, AsyncWrite};

use crate::cli::ui::problem::Problem;
use crate::cli::ui::terminal::{self, WholeLines};

#[derive(clap::Args)]
pub struct FileArgs {
    /// The file to read [default: standard input]
    #[arg(value_name = "IN")]
    input: Option<PathBuf>,

    /// The file to write, which appears only on success [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Replace OUT even if it is source code, or a file of another kind
    #[arg(long, requires = "output")]
    force: bool,
}

impl FileArgs {
    /// The output file, unless it is standard output.
    pub fn output(&self) -> Option<&Path> {
        unless_dash(&self.output)
    }
}

fn unless_dash(path: &Option<PathBuf>) -> Option<&Path> {
    path.as_deref().filter(|path| *path != Path::new("-"))
}

type Input<'a> = Box<dyn AsyncRead + Unpin + 'a>;
type Output<'a> = Box<dyn AsyncWrite + Unpin + 'a>;

pub struct Files {
    input_path: Option<PathBuf>,
    input: Input<'static>,
    /// That of the input, if it is a regular file.
    input_metadata: Option<Metadata>,
    output: Option<(PathBuf, OutputFile)>,
    /// Why the output may not replace what is there, unless it turns out to be the same.
    refusal: Option<InputError>,
}

impl Files {
    pub fn open(args: &FileArgs, kind: Kind) -> Result<Self, Problem> {
        let input_path = unless_dash(&args.input);
        let file = input_path.map_or_else(|| duplicate(io::stdin()), File::open);
        let unreadable = |cause| Problem::cannot_read(input_path.unwrap_or("-".as_ref()), cause);
        let file = file.map_err(unreadable)?;
        let metadata = file.metadata().ok();
        if metadata.as_ref().is_some_and(Metadata::is_dir) {
            let problem = unreadable(io::ErrorKind::IsADirectory.into());
            return Err(problem.advise("give one file, or pipe the directory through tar"));
        }
        let input_metadata = metadata.filter(Metadata::is_file);
        let is_typed = file.is_terminal();
        let input: Input = match input_metadata {
            Some(_) => Box::new(Inline::new(file)),
            // A pipe may block for ever, so it is read on another thread.
            None => Box::new(tokio::fs::File::from_std(file)),
        };
        let create = |path: &Path| match OutputFile::create_from(path, input_metadata.as_ref()) {
            Ok(file) => Ok((path.to_owned(), file)),
            Err(cause) => Err(Problem::cannot_create(path, cause)),
        };
        let output = args.output().map(create).transpose()?;
        let input_path = input_path.map(Into::into);
        let mut files = Self { input_path, input, input_metadata, output, refusal: None };

        if let Some(path) = args.output().filter(|_| !files.replaces_input()) {
            try_paths([&path.to_owned()], &typed::inputs(&[]))?;
            match kind.may_replace(path) {
                _ if args.force => (),
                // To decode a source file for a second time does no harm.
                Err(refusal) if kind == Kind::Data && Kind::Bytes.may_replace(path).is_err() => {
                    files.refusal = Some(refusal);
                }
                verdict => verdict.map_err(typed::unless_forced)?,
            }
        }
        // With `>>` the input would grow as fast as it is read.
        if files.output.is_none() && files.is_input(duplicate(io::stdout())) {
            let problem = Problem::input(format!("{} is also the output", files.input_name()));
            return Err(problem.advise("to replace a file, name it with -o"));
        }
        if is_typed {
            terminal::note("reading from the terminal; end with Ctrl-D, or name a file");
        }
        Ok(files)
    }

    pub fn refuse_terminal_output(&self) -> Result<(), Problem> {
        if self.output.is_none() && io::stdout().is_terminal() {
            let problem = Problem::input("codewords are binary, and the output is a terminal");
            return Err(problem.advise("name a file with -o, use a pipe, or try --word"));
        }
        Ok(())
    }

    pub fn refuse_replacing_input(&self) -> Result<(), Problem> {
        match &self.output {
            Some((path, _)) if self.replaces_input() => {
                let problem = Problem::input(format!("a salvage would replace {}", path.display()));
                Err(problem.advise("give -o another file, so that the damaged one is kept"))
            }
            _ => Ok(()),
        }
    }

    fn replaces_input(&self) -> bool {
        let is_input = |path: &Path| path.is_file() && self.is_input(File::open(path));
        self.output.as_ref().is_some_and(|(path, _)| is_input(path))
    }

    /// The bytes of input. A pipe has to be copied to a temporary file to learn that.
    pub async fn input_length(&mut self) -> Result<u64, Error> {
        if let Some(file) = &self.input_metadata {
            return Ok(file.len());
        }
        let mut copy = tempfile::tempfile().map_err(Error::Read)?;
        let copied = tokio::io::copy(&mut self.input, &mut Inline::new(&mut copy)).await;
        let length = copied.and_then(|length| copy.rewind().map(|()| length));
        self.input = Box::new(Inline::new(copy));
        length.map_err(Error::Read)
    }

    fn is_input(&self, file: io::Result<File>) -> bool {
        let pair = self.input_metadata.as_ref().zip(file.and_then(|file| file.metadata()).ok());
        pair.is_some_and(|(input, other)| identity(input) == identity(&other))
    }

    pub fn streams(&mut self) -> (Input<'_>, Output<'_>) {
        let output: Output = match &mut self.output {
            Some((_, file)) => Box::new(Inline::new(file)),
            None if io::stdout().is_terminal() => Box::new(Inline::new(WholeLines::new())),
            None => Box::new(tokio::io::stdout()),
        };
        (Box::new(&mut self.input), output)
    }

    /// Puts a named output in its place.
    pub fn commit(self) -> Result<(), Problem> {
        let Some((path, file)) = self.output else { return Ok(()) };
        if let Some(refusal) = self.refusal.filter(|_| !file.changes_nothing()) {
            return Err(typed::unless_forced(refusal));
        }
        file.commit().map_err(|cause| Problem::cannot_write(path.display(), cause))
    }

    fn input_name(&self) -> String {
        self.input_path.as_ref().map_or("standard input".into(), |path| path.display().to_string())
    }

    pub fn output_name(&self) -> String {
        self.output.as_ref().map_or("standard output".into(), |it| it.0.display().to_string())
    }

    pub fn output_is_named(&self) -> bool {
        self.output.is_some()
    }

    /// Whether a write failed only because its reader has seen enough, as `head` has.
    pub fn reader_has_left(&self, cause: &io::Error) -> bool {
        self.output.is_none() && cause.kind() == io::ErrorKind::BrokenPipe
    }

    /// `error`, with the name of the file that it is about.
    pub fn problem(&self, error: Error) -> Problem {
        let input = self.input_name();
        match error {
            Error::Read(cause) => Problem::cannot_read(input.as_ref(), cause),
            Error::Write(cause) => Problem::cannot_write(self.output_name(), cause),
            Error::NotAContainer => Problem::input(format!(
                "{input} is not a hamming-hil container"
            ))
            .advise(
                "if its header is gone, add --salvage --code NAME (secded-72-64 by default); for \
                 bare codewords, add --raw --code NAME",
            ),
            error => error.into(),
        }
    }

    pub fn progress(&self) -> Progress {
        let (bar, template) = match &self.input_metadata {
            // A bar would be drawn through the data.
            _ if self.output.is_none() && io::stdout().is_terminal() => (ProgressBar::hidden(), ""),
            Some(file) => (
                ProgressBar::new(file.len()),
                "{wide_bar} {percent:>3}%  {binary_bytes_per_sec}  {eta} left",
            ),
            None => (ProgressBar::no_length(), "{spinner} {bytes}  {binary_bytes_per_sec}"),
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        Progress(bar.with_style(style).with_finish(ProgressFinish::AndClear))
    }
}

/// A bar that draws only on a terminal, and clears itself.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn show(&self, bytes: u64) {
        // The commands of a short pipeline would only draw over each other.
        if self.0.elapsed() > Duration::from_millis(300) {
            self.0.set_position(bytes);
        }
    }
}

#[cfg(unix)]
fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

#[cfg(unix)]
fn identity(file: &Metadata) -> impl Eq + use<> {
    use std::os::unix::fs::MetadataExt;
    (file.dev(), file.ino())
}

/// The standard library gives no file index here, and these agree only for one file.
#[cfg(windows)]
fn identity(file: &Metadata) -> impl Eq + use<> {
    (file.len(), file.created().ok(), file.modified().ok())
}
