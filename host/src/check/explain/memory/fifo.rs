//! Why a FIFO failed.

use super::{Cause, Fault, Scene, fault_of, markers, not_taken};
use crate::check::findings::Id;
use crate::check::protocol::fifo::Fifo;
use crate::check::protocol::memory::Monitor;
use crate::check::verify::bench::Violation;
use crate::check::verify::memory::Failing;
use crate::phrase::count;

pub fn fifo(failing: &Failing<Fifo<'_>>) -> Box<Fault> {
    let (fifo, memory) = (&failing.end, failing.end.oracle.memory);
    let scene = Scene { memory, driver: fifo.driver(), failure: failing.failure };
    let taken = scene.driver.cycles.iter().rposition(|cycle| cycle.read);
    let view = fifo.judged.map(|item| item.view).unwrap_or_default();
    let cause = past_limit(&scene)
        .or_else(|| scene.plain_cause(fifo.oracle, taken, view))
        .unwrap_or_else(|| in_traffic(&scene, fifo));
    fault_of(memory, failing, cause)
}

/// A cause that lies in how full the FIFO was, or in its reset.
fn past_limit(scene: &Scene<'_>) -> Option<Cause> {
    let (memory, pins, cycles) = (scene.memory, &scene.memory.pins, &scene.driver.cycles);
    let (full, empty) = (markers(memory, &pins.write.ready), markers(memory, &pins.read.ready));
    if scene.has_reset() {
        return Some((
            Id::SurvivesReset,
            format!("a reset does not leave the FIFO empty: {}{}", scene.story(), symptom(scene)),
        ));
    }
    if scene.driver.is_rude
        && pins.write.waits
        && cycles.iter().any(|cycle| cycle.drive.write && !cycle.wrote)
    {
        return Some((
            Id::Unguarded,
            format!("a write that {full} forbids is not ignored: {}", symptom(scene)),
        ));
    }
    if scene.driver.is_rude
        && pins.read.waits
        && cycles.iter().any(|cycle| cycle.drive.read && !cycle.read)
    {
        return Some((
            Id::Unguarded,
            format!(
                "a read that {empty} forbids is not ignored: {}{}",
                scene.story(),
                symptom(scene)
            ),
        ));
    }
    let (mut inside, mut most) = (0, 0);
    for cycle in cycles {
        inside = (inside + u64::from(cycle.wrote)).saturating_sub(cycle.read.into());
        most = most.max(inside);
    }
    let rows = pins.contract.depth;
    let is_beside_data =
        scene.failure.violation.output().is_some_and(|output| output != memory.field(0));
    let has_refused =
        scene.driver.clocks().iter().any(|clock| !pins.write.is_ready(&clock.outputs));
    let text = format!(
        "{full} {}, so word {most} goes into an array of {}, and a word is lost: {}",
        if has_refused { "stops the writes too late" } else { "does not stop the writes" },
        count(rows, "row"),
        symptom(scene)
    );
    let is_over = most > rows || most == rows && !has_refused;
    (is_over && !is_beside_data && most > 2).then_some((Id::Overflow, text))
}

fn in_traffic(scene: &Scene<'_>, fifo: &Fifo<'_>) -> Cause {
    let (memory, driver) = (scene.memory, scene.driver);
    let (id, headline) = match scene.failure.violation {
        Violation::NeverReady => return not_taken(memory, &memory.pins.write.ready, "write"),
        Violation::Lost => (Id::WordLost, "a word is lost"),
        Violation::Extra => (Id::WordRepeated, "more words come out than went in"),
        Violation::Handshake(_) => (Id::UnstableInStall, "a word is withdrawn before it is read"),
        _ if scene.id_for_output(Id::WrongRead) != Id::WrongRead => {
            (Id::OutOfStep, "a word does not come with its own flags")
        }
        _ => {
            let own = fifo.judged.map_or(0, |item| item.clock);
            let got = scene.got(memory.field(0));
            let mut writes = driver.cycles.iter().enumerate().filter(|(_, cycle)| cycle.wrote);
            let is_other = writes.any(|(clock, cycle)| clock != own && cycle.drive.data == got);
            (
                Id::WrongRead,
                if is_other {
                    "the words do not come out in their order"
                } else {
                    "a word comes out wrong"
                },
            )
        }
    };
    (id, format!("{headline}: {}{}", scene.story(), symptom(scene)))
}

fn symptom(scene: &Scene<'_>) -> String {
    let pins = &scene.memory.pins;
    let outputs = &scene.driver.clocks()[scene.failure.clock].outputs;
    let is_marked = pins.valid.is_some_and(|valid| valid.is_active(outputs));
    let ready = markers(scene.memory, &pins.read.ready);
    match scene.failure.violation {
        Violation::Extra if is_marked => format!(
            "{} marks a word that nobody read",
            markers(scene.memory, pins.valid.as_slice())
        ),
        Violation::Extra => format!("{ready} says that there is a word, and there is none"),
        Violation::Handshake(_) => format!("{ready} falls"),
        Violation::NeverReady => {
            format!("{} lets no word in", markers(scene.memory, &pins.write.ready))
        }
        Violation::Lost if !pins.read.is_ready(outputs) => {
            format!("{ready} says that there is no word, and one is owed")
        }
        _ => scene.symptom(),
    }
}
