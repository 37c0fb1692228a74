//! `--report` and `gsa report`.

use crate::support::*;

#[test]
fn a_saved_result_gives_the_same_page_and_its_figures() {
    let folder = Folder::with_example("ishigami");
    folder.stdout("run study.toml -n 64 -o result.json --report fresh.html");
    folder.stdout("report result.json -o new/folder/saved.html --figures new/folder");
    assert!(folder.read("new/folder/saved.html") == folder.read("fresh.html"));
    assert_holds(&folder.read("new/folder/y-graph.svg"), &["<svg", "Interaction graph of y"]);
}

#[test]
fn a_mistake_is_named_and_costs_no_file() {
    let folder = Folder::with_example("ishigami");
    folder.stdout("run study.toml -n 64 -o result.json");
    let result = folder.read("result.json");
    folder.write("half.json", &result[..result.len() / 2]);
    let mistakes = [
        ("report result.json", "--figures"),
        ("report half.json -o page.html", "half.json: this is not a result"),
        ("report study.toml -o page.html", "`--format json`"),
        ("report result.json -o result.json", "this command reads it"),
        ("report result.json --figures result.json", "cannot write to result.json"),
        ("run study.toml --report study.toml", "this command reads it"),
        ("run study.toml -o result.json --report ./result.json", "both name it"),
    ];
    mistakes.iter().for_each(|(command, cause)| folder.assert_fails(command, 2, &[cause]));
    assert!(folder.read("result.json") == result && !folder.path("page.html").exists());
}

#[test]
fn the_picture_in_the_readme_is_real_output() {
    let folder = Folder::with_example("borehole");
    folder.stdout("run study.toml -o result.json");
    folder.stdout("report result.json --figures .");
    let shown = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/figures/borehole-indices.svg");
    let shown = std::fs::read_to_string(shown).unwrap();
    assert!(
        folder.read("flow-indices.svg").trim() == shown.trim(),
        "see docs/report.md to redraw it"
    );
}
