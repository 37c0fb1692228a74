//! Numbers with an odd spelling, or with two readings.

use crate::{assert_reads, assert_refused};

#[test]
fn fortran_drops_the_e_of_a_long_exponent() {
    assert_reads("1.0-100 -0.25+101\n", &[], &[[1e-100, -0.25e101]]);
    for range in ["1-100", "1.0-10", "1.0-010", "1.0e5-100"] {
        assert_refused(format!("y\n1.5\n{range}\n"), "line 3");
    }
}

#[test]
fn whole_numbers_beside_groups_of_three_digits_suggest_thousands() {
    assert_refused("run;y\n0;987\n1;1,234\n", "comma in \"1,234\" may be a decimal mark or group");
    assert_refused("run;y\n0;1.234\n1;987\n", "point in \"1.234\" may be a decimal mark or group");
    assert_refused("y\n987\n1.234\n45\n310\n", "group thousands");
    assert_refused(format!("a;y\n{}1;987\n", "1;1,234\n".repeat(300)), "line 302");
    assert_refused(format!("a;y\n{}1;1,234\n", "1;987\n".repeat(300)), "line 302");
}

#[test]
fn other_lines_may_show_that_the_mark_is_decimal() {
    assert_reads("a;y\n1;987\n0,5;1,234\n", &["a", "y"], &[[1.0, 987.0], [0.5, 1.234]]);
    assert_reads("y\n999\n1.234\n", &["y"], &[[999.0], [1.234]]);
    let table = assert_reads("run;y\n10;1,234\n", &["run", "y"], &[[10.0, 1.234]]);
    assert!(table.notices.contains("the comma in \"1,234\" was read as a decimal mark"));
}

#[test]
fn a_comma_in_the_only_name() {
    assert_reads("Depth, m\n1,2345\n0,0712\n", &["Depth, m"], &[[1.2345], [0.0712]]);
    assert_reads("Depth,m\n1,5\n-0,5\n", &["Depth,m"], &[[1.5], [-0.5]]);
    assert_reads("\"Depth, m\"\n1,5\n2,5\n", &["Depth, m"], &[[1.5], [2.5]]);
    assert_refused("Depth, m\n1,5\n2,5\n", "the header may be one name");
    assert_refused("a,b\n1,5\n2,05\n", "the header may be one name");
    for text in ["a,b\n1,5\n7,25\n", "a, b\n1,5\n7,25\n"] {
        assert_reads(text, &["a", "b"], &[[1.0, 5.0], [7.0, 25.0]]);
    }
    assert_reads("\"a\", \"m\"\n1,5\n", &["a", "m"], &[[1.0, 5.0]]);
}
