use gsa_tables::match_names;

#[test]
fn case_spaces_and_units_do_not_count() {
    let found = ["Flow [m3/s]", "bed.slope", " C ", "Depth (m)"];
    let wanted = ["c", "depth [m]", "Bed Slope", "flow", "width"];
    assert_eq!(match_names(&wanted, &found), [Some(2), Some(3), Some(1), Some(0), None]);
}

#[test]
fn a_letter_may_be_encoded_in_two_ways() {
    assert_eq!(
        match_names(&["d\u{e9}bit", "\u{b5}"], &["\u{3bc}", "de\u{301}bit"]),
        [Some(1), Some(0)]
    );
}

#[test]
fn the_closest_spelling_wins() {
    assert_eq!(match_names(&["k", "K"], &["K (m)", "k (s)"]), [Some(1), Some(0)]);
    assert_eq!(match_names(&["x[1]", "x[2]"], &["X[2]", "X[1]"]), [Some(1), Some(0)]);
}

#[test]
fn different_or_ambiguous_names_are_not_paired() {
    assert_eq!(match_names(&["x[1]", "k1_2", "p (mW)"], &["x[2]", "k12", "p (MW)"]), [None; 3]);
    assert_eq!(match_names(&["depth"], &["Depth (m)", "Depth (ft)"]), [None]);
    assert_eq!(match_names(&["ab", "Ab"], &["AB"]), [None; 2]);
}
