//! gzip, zip and `.npz`.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;

use crate::npy::npy;
use crate::{assert_reads, assert_refused, sheet, stream, stream_with};

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn array(shape: &str, values: &[f64]) -> Vec<u8> {
    npy("'<f8'", false, shape, &Vec::from_iter(values.iter().flat_map(|x| x.to_le_bytes())))
}

#[test]
fn packed_text_and_arrays() {
    let joined = [gzip("a;b\n1,5;2\n"), gzip("3;4\n")].concat();
    let zipped = zip(&[("runs.csv", b"a,b\n1.5,2\n3,4\n"), ("__MACOSX/._runs.csv", b"\0")]);
    for bytes in [joined, zipped] {
        assert_reads(bytes, &["a", "b"], &[[1.5, 2.0], [3.0, 4.0]]);
    }
    assert_reads(gzip(array("(1, 2)", &[1.5, 2.0])), &[], &[[1.5, 2.0]]);
}

#[test]
fn a_cut_or_altered_file_gives_no_table() {
    let whole = gzip(String::from_iter((0..30_000).map(|k| format!("{k}.5\n"))));
    assert_refused(&whole[..whole.len() - 100], "not a readable packed file");
    let mut altered = whole.clone();
    altered[whole.len() - 6] ^= 1;
    assert_refused(altered, "not a readable packed file");
    assert_refused(gzip(whole), "packed twice");
}

#[test]
fn a_file_that_swells_is_refused() {
    let line = format!("{}1\n", " ".repeat(1 << 16));
    assert_refused(gzip(line.repeat(16)).repeat(1000), "swells");
    assert_refused([gzip(array("(9,)", &[])), gzip([0; 1 << 20]).repeat(99)].concat(), "swells");

    // The size of an entry, as the archive's directory states it.
    let stating = |name: &str, size: u32| {
        let mut bytes = zip(&[(name, &[b' '; 1000])]);
        let entry = bytes.windows(4).position(|start| start == b"PK\x01\x02").unwrap();
        bytes[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    for name in ["y.npy", "y.csv", "content.xml", "[Content_Types].xml"] {
        assert_refused(stating(name, 1 << 29), "swells");
        assert_refused(stating(name, 10), "not a readable");
    }
}

#[test]
fn an_array_is_chosen_from_several() {
    let (x, y) = (array("(2, 2)", &[1.0, 2.0, 3.0, 4.0]), array("(2,)", &[5.0, 6.0]));
    assert_reads(zip(&[("Y.npy", &y)]), &[], &[[5.0], [6.0]]);
    let both = zip(&[("X.npy", &x), ("Y.npy", &y)]);
    assert_refused(&both, "holds the arrays \"X\", \"Y\". Choose one with `--sheet`");
    assert_eq!(stream_with(&both, &sheet("y")).unwrap().lines, [[5.0], [6.0]]);
    assert_eq!(stream_with(&both, &sheet("1")).unwrap().lines, [[1.0, 2.0], [3.0, 4.0]]);
}

#[test]
fn arrays_of_one_length_are_columns() {
    let (a, b) = (array("(2,)", &[1.234, 987.0]), array("(2,)", &[0.1 + 0.2, 1e-300]));
    let (soil, seed) = (npy("'<U1'", false, "(2,)", b"c\0\0\0s\0\0\0"), array("()", &[7.0]));
    let lines = [[1.234, 0.1 + 0.2], [987.0, 1e-300]];
    let named = zip(&[("a.npy", &a), ("soil.npy", &soil), ("2030.npy", &b), ("seed.npy", &seed)]);
    let notices = assert_reads(named, &["a", "2030"], &lines).notices;
    assert!(notices.contains("\"seed\" was left out") && notices.contains("\"soil\" was left out"));
    assert_reads(zip(&[("arr_0.npy", &a), ("arr_1.npy", &b)]), &[], &lines);
    assert!(stream(zip(&[("a.npy", &a), ("b.npy", &array("(1,)", &[1.0]))])).is_err());
}
