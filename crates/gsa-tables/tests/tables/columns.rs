//! Columns that are no numbers, and marks of missing values.

use gsa_tables::{ReadOptions, Reader, Table};

use crate::{NAN, assert_reads, assert_refused, file, stream_with};

fn keeping_text() -> ReadOptions {
    let mut options = ReadOptions::default();
    options.keep_text = true;
    options
}

/// Each line as its cells joined by `|`.
fn cells(mut reader: Reader) -> Vec<String> {
    let (mut values, mut lines) = (vec![0.0; reader.width()], Vec::new());
    while reader.read_line(&mut values).unwrap() {
        let cell = |(column, value): (usize, &f64)| match reader.is_text(column) {
            true => reader.text(column).unwrap_or("-").to_owned(),
            false => value.to_string(),
        };
        lines.push(values.iter().enumerate().map(cell).collect::<Vec<_>>().join("|"));
    }
    lines
}

#[test]
fn labels_are_left_out_in_any_place() {
    for label in ["case_", "2024-05-0", "1.5.202", "12:0", "/runs/", "01_", "3f9a7", "\"a, b\" "] {
        let [first, second] = [1, 2].map(|k| format!("{label}{k}"));
        let lines = [[1.5, 2.0], [3.0, 4.5]];
        assert_reads(format!("id,a,b\n{first},1.5,2\n{second},3,4.5\n"), &["a", "b"], &lines);
        assert_reads(format!("a,id,b\n1.5,{first},2\n3,{second},4.5\n"), &["a", "b"], &lines);
        let bare = assert_reads(format!("{first},1.5,2\n{second},3,4.5\n"), &[], &lines);
        assert!(bare.notices.contains("the text column 1 was left out"));
    }
    assert_reads("a,b,\n1.5,2,slow\n3,4,\n", &["a", "b"], &[[1.5, 2.0], [3.0, 4.0]]);
}

#[test]
fn misspelled_numbers_are_not_left_out() {
    for cell in ["2 m", "5%", "$3.50", "<0.1", "10^-6", "1'234", "np.float64(0.5)"] {
        assert_refused(format!("a;b\n{cell};1\n{cell};2\n"), &format!("{cell:?} in column 1"));
    }
    assert_refused("1.5 m\n20 fathoms\n", "line 1");
    assert_refused("1.5 m\n20 cm\n", "column 2 is not a number");
}

#[test]
fn a_remark_without_a_heading_shifts_no_names() {
    assert_refused("a b\n1 0.5 ok\n2 0.7 ok\n", "has 3 columns, but this line has 2");
    assert_reads("\"a\" \"b\"\n1 0.5 ok\n2 0.7 ok\n", &["a"], &[[0.5], [0.7]]);
}

#[test]
fn text_is_handed_out_on_request() {
    let text = "soil,a,note\nclay,1.5,\"two\nlines\"\n,,\nnone,2,see #3\nNA,3,\n";
    let file = file(text);
    let reader = Reader::open_with(file.path(), &keeping_text()).unwrap();
    assert_eq!(reader.names().unwrap(), ["soil", "a", "note"]);
    assert_eq!(reader.notices(), [""; 0]);
    assert_eq!(cells(reader), ["clay|1.5|two\nlines", "-|NaN|-", "none|2|see", "-|3|-"]);
}

#[test]
fn any_column_can_be_read_as_text() {
    let file = file("mesh,y\n2D,1.5\n3,2.5\n");
    let mut reader = Reader::open(file.path()).unwrap();
    reader.read_as_text(0);
    assert_eq!(cells(reader), ["2D|1.5", "3|2.5"]);
}

#[test]
fn a_late_first_remark_is_no_error() {
    let text = format!("y,notes\n{}2.5,slow\n", "1.5,\n".repeat(300));
    assert_eq!(crate::stream(text).unwrap().lines[300], [2.5]);
}

#[test]
fn true_and_false_are_numbers() {
    assert_reads("run,wet\n0,TRUE\n1,false\n", &["run", "wet"], &[[0.0, 1.0], [1.0, 0.0]]);
    assert_reads("True\nFalse\nNA\n", &[], &[[1.0], [0.0], [NAN]]);
}

#[test]
fn dakota_s_tabular_file() {
    let text =
        "%eval_id  interface x1   response_fn_1 \n1  NO_ID  0.5  -1  \n2  NO_ID  0.7  3.5 \n";
    let names = ["eval_id", "x1", "response_fn_1"];
    assert_reads(text, &names, &[[1.0, 0.5, -1.0], [2.0, 0.7, 3.5]]);
}

#[test]
fn declared_marks_are_missing_values() {
    let mut options = ReadOptions::default();
    options.missing = ["-9999", "crashed", "---", "9.96921e36"].map(String::from).into();
    let text = "a,b\nCRASHED,crashed\n-9.999e3,1\n---,---\n2,9.969209968386869e36\n";
    let table = stream_with(text, &options).unwrap();
    assert_eq!(format!("{:?}", table.lines), "[[NaN, NaN], [NaN, 1.0], [NaN, NaN], [2.0, NaN]]");
}

#[test]
fn a_small_table_finds_its_labels_among_remarks() {
    for text in [
        "name,beta,note\na,1,ok\nb,3,ok\n",
        "note,beta,Input\nok,1,a\n,3,b\n",
        "label,name,beta\nRain,a,1\nWind,b,3\n",
        ",0\na,1\nb,3\n",
        "1,a\n3,b\n",
    ] {
        let table = Table::read(file(text).path()).unwrap();
        assert_eq!(table.labels.unwrap(), ["a", "b"], "{text}");
        assert_eq!(table.lines, [[1.0], [3.0]]);
    }
    assert_eq!(Table::read(file("beta,note\n1,ok\n3,odd\n").path()).unwrap().labels, None);
}

#[test]
fn a_summary_under_the_runs_is_no_run() {
    let runs = "a,1.5\nb,2.5\nc,2\nd,2\ne,2\n";
    assert_refused(format!("case,y\n{runs}Total,10\n"), "line 7: \"Total\" looks like a summary");
    assert_refused(format!(",y\n{runs}mean,2\nstd,0.4\n"), "line 7: \"mean\" looks like a summary");
    for categories in
        ["min,1\nmid,2\nmax,3\n".repeat(4), "low,1\n".repeat(9) + &"max,3\n".repeat(9)]
    {
        assert!(crate::stream(format!("level,y\n{categories}")).unwrap().lines.len() >= 12);
    }
}

#[test]
fn stray_quotes_do_not_swallow_runs() {
    assert_refused("y,note\n1.5,slow\n2.5,\"\n3.5,\"\n4.5,ok\n", "line 3: a quotation mark");
}

#[test]
fn a_summary_is_known_by_more_than_its_last_label() {
    let runs = String::from_iter((0..30).map(|run| format!("r{run},1.5\n")));
    for end in ["Mean,2\nVariance,1\n", "Std. dev,1\n", "Mean,2\nSpread,1\n"] {
        assert_refused(format!("name,y\n{runs}{end}"), "line 32: ");
    }
    let notices = |text: String| crate::stream(text).unwrap().notices;
    assert!(notices(format!("name,y\n{runs}Spread,1\n")).contains("\"Spread\" was read as a run"));
    assert!(!notices(format!("name,y\n{runs}max,1\nr30,2\n")).contains("as a run"));
    let levels = "low,1\n".repeat(30) + &"max,3\n".repeat(5);
    assert_eq!(crate::stream(format!("level,y\n{levels}")).unwrap().lines.len(), 35);
    assert_refused(format!("level,y\n{levels}Mean,2\n"), "line 37: \"Mean\"");
}

#[test]
fn categories_may_look_like_numbers() {
    let table = |levels: [&str; 3]| {
        format!("kind,y\n{}", levels.map(|level| format!("{level},7\n")).concat().repeat(4))
    };
    for levels in [["1D", "2D", "3D"], ["316L", "304L", "17-4PH"], ["full", "2", "5"]] {
        let reader = Reader::open_with(file(table(levels)).path(), &keeping_text()).unwrap();
        assert_eq!(reader.notices().len(), usize::from(levels[0] == "full"));
        assert_eq!(cells(reader)[..3], levels.map(|level| format!("{level}|7")));
    }
    for levels in [["2 m", "4 m", "6 m"], ["0", "1", "crashed"], ["2", "5", "?"]] {
        assert!(stream_with(table(levels), &keeping_text()).is_err(), "{levels:?}");
    }
}

#[test]
fn hashes_are_known_by_heading_and_cells() {
    assert_reads("commit,y\n1234567,1\n12e4567,2\n98abcde,3\n", &["y"], &[[1.0], [2.0], [3.0]]);
    let lines = [[0.5, 1.0], [1234567.0, 2.0]];
    assert_reads("mem_commit,y\n0.5,1\n1234567,2\n", &["mem_commit", "y"], &lines);
}
