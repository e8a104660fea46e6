//! A VCD file, as a waveform viewer's reader sees it.

use std::collections::BTreeMap;
use std::path::Path;

/// Each signal's full name, with its value in binary at each step. `-` is no value yet.
pub fn read(path: &Path) -> BTreeMap<String, Vec<String>> {
    let mut waves = wellen::simple::read(path).unwrap();
    let hierarchy = waves.hierarchy();
    let variables = hierarchy.iter_vars().map(|it| (it.full_name(hierarchy), it.signal_ref()));
    let variables: Vec<_> = variables.collect();
    waves.load_signals(&variables.iter().map(|(_, signal)| *signal).collect::<Vec<_>>());

    // The last time only closes the last step.
    let steps = waves.time_table().len() as u32 - 1;
    let values = |signal| {
        let signal = waves.get_signal(signal).unwrap();
        let at = |step| signal.get_value_at(&signal.get_offset(step)?, 0).to_bit_string();
        (0..steps).map(|step| at(step).unwrap_or("-".into())).collect()
    };
    variables.into_iter().map(|(name, signal)| (name, values(signal))).collect()
}
