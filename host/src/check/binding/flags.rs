//! What the name of a one-bit output of a decoder promises.

use super::name::Name;
use super::{Flag, Meaning};
use crate::check::circuit::Port;

/// The words that give a flag its meaning. The first line that matches decides.
const FLAG_WORDS: [(Flag, &str); 7] = [
    (Flag::Double, "*uncor *noncorr *notcorr *unrecov *unfix *doubl *doble *multi *fatal"),
    (Flag::Double, "de db dbe dbit *dberr *dbiterr dbl ded due ue uce unc two mbe mberr mbit"),
    (Flag::Double, "derr uerr merr *2bit *err2 *error2"),
    (Flag::Fixed, "fix"),
    (Flag::Single, "*single *simple *correctable *recoverable sb sbe sbit *sberr *sbiterr"),
    (Flag::Single, "se sec ce one serr cerr sgl *1bit *err1 *error1"),
    (Flag::Any, "any"),
];

/// The ways to read `port`, the likeliest first. With more than one, its name is no promise.
pub fn readings(port: &Port) -> Vec<Meaning> {
    // OpenTitan's `_no` is an active-low output, and `no_error` is not.
    let bare = port.meaning().strip_suffix("_no");
    let name = Name::of(bare.unwrap_or(port.meaning()));
    let is_low = bare.is_some() || name.has("n nerr nerror *errb *errorb") && !name.has("*bit");
    let is_error = name.has("*err *detect *fault *alarm *invalid *corrupt *fail bad *mismatch");
    let is_negated = name.has("no *noerr clean *free");
    let (raised, lowered) = (|flag| (flag, true), |flag| (flag, false));

    let flags = match FLAG_WORDS.iter().find(|(_, words)| name.has(words)) {
        // A word with no error is correctable too.
        Some(&(flag, _)) if name.has("*correctable *recoverable") && flag == Flag::Single => {
            let other = (!is_error).then_some(lowered(Flag::Double));
            [raised(flag)].into_iter().chain(other).collect()
        }
        Some(&(flag, _)) => vec![(flag, !name.has("no"))],
        None if name.rank().is_some() => vec![],
        None if is_error && name.has("s c") => vec![raised(Flag::Single), raised(Flag::Any)],
        None if is_error && name.has("d u m") => vec![raised(Flag::Double), raised(Flag::Any)],
        None if name.has("correct ok okay good *valid pass") && !is_error => {
            let as_verb = name.has("correct").then_some(raised(Flag::Fixed));
            [lowered(Flag::Any), lowered(Flag::Double)].into_iter().chain(as_verb).collect()
        }
        None if name.has("*correc corr *fix *repair") => vec![raised(Flag::Fixed)],
        None if is_error && name.has("*check chk cb") => {
            vec![raised(Flag::Parity), raised(Flag::Error)]
        }
        None if is_error && name.has("data") => vec![raised(Flag::Error), raised(Flag::Fixed)],
        None if name.has("*parit") => Vec::from_iter(is_error.then_some(raised(Flag::Parity))),
        None if is_negated => vec![lowered(Flag::Any)],
        None if is_error => vec![raised(Flag::Error)],
        None if name.has("*flag *status") => vec![raised(Flag::Error), lowered(Flag::Any)],
        None => vec![],
    };
    let meaning = |(flag, high): (Flag, bool)| Meaning::Flag { flag, active_high: high != is_low };
    flags.into_iter().map(meaning).collect()
}

/// Whether a name with several readings still promises that one of them holds.
pub fn is_promise(port: &Port) -> bool {
    readings(port).len() == 1 || port.says().has("*err *correctable") || port.alias.is_some()
}

/// Whether the name is that of a flag for single or for double errors, however wide the port is.
pub fn counts_errors(port: &Port) -> bool {
    let is_counting = |meaning: &Meaning| {
        matches!(meaning, Meaning::Flag { flag: Flag::Single | Flag::Double, .. })
    };
    readings(port).first().is_some_and(is_counting)
        && !port.says().is_position()
        && !port.says().is_data()
}
