use gsa_tables::{ErrorKind, Parameter, ParameterFile, TableError};

use crate::file;

fn read(text: &str) -> Result<ParameterFile, TableError> {
    ParameterFile::read(file(text).path())
}

#[track_caller]
fn assert_lists(text: &str, expected: &[&str]) -> String {
    let list = read(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    let describe = |Parameter { name, numbers, group, dist, .. }: &Parameter| {
        format!(
            "{name} {numbers:?} {} {}",
            group.as_deref().unwrap_or("-"),
            dist.as_deref().unwrap_or("-")
        )
    };
    assert_eq!(list.parameters.iter().map(describe).collect::<Vec<_>>(), expected, "{text:?}");
    list.notices.join("\n")
}

#[test]
fn separators_comments_headers_and_quotes() {
    for text in [
        "\"stage 1\" 0 1.5\nk -1 2\n",
        "stage 1,0,1.5\r\nk,-1,2",
        "stage 1, 0, 1.5, NA\nk, -1, 2, NA\n",
        "\u{feff}stage 1;0;1,5;;\nk;-1;2;;\n",
        "stage 1\t0\t1.5\nk\t\t-1\t2\n",
        "# inputs\n\n\"stage 1\"  0  1,5  # metres\nk  -1  2d0\n",
        "name,lower,upper\nstage 1,0,1.5\nk,-1,2\n",
        "My inputs\nname low high\n\"stage 1\" 0 1.5\nk -1 2\n",
    ] {
        assert_lists(text, &["stage 1 [0.0, 1.5] - -", "k [-1.0, 2.0] - -"]);
    }
    assert_eq!(read("# inputs\n\na 0 1\n").unwrap().parameters[0].line, 3);
}

#[test]
fn groups_and_distributions() {
    assert_lists(
        "a,0,1,g,unif\nb,0,1,,Norm\nc,0,1,2,unif\n",
        &["a [0.0, 1.0] g unif", "b [0.0, 1.0] - norm", "c [0.0, 1.0] 2 unif"],
    );
    assert_lists("a 1 3 0.5 NA triang\n", &["a [1.0, 3.0, 0.5] - triang"]);
    assert_lists("a,1,3 0.5,g,triang\n", &["a [1.0, 3.0, 0.5] g triang"]);
    for text in ["a 0 9 4 2 truncnorm\n", "a 0 9 4 2 NA truncnorm\n"] {
        assert_lists(text, &["a [0.0, 9.0, 4.0, 2.0] - truncnorm"]);
    }
}

#[test]
fn groups_that_are_spelled_almost_alike_are_told() {
    let notices = |text| read(text).unwrap().notices.join("\n");
    assert!(notices("a 0 1 soil\nb 0 1 Soil.\n").contains("line 2: \"Soil.\" was read as another"));
    assert_eq!(notices("k 0 1 k\nK 0 1 K\na 0 1 soil\nb 0 1 soil\n"), "");
}

#[test]
fn the_fourth_column() {
    let notices = assert_lists("a 0 1 norm\nb 1 2\n", &["a [0.0, 1.0] - norm", "b [1.0, 2.0] - -"]);
    assert!(notices.contains("read as distributions"));
    let notices =
        assert_lists("a 0 1 norm\nb 1 2 soil\n", &["a [0.0, 1.0] norm -", "b [1.0, 2.0] soil -"]);
    assert!(notices.contains("read as groups"));
    assert!(
        assert_lists("a 2 1 3 weibull\n", &["a [2.0, 1.0] 3 weibull"]).contains("read as a group")
    );
}

#[test]
fn malformed_lines_are_named() {
    for (text, line) in [
        ("a 0 l\nb 0 1\n", 1),
        ("a 0 1\nb 0\nc 0 1\nd 0 1\n", 2),
        ("river bed 0 1\nb 0 1\n", 1),
        ("a 0 1\nb 0 inf\n", 2),
        ("a,0,1\nb,,1\n", 2),
        ("a;0;1 000\n", 1),
        ("a 1 3 0.5 triang\n", 1),
        ("\"two\nlines\",0,1\nb,0,1\n", 1),
    ] {
        let error = read(text).unwrap_err();
        assert!(
            matches!(error.kind, ErrorKind::Parameter(_)) && error.line == Some(line),
            "{text:?}: {error}"
        );
    }
    assert!(matches!(read("a 0 1\na 0 2\n").unwrap_err().kind, ErrorKind::RepeatedName(_)));
    assert!(matches!(read("[inputs]\n").unwrap_err().kind, ErrorKind::Parameter(_)));
}
