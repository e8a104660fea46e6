//! The board as an ECC coprocessor, and the same service with no board.
//!
//! A [`Coprocessor`] takes words, in batches or streams, and bytes, as a [`Job`] from any reader to
//! any writer. [`crate::coprocessor::blocking`] offers it to programs that are not async.
//!
//! ```
//! use hamming_hil::coprocessor::{Coprocessor, Job};
//! use hamming_hil::{Code, Options, Status, Target};
//!
//! # tokio::runtime::Runtime::new().unwrap().block_on(async {
//! let mut coprocessor = Coprocessor::open(&Target::Virtual, Options::default()).await?;
//!
//! let decoded = coprocessor.decode_words(Code::Hamming7_4, &[0x45]).await?[0];
//! assert_eq!((decoded.data, decoded.syndrome, decoded.status), (0xb, 5, Status::Corrected));
//!
//! let (mut stored, mut text) = (Vec::new(), Vec::new());
//! coprocessor.run(Job::encode(Code::Secded72_64), &b"keep me"[..], &mut stored).await?;
//! stored[40] ^= 0x10;
//! let summary = coprocessor.run(Job::decode(), &stored[..], &mut text).await?;
//! assert_eq!((&text[..], summary.corrected), (&b"keep me"[..], 1));
//! # Ok::<(), hamming_hil::coprocessor::Error>(()) }).unwrap();
//! ```

mod any_code;
mod blanks;
pub mod blocking;
mod burst;
mod container;
mod decoding;
mod encoding;
mod ending;
mod error;
mod job;
mod lane;
mod layout;
mod matrix;
mod noise;
mod on_board;
mod opening;
mod residue;
mod software;
mod summary;
mod transfer;
mod words;

use futures::{Stream, TryFutureExt, TryStreamExt, stream};
use tokio::io::{AsyncRead, AsyncWrite};

pub use error::{Error, Result};
pub use job::Job;
pub use noise::{Burst, Noise};
pub use summary::{Damage, Summary};

use crate::board::Boards;
use crate::code::{Decoding, NamedCode};
use crate::design::on_demand;
use crate::{Board, Code, Decoded, Options, Session, Target, Word};

/// Encodes, decodes and corrects: on a board, or in software with the same results.
///
/// Every method may be cancelled: a dropped future or stream leaves the board usable.
#[derive(Debug)]
pub struct Coprocessor {
    board: Option<Board>,
    /// Where to load the image of a code that is not built in.
    loading: Option<(Boards, Session)>,
    /// The code whose image it has loaded, unless the board has the standard one.
    loaded: Option<NamedCode>,
}

impl Coprocessor {
    /// Opens a board: the one on USB, one behind a port, or a virtual one.
    pub async fn open(target: &Target, options: Options) -> Result<Self> {
        Ok(Board::open(target, options).await?.into())
    }

    /// Uses this machine's processor, and no board.
    pub fn software() -> Self {
        Self { board: None, loading: None, loaded: None }
    }

    /// Lets it build and load an image on the first of `boards`, for a code that is not built in.
    pub fn loading_on(self, boards: Boards, session: Session) -> Self {
        Self { loading: Some((boards, session)), ..self }
    }

    async fn board_for(&mut self, code: NamedCode) -> Result<Option<&mut Board>> {
        let wanted = Some(code).filter(|code| code.built_in().is_none());
        let has_image = self.board.is_some() && self.loaded == wanted;
        if !has_image && (self.board.is_some() || self.loading.is_some()) {
            let (boards, session) = self.loading.as_ref().ok_or(Error::NoImage(code))?;
            // A serial port can be open only once.
            self.board = None;
            let opened = match wanted {
                Some(code) => on_demand::open(code, boards, session).await?,
                None => on_demand::restore(boards, session).await?,
            };
            (self.board, self.loaded) = (opened.into_iter().next(), wanted);
        }
        match (&mut self.board, &self.loading) {
            (None, Some(_)) => Err(Error::NoImage(code)),
            (board, _) => Ok(board.as_mut()),
        }
    }

    /// The codeword of each data word, in any code. Bits beyond *k* are ignored.
    pub async fn encode_wide(&mut self, code: NamedCode, data: &[Word]) -> Result<Vec<Word>> {
        let outputs =
            words::wide(self.board_for(code).await?, code, job::Operation::Encode, data).await?;
        Ok(outputs.concat())
    }

    /// What the decoder of any code makes of each received word. Bits beyond *n* are ignored.
    pub async fn decode_wide(
        &mut self,
        code: NamedCode,
        received: &[Word],
    ) -> Result<Vec<Decoding>> {
        let outputs =
            words::wide(self.board_for(code).await?, code, job::Operation::Decode, received)
                .await?;
        let decoding = |it: Vec<Word>| Decoding {
            data: it[0],
            syndrome: it[1],
            status: on_board::status(it[2].as_u128()),
            corrected: it[3],
        };
        Ok(outputs.into_iter().map(decoding).collect())
    }

    /// The board that does the work, unless software does.
    pub fn board(&self) -> Option<&Board> {
        self.board.as_ref()
    }

    /// Gives the board back, for other work.
    pub fn into_board(self) -> Option<Board> {
        self.board
    }

    /// The codeword of each data word. A word that is too wide is an error.
    pub async fn encode_words(&mut self, code: Code, data: &[u64]) -> Result<Vec<u128>> {
        self.encode_stream(code, stream::iter(data.iter().copied())).try_collect().await
    }

    /// What the decoder makes of each received word. A word that is too wide is an error; an
    /// uncorrectable one is a result, with that [`Status`](crate::Status).
    pub async fn decode_words(&mut self, code: Code, received: &[u128]) -> Result<Vec<Decoded>> {
        self.decode_stream(code, stream::iter(received.iter().copied())).try_collect().await
    }

    /// As [`Self::encode_words`], for words that come over time. An error ends the stream.
    pub fn encode_stream(
        &mut self,
        code: Code,
        data: impl Stream<Item = u64>,
    ) -> impl Stream<Item = Result<u128>> + Unpin {
        let words =
            self.board_for(code.into()).map_ok(move |board| words::encode(board, code, data));
        Box::pin(words).try_flatten_stream()
    }

    /// As [`Self::decode_words`], for words that come over time. An error ends the stream.
    pub fn decode_stream(
        &mut self,
        code: Code,
        received: impl Stream<Item = u128>,
    ) -> impl Stream<Item = Result<Decoded>> + Unpin {
        let words =
            self.board_for(code.into()).map_ok(move |board| words::decode(board, code, received));
        Box::pin(words).try_flatten_stream()
    }

    /// Does `job` from `input` to `output`, in constant memory, and flushes `output`.
    ///
    /// Damage beyond repair is [`Error::Damaged`]. A wrong correction shows only in the checksum,
    /// after the data has been written, so trust the output only once this has returned `Ok`.
    /// An [`OutputFile`](crate::io::output::OutputFile) is made for that.
    pub async fn run(
        &mut self,
        job: Job,
        input: impl AsyncRead + Unpin,
        output: impl AsyncWrite + Unpin,
    ) -> Result<Summary> {
        self.run_observed(job, input, output, |_| ()).await
    }

    /// As [`Self::run`], and shows `observer` the counts so far after each block of words.
    pub async fn run_observed(
        &mut self,
        job: Job,
        input: impl AsyncRead + Unpin,
        output: impl AsyncWrite + Unpin,
        observer: impl FnMut(&Summary),
    ) -> Result<Summary> {
        transfer::run(self, job, input, output, observer).await
    }
}

impl From<Board> for Coprocessor {
    fn from(board: Board) -> Self {
        Self { board: Some(board), ..Self::software() }
    }
}
