//! Words that lie one after another: data packed bit by bit, and each codeword in whole bytes.

use crate::byte_map::{Affine, ByteMap};
use crate::{Ones, flip, to_bytes};

/// Syndromes are tested for zero this many at a time.
const SCANNED_WORDS: usize = 64;

/// A code that corrects one error.
pub struct Matrices {
    /// The codeword of zero.
    pub offset: Ones,
    /// For each data bit, the codeword bits that it flips.
    pub generator: Vec<Ones>,
    /// For each codeword bit, the syndrome bits that it flips.
    pub syndromes: Vec<Ones>,
    /// For each codeword bit, the data bits that it flips.
    pub extraction: Vec<Ones>,
}

impl Matrices {
    /// The bits from one codeword to the next.
    fn stride(&self) -> usize {
        self.syndromes.len().next_multiple_of(8)
    }

    /// The fewest words whose data fills whole bytes.
    fn words_in_group(&self) -> usize {
        8 >> self.generator.len().trailing_zeros().min(3)
    }

    /// The map of `words` codewords by `columns`, once their offset is off. Spare bits are ignored.
    fn of_received(&self, columns: &[Ones], output_bits: usize, words: usize) -> ByteMap {
        let constant: Ones = self.offset.iter().flat_map(|&bit| columns[bit].clone()).collect();
        let mut columns = columns.to_vec();
        columns.resize(self.stride(), Ones::new());
        ByteMap::new(&Affine::tiled(&columns, &constant, output_bits, words))
    }
}

/// The words of a block that were not clean.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Verdicts {
    /// How many had one bit put right.
    pub corrected: u64,
    /// The indices of the others, in order.
    pub uncorrectable: Vec<usize>,
}

/// Turns data into codewords.
pub struct WordEncoder(ByteMap);

impl WordEncoder {
    /// An encoder for `code`.
    pub fn new(code: &Matrices) -> Self {
        let group =
            Affine::tiled(&code.generator, &code.offset, code.stride(), code.words_in_group());
        Self(ByteMap::new(&group))
    }

    /// Replaces `codewords` with those of `data`, which is whole groups.
    pub fn encode(&self, data: &[u8], codewords: &mut Vec<u8>) {
        self.0.apply(data, codewords);
    }
}

/// Turns received words into data, and into codewords.
pub struct WordDecoder {
    data_bits: usize,
    code_bits: usize,
    syndrome_bytes: usize,
    to_data: ByteMap,
    to_syndromes: ByteMap,
    /// By the first byte of their syndrome.
    repairs: Vec<Vec<Repair>>,
    syndromes: Vec<u8>,
}

/// What to do about an error in one bit.
#[derive(Clone)]
struct Repair {
    syndrome: Vec<u8>,
    code_bit: usize,
    /// The first data bit to flip, and 1 if there is one. So the usual codes need no branch.
    data_bit: usize,
    is_in_data: u8,
    more_data_bits: Ones,
}

impl WordDecoder {
    /// A decoder for `code`.
    pub fn new(code: &Matrices) -> Self {
        let (data_bits, code_bits) = (code.generator.len(), code.syndromes.len());
        let syndrome_bytes = (code_bits - data_bits).div_ceil(8);
        let mut repairs = vec![Vec::new(); 256];
        for (code_bit, ones) in code.syndromes.iter().enumerate() {
            let (syndrome, mut more_data_bits) =
                (to_bytes(ones, syndrome_bytes), code.extraction[code_bit].clone());
            let first = more_data_bits.pop();
            let (data_bit, is_in_data) = (first.unwrap_or(0), first.is_some().into());
            repairs[usize::from(syndrome[0])].push(Repair {
                syndrome,
                code_bit,
                data_bit,
                is_in_data,
                more_data_bits,
            });
        }
        Self {
            data_bits,
            code_bits,
            syndrome_bytes,
            to_data: code.of_received(&code.extraction, data_bits, code.words_in_group()),
            to_syndromes: code.of_received(&code.syndromes, 8 * syndrome_bytes, 1),
            repairs,
            syndromes: Vec::new(),
        }
    }

    /// Replaces `data`, and any `codewords`, with the corrected form of `received`, which is whole
    /// groups. An uncorrectable word stays as it came.
    pub fn decode(
        &mut self,
        received: &[u8],
        data: &mut Vec<u8>,
        mut codewords: Option<&mut Vec<u8>>,
    ) -> Verdicts {
        self.to_data.apply(received, data);
        self.to_syndromes.apply(received, &mut self.syndromes);
        if let Some(codewords) = &mut codewords {
            self.copy_without_spare_bits(received, codewords);
        }

        let (mut verdicts, stride) = (Verdicts::default(), self.code_bits.next_multiple_of(8));
        for (run, syndromes) in
            self.syndromes.chunks(SCANNED_WORDS * self.syndrome_bytes).enumerate()
        {
            // With no early exit, so that the processor takes many bytes at once.
            if syndromes.iter().fold(0, |any, byte| any | byte) == 0 {
                continue;
            }
            let words = (run * SCANNED_WORDS..).zip(syndromes.chunks_exact(self.syndrome_bytes));
            for (word, syndrome) in
                words.filter(|(_, syndrome)| syndrome.iter().any(|&byte| byte != 0))
            {
                let Some(repair) = self.repair_for(syndrome) else {
                    verdicts.uncorrectable.push(word);
                    continue;
                };
                verdicts.corrected += 1;
                let place = word * self.data_bits + repair.data_bit;
                data[place / 8] ^= repair.is_in_data << (place % 8);
                repair
                    .more_data_bits
                    .iter()
                    .for_each(|bit| flip(data, word * self.data_bits + bit));
                if let Some(codewords) = &mut codewords {
                    flip(codewords, word * stride + repair.code_bit);
                }
            }
        }
        verdicts
    }

    fn repair_for(&self, syndrome: &[u8]) -> Option<&Repair> {
        let candidates = &self.repairs[usize::from(syndrome[0])];
        match syndrome.len() {
            1 => candidates.first(),
            _ => candidates.iter().find(|repair| repair.syndrome.iter().eq(syndrome)),
        }
    }

    fn copy_without_spare_bits(&self, received: &[u8], codewords: &mut Vec<u8>) {
        let word_bytes = self.code_bits.div_ceil(8);
        let masks = to_bytes(&Vec::from_iter(0..self.code_bits), word_bytes).repeat(SCANNED_WORDS);
        codewords.clear();
        for run in received.chunks(masks.len()) {
            codewords.extend(run.iter().zip(&masks).map(|(byte, mask)| byte & mask));
        }
    }
}
