//! Several machines behind the one unit of a board that the host steps clock by clock.
//!
//! A vector is a [`Header`], the number of a page of outputs, and a page of inputs. Most machines
//! have one page of each, so that a clock is one vector. A wider one gets its inputs page by page,
//! and then gives its outputs page by page.

use std::sync::Arc;

use hamming_hil_gateware::Design;
use hamming_hil_gateware::sources;
use hamming_hil_protocol::unit as number;

use crate::Word;
use crate::board::unit::{Field, Unit};
use crate::design::Core;
use crate::design::package::Package;
use crate::gates::{Builder, LOW, Machine, Net, Signal};

/// The bridge's widest vector, less room for the header and the page's number.
const PAGE_BITS: usize = 94 * 8;
const FIELD_BITS: usize = 128;

pub type Vector = Vec<Word>;

/// The first bits of a vector. With none of them, it changes nothing.
#[derive(Clone, Copy, Default)]
struct Header {
    /// Give every machine a clock.
    step: bool,
    /// Go back to power-up at that clock.
    restart: bool,
    /// Keep this page of inputs, since another follows.
    keep: bool,
}

pub struct Pins {
    /// The machine behind each page of outputs.
    pages: Vec<Arc<Machine>>,
    input_pages: usize,
    pub joined: Machine,
}

impl Pins {
    pub fn new(machines: &[Arc<Machine>]) -> Self {
        let pages = |machine: &Arc<Machine>| {
            vec![machine.clone(); machine.output_nets().count().div_ceil(PAGE_BITS)]
        };
        let pages: Vec<_> = machines.iter().flat_map(pages).collect();
        let widest = machines.iter().map(|machine| machine.input_nets().count()).max().unwrap_or(1);
        let input_pages = widest.div_ceil(PAGE_BITS);

        let mut builder = Builder::default();
        let select_bits = select_bits(pages.len());
        let vector = builder.input("pins_i", (3 + select_bits + widest.min(PAGE_BITS)) as u32);
        let (step, restart, keep) = (vector[0], vector[1], vector[2]);
        let (select, page) = vector[3..].split_at(select_bits);
        let kept: Vec<_> =
            (PAGE_BITS..input_pages * PAGE_BITS).map(|_| builder.register(false)).collect();
        let inputs = [&kept, page].concat();

        let (mut selects, mut outputs) =
            (builder.one_hot(select, pages.len()).into_iter(), Vec::new());
        for machine in machines {
            let mut nets = inputs.iter().copied();
            let own = |input: &Signal| nets.by_ref().take(input.nets.len()).collect();
            let own: Vec<Vec<Net>> = machine.inputs.iter().map(own).collect();
            let results = builder.instance(machine, &own).concat();
            for (page, select) in results.chunks(PAGE_BITS).zip(&mut selects) {
                outputs.resize(outputs.len().max(page.len()), LOW);
                for (output, &net) in outputs.iter_mut().zip(page) {
                    let selected = builder.and(select, net);
                    *output = builder.or(*output, selected);
                }
            }
        }
        builder.restart_on(restart);
        builder.clock_only_on(step);
        for (&register, &next) in kept.iter().zip(inputs.iter().skip(PAGE_BITS)) {
            let next = builder.mux(keep, register, next);
            builder.feed(register, next);
        }
        Self { pages, input_pages, joined: builder.finish(vec![Signal::new("", outputs)]) }
    }

    /// The image of `core`, with one more unit for the pins.
    pub fn design(&self, core: &Core) -> Design {
        let package = Package::default()
            .number("InputBits", self.joined.inputs[0].width())
            .number("OutputBits", self.joined.outputs[0].width());
        let mut files = core.design().files;
        files.extend(sources::select(&["rtl/pins/"]));
        files.insert(
            "core_pins.sv".into(),
            self.joined.verilog("core_pins", Some("step_i"), "pins_o"),
        );
        files.insert("pins_pkg.sv".into(), package.named("pins_pkg"));
        Design::new("pins_top", files)
    }

    pub fn unit(&self) -> Unit {
        let fields = |signal: &Signal| {
            let fields = signal.nets.chunks(FIELD_BITS);
            fields.map(|nets| Field::new("pins", nets.len() as u32)).collect::<Vec<_>>()
        };
        let (inputs, outputs) = (fields(&self.joined.inputs[0]), fields(&self.joined.outputs[0]));
        Unit { clocked: true, ..Unit::new(number::CORE_PINS, "pins", &inputs, &outputs) }
    }

    pub fn restart(&self) -> Vector {
        self.vector(Header { step: true, restart: true, keep: false }, 0, &[])
    }

    /// The bridge gives a request's last vector more than once, so that has to be this one.
    pub fn idle(&self) -> Vector {
        self.vector(Header::default(), 0, &[])
    }

    /// The vectors for one clock of `machine`, with a level for each of its input nets.
    pub fn clock(&self, machine: &Arc<Machine>, inputs: &[bool]) -> Vec<Vector> {
        let page = |number: usize| inputs.chunks(PAGE_BITS).nth(number).unwrap_or_default();
        let (keep, last) = (Header { keep: true, ..Header::default() }, self.input_pages - 1);
        let mut vectors: Vec<_> =
            (0..last).map(|number| self.vector(keep, 0, page(number))).collect();
        let is_own =
            |select: &usize| self.pages.get(*select).is_some_and(|own| Arc::ptr_eq(own, machine));
        for select in (0..self.pages.len()).filter(is_own) {
            let header = Header { step: !is_own(&(select + 1)), ..Header::default() };
            vectors.push(self.vector(header, select, page(last)));
        }
        vectors
    }

    /// The level of each output net, from the replies to the vectors of one clock.
    pub fn outputs(&self, replies: &[Vector]) -> impl Iterator<Item = bool> {
        let level = |reply: &Vector, bit: usize| {
            reply
                .get(bit / FIELD_BITS)
                .is_some_and(|field| field >> (bit % FIELD_BITS) as u32 & 1 == 1)
        };
        let pages = replies.iter().skip(self.input_pages - 1);
        pages.flat_map(move |reply| (0..PAGE_BITS).map(move |bit| level(reply, bit)))
    }

    fn vector(&self, header: Header, select: usize, page: &[bool]) -> Vector {
        let select = (0..select_bits(self.pages.len())).map(|bit| select >> bit & 1 == 1);
        let bits = [header.step, header.restart, header.keep].into_iter().chain(select);
        let mut fields = vec![Word::ZERO; self.joined.inputs[0].nets.len().div_ceil(FIELD_BITS)];
        for (index, _) in bits.chain(page.iter().copied()).enumerate().filter(|(_, level)| *level) {
            fields[index / FIELD_BITS] |= Word::ONE << (index % FIELD_BITS) as u32;
        }
        fields
    }
}

fn select_bits(pages: usize) -> usize {
    pages.next_power_of_two().ilog2() as usize
}
