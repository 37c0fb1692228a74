//! What stands above the numbers.

use gsa_tables::Reader;

use crate::{assert_reads, assert_refused, file};

const LINES: [[f64; 2]; 2] = [[1.5, 2.5], [3.5, 4.5]];

#[test]
fn numbers_may_be_names() {
    for text in [
        ",2030,2050\n0,1.5,2.5\n1,3.5,4.5\n",
        ",2030,2050\nlow,1.5,2.5\nhigh,3.5,4.5\n",
        "Title\n\ncase,2030,2050\nlow,1.5,2.5\nhigh,3.5,4.5\n",
    ] {
        assert_reads(text, &["2030", "2050"], &LINES);
    }
    let lines = [[1.0, 2.5, 7.0], [2.0, 4.5, 8.0]];
    assert_reads("run,0.5,1.0\n1,2.5,7\n2,4.5,8\n", &["run", "0.5", "1.0"], &lines);
    assert_reads("a,b,0.5\n1,2.5,7\n2,4.5,8\n", &["a", "b", "0.5"], &lines);
}

#[test]
fn a_line_that_may_be_data_is_read_as_data() {
    let doubt = |text: &str| {
        let reader = Reader::open(file(text).path()).unwrap();
        assert_eq!(reader.names(), None);
        reader.doubtful_header().map(|names| names.join(" "))
    };
    assert_eq!(doubt("0\n1.5\n2.5\n").unwrap(), "0");
    assert_eq!(doubt("2030,2050\n1.5,2.5\n").unwrap(), "2030 2050");
    assert_eq!(doubt("0\n1.5\n2\n"), None);
    assert_eq!(doubt("0.0\n1.5\n"), None);
    assert_reads("first,1,2\nsecond,1.5,2.5\n", &[], &[[1.0, 2.0], [1.5, 2.5]]);
}

#[test]
fn units_and_rules_are_skipped() {
    for heading in [
        "a,b\n-,m\n",
        "a,b\nkg/m3,°C\n",
        "a,b\n,[widgets]\n",
        "a,b\n1/s,%\n",
        "a,b\n---,---\n",
        "a b\n----- ----\n",
        "========\na b\n(m)\n========\n",
        "a b\nkPa days\n",
    ] {
        let separator = if heading.contains(',') { "," } else { " " };
        let [first, second] = ["1.5,2.5\n", "3.5,4.5\n"].map(|line| line.replace(',', separator));
        assert_reads(format!("{heading}{first}{second}------\n"), &["a", "b"], &LINES);
        assert_reads(format!("{heading}{first}{heading}{second}"), &["a", "b"], &LINES);
    }
    assert_reads("| a | b |\n|:--|---:|\n| 1.5 | 2.5 |\n| 3.5 | 4.5 |\n", &["a", "b"], &LINES);
    assert_reads("run,y\n-,-\n0,1.5\n1,2.5\n", &["run", "y"], &[[0.0, 1.5], [1.0, 2.5]]);
    let column = assert_reads("depth\nm\n1.5\n", &["depth"], &[[1.5]]);
    assert!(column.notices.contains("line 2: \"m\" was skipped as a line of units"));
}

#[test]
fn a_failed_first_run_is_no_heading() {
    for first in ["crashed crashed", "1.5m 2m", "- -", "***** *****", "10^-6 10^-3"] {
        for separator in [" ", ","] {
            let text = format!("a b\n{first}\n1.5 2.5\n3.5 4.5\n").replace(' ', separator);
            assert_refused(text, "line 2: ");
        }
    }
    assert_refused("y\nFAILED\n1.5\n", "line 2: \"FAILED\"");
    assert_refused("y\n1.5\n---\n2.5\n", "line 3: a line of dashes");
}

#[test]
fn names_under_a_title_are_no_units() {
    for title in ["Flow results", "Pump trial", "FLOW DATA"] {
        assert_reads(format!("{title}\nV W\n1.5 2.5\n3.5 4.5\n"), &["V", "W"], &LINES);
    }
    assert_reads("voltage power\nV W\n1.5 2.5\n3.5 4.5\n", &["voltage", "power"], &LINES);
}
