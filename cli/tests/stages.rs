//! `fourc emit`, `fourc explore` and `fourc explain`, as a person runs them.

use std::process::{Command, Output};

use tempfile::TempDir;

const HALVE: &str = "let n = 40;\nwhile n > 1 { n = n / 2; }\nprint(\"\\\"<b>&\");\n";

/// A folder with the source in `a.carlos`.
fn folder(source: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.carlos"), source).unwrap();
    folder
}

/// Gives the status, standard output and standard error.
fn fourc(folder: &TempDir, arguments: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fourc"));
    let Output { status, stdout, stderr } =
        command.args(arguments.split(' ')).current_dir(folder).output().unwrap();
    (status.code().unwrap(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

#[test]
fn the_early_stages_read_well() {
    let folder = folder(HALVE);
    let stages =
        ["tokens", "typed", "typed --format json", "ast --format dot", "cfg", "cfg --format dot"];
    let shown = stages.map(|stage| {
        format!("$ fourc emit {stage}\n{}", fourc(&folder, &format!("emit {stage} a.carlos")).1)
    });
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn assembly_is_annotated_with_source_lines() {
    let (status, assembly, _) = fourc(&folder(HALVE), "emit asm a.carlos");
    assert_eq!(status, 0);
    assert!(assembly.contains("; a.carlos:2: while n > 1 { n = n / 2; }\n"), "{assembly}");
}

#[test]
fn a_stage_is_shown_even_if_a_later_one_fails() {
    let folder = folder("print(1 + true);");
    let (status, tree, errors) = fourc(&folder, "emit ast a.carlos");
    assert!(status == 1 && tree.contains("binary +") && errors.contains("E0104"));
    let (status, ir, _) = fourc(&folder, "emit ir a.carlos");
    assert_eq!((status, &*ir), (1, ""));
    assert_eq!(fourc(&folder, "emit tokens --format dot a.carlos").0, 2);
}

#[test]
fn source_in_a_page_stays_text() {
    let (status, page, _) =
        fourc(&folder("print(\"</script><!-- /* script */\");"), "explore a.carlos -o -");
    assert_eq!(status, 0);
    assert_eq!(page.matches("</script>").count(), 2);
    assert_eq!(page.matches("const data =").count(), 1);
    assert!(!page.contains("<!--") && !page.contains("\nimport "));
}

#[test]
fn a_page_is_written_whole_or_not_at_all() {
    let folder = folder("print(1 +);");
    assert_eq!(fourc(&folder, "explore a.carlos -o a.carlos").0, 2);
    assert_eq!(fourc(&folder, "explore a.carlos -o missing/a.html").0, 2);
    assert_eq!(fourc(&folder, "explore a.carlos -o a.html").0, 1);
    assert!(std::fs::read_to_string(folder.path().join("a.html")).unwrap().ends_with("</html>\n"));
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_code_is_explained_in_the_language_asked_for() {
    let folder = folder("");
    insta::assert_snapshot!(fourc(&folder, "explain e0103 --lang chimera").1);
    assert!(fourc(&folder, "explain division-by-zero").1.starts_with("R0002"));
    assert!(fourc(&folder, "explain").1.contains("E0501  An old way of writing\n"));
    assert_eq!(fourc(&folder, "explain E9999").0, 2);
}
