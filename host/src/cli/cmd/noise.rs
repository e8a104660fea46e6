use crate::coprocessor::{Burst, Error, Noise};
use crate::io::output::Kind;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::cli::cmd::coding::files::{FileArgs, Files};
use crate::cli::ui::problem::{Problem, Verdict};
use crate::cli::ui::signals::until_interrupted;
use crate::cli::ui::terminal::{self, counted};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    files: FileArgs,

    /// The probability that each bit is flipped, from 0 to 1, such as 0.001 or 1e-6
    #[arg(
        long,
        value_name = "P",
        allow_negative_numbers = true,
        required_unless_present = "burst"
    )]
    rate: Option<f64>,

    /// Invert one run of this many bytes
    #[arg(long, value_name = "BYTES", value_parser = clap::value_parser!(u64).range(1..))]
    burst: Option<u64>,

    /// The byte at which that run starts, from 0 [default: anywhere]
    #[arg(long, value_name = "OFFSET", requires = "burst")]
    at: Option<u64>,

    /// Chooses the bits, and the place of a burst [default: a new one each time, which is printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Args {
    pub async fn run(self) -> Result<Verdict, Problem> {
        // With a fixed default, a second pass would undo the first.
        let seed = self.seed.unwrap_or_else(|| fastrand::u32(..).into());
        let noise = Noise::new(self.rate.unwrap_or(0.0), seed)?;
        let mut files = Files::open(&self.files, Kind::Bytes)?;
        let damage = async {
            let burst = match (self.burst, self.at) {
                (Some(bytes), None) => Burst::within(files.input_length().await?, bytes, seed),
                (bytes, offset) => Burst::at(offset.unwrap_or(0), bytes.unwrap_or(0)),
            };
            Ok((burst.offset(), copy(&mut files, noise, burst).await?))
        };
        match until_interrupted(async { Ok::<_, Problem>(damage.await) }).await? {
            Ok((offset, (_, bytes))) if self.at.is_some() && offset >= bytes => {
                let problem =
                    Problem::input(format!("the input has only {}", counted(bytes, "byte")));
                Err(problem.advise("give --at a smaller offset"))
            }
            Ok((offset, (flipped, bytes))) => {
                files.commit()?;
                let (flipped, bytes) = (counted(flipped, "bit"), counted(bytes, "byte"));
                let burst = self
                    .burst
                    .map_or(String::new(), |_| format!(", with a burst at byte {offset}"));
                terminal::note(format!("flipped {flipped} in {bytes}{burst}, seed {seed}"));
                Ok(Verdict::Passed)
            }
            Err(Error::Write(cause)) if files.reader_has_left(&cause) => Ok(Verdict::Passed),
            Err(error) => Err(files.problem(error)),
        }
    }
}

/// Returns the number of bits that were flipped, and of bytes that were copied.
async fn copy(files: &mut Files, mut noise: Noise, mut burst: Burst) -> Result<(u64, u64), Error> {
    let progress = files.progress();
    let (mut input, mut output) = files.streams();
    let (mut buffer, mut flipped, mut bytes) = (vec![0; 128 * 1024], 0, 0);
    while let length @ 1.. = input.read(&mut buffer).await.map_err(Error::Read)? {
        flipped += noise.apply(&mut buffer[..length]) + burst.apply(&mut buffer[..length]);
        output.write_all(&buffer[..length]).await.map_err(Error::Write)?;
        output.flush().await.map_err(Error::Write)?;
        bytes += length as u64;
        progress.show(bytes);
        // Between two files nothing waits, and Ctrl-C needs its turn.
        tokio::task::yield_now().await;
    }
    Ok((flipped, bytes))
}
