//! Sources that are not trusted, and the note for one that reads outside its directories.

use std::os::unix::fs::symlink;
use std::time::Duration;

use hamming_hil::Session;
use hamming_hil::check::{CheckJob, Confinement};

use super::{ENCODER, Project, decoder, ids};

/// Whether `path` passes, or else why it cannot be checked.
fn check(project: &Project, path: &str, confinement: Confinement) -> Result<bool, String> {
    let mut job = CheckJob::new([project.path(path)]);
    job.quick = true;
    job.request.decoder = Some("dec".into());
    job.request.confinement = Some(confinement);
    let report = tokio::runtime::Runtime::new().unwrap().block_on(job.run(&Session::default()));
    report.map(|report| report.passed()).map_err(|error| error.to_string())
}

#[test]
fn a_confined_source_reads_nothing_outside() {
    let project =
        Project::of(&[("solution.v", &decoder("7")), ("last.hex", "7"), ("marks.vh", "secret")]);
    let table = "reg [2:0] last [0:0]; initial $readmemh(\"../last.hex\", last); endmodule";
    let glued =
        format!("`define P(x) `\"{}/x.vh`\"\n`include `P(marks)\n", project.0.path().display());
    project.write("include/dec.v", "`include \"../solution.v\"");
    project.write("table/dec.v", decoder("last[0]").replace("endmodule", table));
    project.write("list/all.f", "../solution.v");
    project.write("link/enc.v", ENCODER);
    project.write("macro/dec.v", glued + &decoder("7"));
    symlink("../solution.v", project.path("link/dec.v")).unwrap();
    for path in ["include", "table", "list/all.f", "link", "macro"] {
        let own = project.path(path.trim_end_matches("/all.f"));
        let error = check(&project, path, Confinement::to([own])).unwrap_err();
        assert!(!error.contains("secret"), "{error}");
        if path != "macro" {
            assert_eq!(
                check(&project, path, Confinement::to([project.path("")])),
                Ok(true),
                "{path}"
            );
        }
    }
    for path in ["include", "table", "link"] {
        assert!(ids(&project.report(path, 0), "note").contains(&"reads-outside"), "{path}");
        assert!(
            !ids(&project.report(&format!("{path} -I ."), 0), "note").contains(&"reads-outside")
        );
    }
}

#[test]
fn the_compiler_keeps_to_its_time_and_its_memory() {
    let doubled = |level: u32| format!("`define M{level} `M{0} `M{0}\n", level - 1);
    let macros: String = (1..40).map(doubled).collect();
    let text = format!("`define M0 + 0\n{macros}{}", decoder("7 `M39"));
    let project = Project::of(&[("dec.v", &text)]);
    let [mut brief, mut small] = [(); 2].map(|()| Confinement::to([project.path("")]));
    (brief.time_limit, brief.memory_limit) = (Duration::from_secs(1), 4 << 30);
    small.memory_limit = 100 << 20;
    assert!(check(&project, "dec.v", brief).unwrap_err().contains("over 1 s"));
    assert!(check(&project, "dec.v", small).unwrap_err().contains("over 100 MiB"));
}
