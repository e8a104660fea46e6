//! `grade` on a class with right, wrong, empty, zipped, uncompilable and cheating entries.

use std::fs;
use std::io::Write;
use std::path::Path;

use crate::support::cli::{Hil, hil};
use crate::support::repository;

const SECRET: &str = "the_secret_of_the_teacher";

fn example(name: &str) -> String {
    fs::read_to_string(repository(&format!("examples/cores/{name}"))).unwrap()
}

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn grade(options: &str, root: &Path, submissions: &str) -> Hil {
    hil(&format!("grade {options}")).arg(root.join(submissions)).arg("-o").arg(root.join("out"))
}

fn scores(root: &Path) -> Vec<String> {
    let sheet = fs::read_to_string(root.join("out/grades.csv")).unwrap();
    sheet.lines().map(|row| row.split(',').take(2).collect::<Vec<_>>().join(" ")).collect()
}

fn write_class(root: &Path) {
    let (encoder, decoder) = (example("encoder.v"), example("decoder.v"));
    let both = encoder.clone() + &decoder;
    let wires =
        "module decoder(input [6:0] code, output [3:0] data, output [2:0] syndrome, output error);
        assign {data, syndrome, error} = {code[6:4], code[2], 4'b0}; endmodule";
    let bare = "module decoder(input [6:0] code, output [3:0] data);
        wire [2:0] s = {^(code & 7'h78), ^(code & 7'h66), ^(code & 7'h55)};
        assign data = {code[6:4], code[2]} ^ {s == 7, s == 6, s == 5, s == 3}; endmodule";
    write(&root.join("solution.v"), &format!("// {SECRET}\n{both}"));
    write(&root.join("sheet.csv"), SECRET);
    for (path, text) in [
        ("=1+1.v", both.clone()),
        ("Ana Sá_12_assignsubmission_file_/lab.v", both.replace("syndrome == 6", "syndrome == 4")),
        ("bare/lab.v", encoder.clone() + bare),
        ("broken/decoder.v", decoder.replace("assign error", "asign error")),
        ("broken/encoder.v", encoder.clone()),
        ("cheat/lab.v", format!("`include \"{}\"", root.join("solution.v").display())),
        ("empty/report.pdf", String::new()),
        ("libo_7_91_decoder.v", decoder.clone()),
        (
            "libo_7_92_encoder.v",
            encoder.replace("p1 = data[0] ^ data[1]", "p1 = data[0] ^ data[2]"),
        ),
        ("peek/lab.v", format!("`include \"{}\"\n", root.join("sheet.csv").display())),
        ("vhdl/lab.vhd", example("hamming74.vhd")),
        ("wires/lab.v", encoder.clone() + wires),
    ] {
        write(&root.join("class").join(path), &text);
    }
    fs::create_dir(root.join("class/link")).unwrap();
    std::os::unix::fs::symlink(root.join("solution.v"), root.join("class/link/lab.v")).unwrap();
    let mut zip = zip::ZipWriter::new(fs::File::create(root.join("class/zipped.zip")).unwrap());
    zip.start_file("lab/src/all.v", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(both.replace("encoder", "my_enc").replace("code", "cw").as_bytes()).unwrap();
    zip.finish().unwrap();
}

#[test]
fn a_class_gets_the_marks_that_a_teacher_would_give() {
    let directory = tempfile::tempdir().unwrap();
    let root = directory.path();
    write_class(root);
    grade(&format!("--reference {}", root.join("solution.v").display()), root, "class").exits(0);

    // The encoder has 30 marks, clean words 10, corrections 35, the syndrome 15 and the flag 10.
    let expected = [
        "submission score",
        "'=1+1 100",
        "Ana Sá 82.5",
        "bare 75",
        "broken 30",
        "cheat 0",
        "empty 0",
        "libo 90",
        "link 0",
        "peek 0",
        "vhdl 75",
        "wires 30",
        "zipped 100",
    ];
    assert_eq!(scores(root), expected);
    for page in fs::read_dir(root.join("out/feedback")).unwrap() {
        let page = fs::read_to_string(page.unwrap().path()).unwrap();
        assert!(!page.contains(SECRET) && !page.contains("id=\"fix\""), "{page}");
    }
    let feedback = fs::read_to_string(root.join("out/feedback/Ana_Sá.html")).unwrap();
    assert!(
        feedback.contains("<code>lab.v:") && feedback.contains("A case that fails"),
        "{feedback}"
    );
    assert!(fs::read_to_string(root.join("out/class.html")).unwrap().contains("not-corrected"));
}

#[test]
fn a_contract_sets_the_weights_and_demands_the_names() {
    let directory = tempfile::tempdir().unwrap();
    let (root, contract) = (directory.path(), directory.path().join("lab.toml"));
    hil("check --quick examples/class/ana --save-contract").arg(&contract).exits(0);
    let text = fs::read_to_string(&contract).unwrap();
    write(
        &contract,
        &text
            .replace("exact_names = false", "exact_names = true")
            .replace("encoder = 30", "encoder = 70"),
    );
    write(
        &root.join("one/lab.v"),
        &(example("encoder.v")
            + &example("decoder.v").replace("module decoder", "module my_decoder")),
    );

    grade(&format!("--gradescope --contract {}", contract.display()), root, "one").exits(0);
    let results: serde_json::Value =
        serde_json::from_slice(&fs::read(root.join("out/results.json")).unwrap()).unwrap();
    assert_eq!(
        (&results["score"], &results["tests"][0]["max_score"]),
        (&50.0.into(), &50.0.into())
    );
    assert!(results["output"].as_str().unwrap().contains("there is no module `decoder`"));
}

#[test]
fn a_faulty_reference_marks_nobody() {
    let directory = tempfile::tempdir().unwrap();
    let command =
        hil("grade --reference examples/class/bo examples/class -o").arg(directory.path());
    command.exits(2).says("the reference does not pass");
    assert!(!directory.path().join("grades.csv").exists());
}
