use gsa_tables::ErrorKind;

use crate::{assert_reads, stream};

pub(crate) fn npy(descr: &str, fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), data].concat()
}

#[test]
fn every_number_type_in_both_byte_orders() {
    let cases: [(&str, &[u8], f64); 13] = [
        ("f8", &(-0.1f64).to_le_bytes(), -0.1),
        ("f4", &(-1.5f32).to_le_bytes(), -1.5),
        ("f2", &[0x00, 0xbe], -1.5),
        ("f2", &[0x01, 0x00], 1.0 / 16_777_216.0),
        ("i8", &(-3i64).to_le_bytes(), -3.0),
        ("i4", &(-3i32).to_le_bytes(), -3.0),
        ("i2", &(-3i16).to_le_bytes(), -3.0),
        ("i1", &[0xfd], -3.0),
        ("u8", &(1u64 << 63).to_le_bytes(), 9_223_372_036_854_775_808.0),
        ("u4", &4_000_000_000u32.to_le_bytes(), 4e9),
        ("u2", &60_000u16.to_le_bytes(), 6e4),
        ("u1", &[0xfd], 253.0),
        ("b1", &[1], 1.0),
    ];
    for (code, little, value) in cases {
        let big: Vec<u8> = little.iter().rev().copied().collect();
        for (order, bytes) in [('<', little), ('>', &big)] {
            assert_reads(
                npy(&format!("'{order}{code}'"), false, "(2,)", &bytes.repeat(2)),
                &[],
                &[[value]; 2],
            );
        }
    }
}

#[test]
fn both_memory_orders_across_blocks() {
    const HEIGHT: u32 = 50_000;
    let expected: Vec<Vec<f64>> =
        (0..HEIGHT).map(|i| (0..3).map(|j| f64::from(3 * i + j)).collect()).collect();
    let by_lines: Vec<u8> = expected.iter().flatten().flat_map(|x| x.to_le_bytes()).collect();
    let by_columns: Vec<u8> =
        (0..3).flat_map(|j| expected.iter().flat_map(move |line| line[j].to_le_bytes())).collect();
    for (fortran, data) in [(false, by_lines), (true, by_columns)] {
        assert!(stream(npy("'<f8'", fortran, "(50000, 3)", &data)).unwrap().lines == expected);
    }
}

#[test]
fn other_arrays_are_refused() {
    for (bytes, cause) in [
        (npy("'<f8'", false, "(2, 2)", &[0; 24]), "needs 32 bytes"),
        (npy("'<f8'", false, "(1, 1000000000000)", &[0; 8]), "but the file has 8"),
        (npy("'<f8'", false, "(1, 1, 1)", &[0; 8]), "3 dimensions"),
        (npy("'<c16'", false, "(1,)", &[0; 16]), "astype"),
        (npy("[('a', '<f8')]", false, "(1,)", &[0; 8]), "astype"),
        (b"\x93NUMPY\x01\x00\x40\x00{'de".to_vec(), "damaged"),
    ] {
        let error = stream(bytes).unwrap_err();
        assert!(matches!(&error.kind, ErrorKind::Format(text) if text.contains(cause)), "{error}");
    }
}
