//! Streams of single words, with every output of the encoder or the decoder.

use futures::future::Either;
use futures::stream::{self, Stream, StreamExt, TryStreamExt};

use super::job::Operation;
use super::on_board::status;
use super::{Error, Result};
use crate::board::link::Batch;
use crate::board::unit::{Unit, total_bits};
use crate::code::{Decoding, NamedCode, word};
use crate::{Board, Code, Decoded, Word};

pub fn encode(
    board: Option<&mut Board>,
    code: Code,
    data: impl Stream<Item = u64>,
) -> impl Stream<Item = Result<u128>> + Unpin {
    let unit = Unit::encoder(code);
    let data = until_too_wide(data.map(u128::from), code, &unit);
    match board {
        Some(board) => Either::Left(through(board, unit, data).map_ok(|out| out[0].as_u128())),
        None => Either::Right(data.map_ok(move |data| code.encode(data as u64))),
    }
}

pub fn decode(
    board: Option<&mut Board>,
    code: Code,
    received: impl Stream<Item = u128>,
) -> impl Stream<Item = Result<Decoded>> + Unpin {
    let unit = Unit::decoder(code);
    let received = until_too_wide(received, code, &unit);
    let decoded = |outputs: Vec<Word>| Decoded {
        data: outputs[0].as_u64(),
        syndrome: outputs[1].as_u8(),
        status: status(outputs[2].as_u128()),
        corrected: outputs[3].as_u128(),
    };
    match board {
        Some(board) => Either::Left(through(board, unit, received).map_ok(decoded)),
        None => Either::Right(received.map_ok(move |received| code.decode(received))),
    }
}

/// The fields of the encoder or the decoder of any code, for each of `words`.
pub async fn wide(
    board: Option<&mut Board>,
    code: NamedCode,
    operation: Operation,
    words: &[Word],
) -> Result<Vec<Vec<Word>>> {
    let unit = &Unit::pair(code)[usize::from(operation != Operation::Encode)];
    let rows: Vec<_> = words.iter().map(|it| [it & word::ones(unit.inputs[0].bits)]).collect();
    Ok(match board {
        Some(board) => board.run(unit, &rows.iter().map(|it| &it[..]).collect::<Vec<_>>()).await?,
        None => rows.iter().map(|it| in_software(code, operation, it[0])).collect(),
    })
}

/// The fields that a board's unit would give.
fn in_software(code: NamedCode, operation: Operation, word: Word) -> Vec<Word> {
    if operation == Operation::Encode {
        return vec![code.linear().encode(word)];
    }
    let Decoding { data, syndrome, status, corrected } = code.linear().decode(word);
    vec![data, syndrome, Word::new(status as u128), corrected]
}

/// `words`, ended by an error in place of the first that does not fit the input of `unit`.
fn until_too_wide<S: Stream<Item = u128>>(
    words: S,
    code: Code,
    unit: &Unit,
) -> impl Stream<Item = Result<u128>> + Unpin + use<S> {
    let bits = total_bits(&unit.inputs);
    Box::pin(stream::try_unfold(Box::pin(words), move |mut words| async move {
        match words.next().await {
            Some(word) if word >> bits != 0 => Err(Error::TooWide { word, code, bits }),
            word => Ok(word.map(|word| (word, words))),
        }
    }))
}

/// The outputs of `unit` for each word. An error among the words comes out in its turn.
fn through(
    board: &mut Board,
    unit: Unit,
    words: impl Stream<Item = Result<u128>> + Unpin,
) -> impl Stream<Item = Result<Vec<Word>>> + Unpin {
    let access = unit.access();
    let batches = words.ready_chunks(Batch::best_length(access)).fuse();
    let state = (board.pipeline(), batches, unit, None);
    let answers = stream::try_unfold(state, move |mut state| async move {
        let (pipeline, batches, unit, refusal) = &mut state;
        let slots = loop {
            tokio::select! {
                biased;
                batch = batches.next(), if pipeline.has_room() && !batches.is_done() => {
                    let mut vectors = Vec::new();
                    for word in batch.into_iter().flatten() {
                        match word {
                            Ok(word) => unit.pack(&[word.into()], &mut vectors),
                            Err(error) => *refusal = Some(error),
                        }
                    }
                    pipeline.push(Batch { access, vectors, indivisible: false })?;
                }
                slots = pipeline.next(), if !pipeline.is_empty() => break slots?.unwrap_or_default(),
                else => return refusal.take().map_or(Ok(None), Err),
            }
        };
        let rows: Vec<_> = slots.chunks(access.slot.into()).map(|slot| unit.unpack(slot)).collect();
        Ok(Some((stream::iter(rows).map(Ok), state)))
    });
    Box::pin(answers.try_flatten())
}
