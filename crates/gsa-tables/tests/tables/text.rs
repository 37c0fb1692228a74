use gsa_tables::{Reader, Table, decode_text};

use crate::{NAN, assert_reads, file, stream};

const CLEAN: [[f64; 2]; 3] = [[1.5, -0.002], [3.0, 1500.0], [0.25, 7.0]];

#[test]
fn every_separator_and_ending_with_and_without_headings() {
    let headings = ["", "# made by a script\n\n", "Results of the 2024 flood study\n\n"];
    for separator in [",", ", ", ";", "\t", "|", " ", "   ", " \t "] {
        for ending in ["\n", "\r\n", "\r", "\r\r\n", "\n\n"] {
            for heading in headings {
                for (header, names) in [("a_b\n", &["a", "b"][..]), ("", &[])] {
                    let text = format!("{heading}{header}1.5_-0.002\n3_1500\n0.25_7\n");
                    let text = text.replace('_', separator).replace('\n', ending);
                    assert_reads(&text, names, &CLEAN);
                    assert_reads(text.trim_end(), names, &CLEAN);
                    if !separator.contains(',') {
                        assert_reads(text.replace('.', ","), names, &CLEAN);
                    }
                }
            }
        }
    }
}

#[test]
fn spellings_and_decorations() {
    for text in [
        "a,b\n+1.5,-2d-3\n3.,1.5E+03\n.25,0.7D+01\n",
        "a,b\n1.5,−0.002\n3,1500\n0.25,7\n\u{1a}",
        "\"a\",\"b\"\n\"1.5\",\"-0.002\"\n\"3\",\"1500\"\n\"0.25\",\"7\"\n",
        "a,b\n\"1,5\",\"-0,002\"\n3,1500\n\"0,25\",7\n",
        "a,b,\n1.5,-0.002,\n3,1500,\n0.25,7,\n",
        "Title,,\n,,\n,a,b\n,1.5,-0.002\n,3,1500\n,0.25,7\n,,\n,,\n",
        "sep=;\na;b\n1,5;-0,002\n3;1500\n0,25;7\n",
        "   a      b\n 1.5 -0.002  \n   3   1500 # high\n# so far\n0.25      7\n",
        "a,b\n1.5,-0.002\n\u{feff}a,b\n3,1500\n0.25,7\n",
    ] {
        assert_reads(text, &["a", "b"], &CLEAN);
    }
}

#[test]
fn unnamed_indices_are_dropped() {
    for text in [
        ",a,b\n0,1.5,-0.002\n1,3,1500\n2,0.25,7\n",
        ",Unnamed: 0,a,b\n0,0,1.5,-0.002\n1,1,3,1500\n2,2,0.25,7\n",
        "\"\",\"a\",\"b\"\n\"1\",1.5,-0.002\n\"2\",3,1500\n\"3\",0.25,7\n",
        "\"\";\"a\";\"b\"\n\"1\";1,5;-0,002\n\"2\";3;1500\n\"3\";0,25;7\n",
        "\"a\" \"b\"\n\"1\" 1.5 -0.002\n\"2\" 3 1500\n\"3\" 0.25 7\n",
        "\ta\tb\nfirst run\t1.5\t-0.002\nsecond\t3\t1500\nthird\t0.25\t7\n",
    ] {
        assert_eq!(assert_reads(text, &["a", "b"], &CLEAN).notices, "");
    }
    assert_reads(",0,1\n0,1.5,-0.002\n1,3,1500\n2,0.25,7\n", &[], &CLEAN);
    assert_reads(",0\n0,4\n1,5\n", &[], &[[4.0], [5.0]]);
    assert_reads("run,y\n0,4\n1,5\n", &["run", "y"], &[[0.0, 4.0], [1.0, 5.0]]);
}

#[test]
fn columns_of_words_are_left_out() {
    let text = "a,status,b,note\n1.5,ok,-0.002,\n3,NA,1500,\"slow, but fine\"\n0.25,ok,7,\n";
    let notices = assert_reads(text, &["a", "b"], &CLEAN).notices;
    assert!(notices.contains("\"status\" was left out") && notices.contains("\"note\""));
    for numbers in ["a,b\n1.5,crashed\n3,2.5\n", "a,b\n1.5,2 m\n3,4 m\n"] {
        assert_eq!(stream(numbers).unwrap_err().line, Some(2));
    }
}

#[test]
fn choices_are_told() {
    for (text, notice) in [
        (",y\n1,0.5\n0,0.7\n", "line 3: the unnamed index goes from 1 to 0"),
        ("0,1,2\n0.5,0.6,0.7\n", "line 1: this line was read as the header"),
        ("run,2020,2030\n0,0.5,0.6\n", "line 1: this line was read as the header"),
        ("Flood\na,b\n1.5,2\n", "line 1: \"Flood\" was skipped"),
        ("y\n1,5\n2,25\n", "line 2: going by the header"),
        ("a;b\n1.234;2\n", "\"1.234\" was read as a decimal mark"),
        ("1.5\n\n2.5\n", "line 2: an empty line was skipped"),
        ("a,b\n1.5,2\n,\n", "line 3: the empty cells at the end"),
    ] {
        let notices = stream(text).unwrap().notices;
        assert!(notices.contains(notice), "{text:?}: {notices}");
    }
}

#[test]
fn the_first_place_where_a_run_may_be_missing_is_kept() {
    let long = String::from_iter((0..500).filter(|&k| k != 400).map(|k| format!("{k},0.5\n")));
    for (text, line) in [
        ("Title\n\ny\n# metres\n1.5\n2.5\n\n# end\n", None),
        (",a,b\n0,1.5,2\n1,,\n,,\n2,1.5,2\n", None),
        ("y\n\n1.5\n", Some(2)),
        ("1.5 2\n\n2.5 3\n", Some(2)),
        ("1.5\n# run 1 failed\n2.5\n", Some(2)),
        ("y\n1.5\ny\n2.5\n", Some(3)),
        ("\"a\" \"b\"\n\"1\" 1.5 2\n\"3\" 2.5 3\n", Some(3)),
        (&format!(",y\n{long}"), Some(402)),
    ] {
        assert_eq!(stream(text).unwrap().first_break, line, "{text:.40}");
    }
}

#[test]
fn one_column() {
    assert_reads("4.5\n-1\n", &[], &[[4.5], [-1.0]]);
    assert_reads("peak depth, m\n4.5\n-1\n", &["peak depth, m"], &[[4.5], [-1.0]]);
    assert_reads("peak depth\n1,5\n2,25\n3\n", &["peak depth"], &[[1.5], [2.25], [3.0]]);
    assert_reads("Title\n\"\"\ny\n7\n8\n", &["y"], &[[7.0], [8.0]]);
    assert_reads("sep=,\n4.5\n-1\n", &[], &[[4.5], [-1.0]]);
    assert_reads("7", &[], &[[7.0]]);
}

#[test]
fn failed_runs_keep_their_place() {
    for mark in ["NA", "nan", "NaN", "-nan", "N/A", "#N/A", "#DIV/0!", "null", "\"\""] {
        assert_reads(format!("{mark}\n1\n{mark}\n"), &[], &[[NAN], [1.0], [NAN]]);
        assert_reads(format!("a b\n{mark} 1\n2 {mark}\n"), &["a", "b"], &[[NAN, 1.0], [2.0, NAN]]);
    }
    assert_reads("a\tb\n\t1\n2\t\n3\t4\n", &["a", "b"], &[[NAN, 1.0], [2.0, NAN], [3.0, 4.0]]);
    assert_reads("a,b\n1,\n2,\n", &["a", "b"], &[[1.0, NAN], [2.0, NAN]]);
    assert_reads("inf\n-Inf\n", &[], &[[f64::INFINITY], [f64::NEG_INFINITY]]);
    let failed = [NAN, NAN];
    let table = assert_reads(
        "a,b\n,\n1,2\n,\n,\n3,4\n",
        &["a", "b"],
        &[failed, [1.0, 2.0], failed, failed, [3.0, 4.0]],
    );
    assert_eq!(table.line_numbers, [2, 3, 4, 5, 6]);
}

#[test]
fn encodings() {
    let text = "Größe,débit\n1.5,-0.002\n3,1500\n0.25,7\n";
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let files: [Vec<u8>; 6] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        text.chars().map(|c| c as u8).collect(),
    ];
    for bytes in files {
        assert_reads(&bytes, &["Größe", "débit"], &CLEAN);
        assert_eq!(decode_text(&bytes), text);
    }
    let russian = assert_reads(
        b"\xe3\xeb\xf3\xe1\xe8\xed\xe0 \xe2\xee\xe4\xfb\n1\n",
        &["глубина воды"],
        &[[1.0]],
    );
    assert!(russian.notices.contains("windows-1251"));
    assert_reads(b"T \xb0C,d \xb5m\n1,2\n", &["T °C", "d µm"], &[[1.0, 2.0]]);
}

#[test]
fn a_commented_header_is_only_offered() {
    let file = file("# made today\n# b a\n1.5 2\n");
    let reader = Reader::open(file.path()).unwrap();
    assert_eq!(reader.names(), None);
    assert_eq!(reader.commented_names().unwrap(), ["b", "a"]);
}

#[test]
fn long_and_wide_files_cross_buffers() {
    for ending in ["\n", "\r\n"] {
        let text: String = (0..60_000).map(|i| format!("{i};{i},5{ending}")).collect();
        let table = stream(text).unwrap();
        assert_eq!(table.line_numbers, (1..=60_000).collect::<Vec<_>>());
        assert!(
            (0..).zip(&table.lines).all(|(i, line)| *line == [f64::from(i), f64::from(i) + 0.5])
        );
    }
    let table = stream(format!("{}\n", "0.123456789012345678 ".repeat(10_000)).repeat(3)).unwrap();
    assert_eq!(table.lines, vec![vec![0.123_456_789_012_345_68; 10_000]; 3]);
}

#[test]
fn small_tables_may_have_labels() {
    for text in [
        ",a,b c\na,1,0.5\nb c,0.5,2\n",
        "input;a;b c\na;1;0,5\nb c;0,5;2\n",
        "\"a\" \"b c\"\n\"a\" 1 0.5\n\"b c\" 0.5 2\n",
    ] {
        let table = Table::read(file(text).path()).unwrap();
        assert_eq!(table.names.unwrap(), ["a", "b c"]);
        assert_eq!(table.labels.unwrap(), ["a", "b c"]);
        assert_eq!(table.lines, [[1.0, 0.5], [0.5, 2.0]]);
    }
    for text in [
        "name,value\nx1,2\nx2,-1.5\n",
        "x1,2\nx2,-1.5\n",
        "x1 2\nx2 -1.5\n",
        "x1\t2\n\t\nx2\t-1,5\n",
    ] {
        let table = Table::read(file(text).path()).unwrap();
        assert_eq!(table.labels.unwrap(), ["x1", "x2"]);
        assert_eq!(table.lines, [[2.0], [-1.5]]);
    }
    assert_eq!(Table::read(file(",a\n0,2.5\n1,3\n").path()).unwrap().labels, None);
}

#[test]
fn a_cell_that_starts_like_the_one_above_is_read_whole() {
    let lines = [[1.5, 2.0], [1.5, 25.0], [1.55, 250.0], [15.5, 250.0], [1.5, 2.0]];
    assert_reads("1.5 2\n1.5 25\n1.55 25e1\n1.55e1 25e1\n1.5 2\n", &[], &lines);
}
