//! Hundreds of virtual boards on each core, for work that is large enough to share.

use std::num::{NonZeroU32, NonZeroUsize};
use std::sync::{Arc, Mutex};
use std::thread;

use futures::channel::oneshot;
use futures::future::{JoinAll, join_all};
use hamming_hil_gateware::{Image, Instructions, VirtualRack};
use hamming_hil_protocol::{Access, PAD, Reply, Request, Status};

use super::LinkStats;
use super::greeting::LEAD_IN;
use crate::threads::{cores, lock};

/// One rack for each thread. A rack is powered up when it first gets work.
pub(crate) struct Racks {
    image: Arc<Image>,
    baud: NonZeroU32,
    racks: Vec<Arc<Mutex<Option<VirtualRack>>>>,
    next_sequence: u32,
}

/// What the boards of one rack will have sent.
type Heard = oneshot::Receiver<Option<Vec<Vec<u8>>>>;

/// Requests that racks are working on.
pub(crate) struct Exchange {
    sequence: u32,
    lengths: Vec<usize>,
    heard: JoinAll<Heard>,
}

impl Exchange {
    /// Each board's outputs, or `None` unless all are intact. Dropping the future loses nothing.
    pub async fn outputs(&mut self, stats: &mut LinkStats) -> Option<Vec<Vec<u8>>> {
        let mut outputs = Vec::new();
        for heard in (&mut self.heard).await {
            for wire in heard.ok()?? {
                stats.bytes_received += wire.len() as u64;
                let (reply, _) = Reply::find(&wire, |it| it == self.sequence)?;
                outputs.push((reply.status == Status::Intact).then(|| reply.outputs.to_vec())?);
            }
        }
        outputs.iter().map(Vec::len).eq(self.lengths.iter().copied()).then_some(outputs)
    }
}

impl Racks {
    pub fn new(image: Image, baud: NonZeroU32, threads: Option<NonZeroUsize>) -> Self {
        let threads = threads.map_or(cores(), |most| most.min(cores()));
        let racks = (0..threads.get()).map(|_| Arc::default()).collect();
        Self { image: image.into(), baud, racks, next_sequence: 0 }
    }

    pub fn boards(&self) -> usize {
        self.racks.len() * VirtualRack::BOARDS
    }

    /// Sends request *i* to board *i*.
    pub fn send(&mut self, requests: &[(Access, &[u8])], stats: &mut LinkStats) -> Exchange {
        let sequence = self.next_sequence;
        self.next_sequence = sequence.wrapping_add(1);
        let encode = |&(access, vectors): &(Access, &[u8])| {
            let mut wire = Vec::new();
            Request { sequence, access, vectors }.encode(&mut wire);
            stats.bytes_sent += wire.len() as u64;
            wire
        };
        let wires: Vec<_> = requests.iter().map(encode).collect();
        let shares = wires.chunks(VirtualRack::BOARDS).enumerate();
        let heard = join_all(shares.map(|(rack, wires)| self.start(rack, wires.into())));
        Exchange { sequence, lengths: requests.iter().map(|it| it.1.len()).collect(), heard }
    }

    /// On a thread of its own, which a run that is stopped need not wait for.
    fn start(&self, rack: usize, wires: Vec<Vec<u8>>) -> Heard {
        let (rack, image, baud) = (self.racks[rack].clone(), self.image.clone(), self.baud);
        let (done, heard) = oneshot::channel();
        // If there is no thread to be had, `done` is dropped and the exchange fails.
        let _ = thread::Builder::new().spawn(move || {
            let mut rack = lock(&rack);
            if rack.is_none() {
                *rack = power_up(&image, baud);
            }
            done.send(rack.as_mut().map(|rack| rack.exchange(&wires)))
        });
        heard
    }
}

fn power_up(image: &Image, baud: NonZeroU32) -> Option<VirtualRack> {
    let mut rack = VirtualRack::new(image, baud, Instructions::best()).ok()?;
    rack.exchange(&[[PAD; LEAD_IN]; VirtualRack::BOARDS]);
    Some(rack)
}

#[cfg(test)]
mod tests {
    use futures::executor::block_on;
    use hamming_hil_gateware::Prebuilt;

    use super::*;
    use crate::sweep::Reference;
    use crate::{Code, Word};

    #[test]
    fn each_board_answers_its_own_request_at_any_rate() {
        let (code, image) = (Code::Secded22_16, Prebuilt::Bridge.image().unwrap());
        let (unit, stats) = (code.encoder(), &mut LinkStats::default());
        // Requests of different lengths, so that some lines are idle while others are not.
        let words =
            |board: usize| (0..=board % 3).map(move |it| Word::from((board * 7 + it) as u32));
        for baud in [3_000_000, 921_600] {
            let mut racks = Racks::new(image.clone(), baud.try_into().unwrap(), 2.try_into().ok());
            let mut vectors = vec![Vec::new(); racks.boards()];
            for (board, vectors) in vectors.iter_mut().enumerate() {
                words(board).for_each(|word| unit.pack(&[word], vectors));
            }
            let requests: Vec<_> = vectors.iter().map(|it| (unit.access(), &it[..])).collect();
            let outputs = block_on(racks.send(&requests, stats).outputs(stats)).unwrap();
            for (board, outputs) in outputs.iter().enumerate() {
                let got = outputs.chunks(unit.access().slot.into()).map(|it| unit.unpack(it)[0]);
                assert!(got.eq(words(board).map(|word| code.codeword(word))), "{baud} {board}");
            }
        }
    }
}
