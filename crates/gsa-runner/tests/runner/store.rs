use std::fs;
use std::path::Path;

use gsa_runner::{Outcome, Store, StoreErrorKind, merge};

fn gave(value: f64) -> Outcome {
    Outcome::Outputs(vec![value])
}

fn failed() -> Outcome {
    Outcome::Failed("crashed".into())
}

fn save(path: &Path, runs: &[(f64, Outcome)]) -> Store {
    let store = Store::open(path).unwrap();
    store
        .save("model", runs.iter().map(|(x, outcome)| (std::slice::from_ref(x), outcome)))
        .unwrap();
    store
}

#[test]
fn bits_are_exact_and_models_apart() {
    let folder = tempfile::tempdir().unwrap();
    let odd_nan = f64::from_bits(0x7ff8_0000_0000_1234);
    let store = save(&folder.path().join("a"), &[(0.0, gave(odd_nan)), (-0.0, gave(-0.0))]);
    let bits = |outcome| match outcome {
        Some(Outcome::Outputs(values)) => Some(values[0].to_bits()),
        _ => None,
    };
    let found: Vec<_> =
        store.lookup("model", [[0.0], [-0.0], [5e-324]]).unwrap().into_iter().map(bits).collect();
    assert_eq!(found, [Some(odd_nan.to_bits()), Some(1 << 63), None]);
    assert_eq!(store.lookup("other", [[0.0]]).unwrap(), [None]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn outputs_replace_failures_and_nothing_replaces_outputs() {
    let folder = tempfile::tempdir().unwrap();
    let [a, b, joined] = ["a", "b", "joined"].map(|name| folder.path().join(name));
    let first = [(1.0, failed()), (2.0, gave(2.0)), (3.0, gave(3.0))];
    let second = [(1.0, gave(1.0)), (2.0, failed()), (3.0, gave(3.5)), (4.0, failed())];
    let expected = [gave(1.0), gave(2.0), gave(3.0), failed()].map(Some);
    let points = [[1.0], [2.0], [3.0], [4.0]];

    save(&a, &first);
    save(&b, &second);
    let merged = merge(&[&a, &b, &a], &joined).unwrap();
    assert_eq!((merged.added, merged.conflicts, merged.runs), (5, 1, 4));
    assert_eq!(Store::open(&joined).unwrap().lookup("model", points).unwrap(), expected);
    assert_eq!(merge(&[&joined], &joined).unwrap().added, 0);
    assert_eq!(save(&a, &second).lookup("model", points).unwrap(), expected);
}

#[test]
fn large_stores_merge_whole() {
    let folder = tempfile::tempdir().unwrap();
    let runs: Vec<_> = (0..9000).map(|i| (f64::from(i), gave(1.0))).collect();
    save(&folder.path().join("a"), &runs);
    assert_eq!(merge(&[folder.path().join("a")], folder.path().join("b")).unwrap().runs, 9000);
}

#[test]
fn a_missing_source_creates_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let error = merge(&[folder.path().join("a")], folder.path().join("b")).unwrap_err();
    assert!(matches!(error.kind, StoreErrorKind::Missing));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    assert!(matches!(
        Store::open(folder.path().join("a/b")).unwrap_err().kind,
        StoreErrorKind::Other(_)
    ));
}

/// The error from a store whose bytes were edited. The file must stay as it is.
fn fault_after(edit: impl FnOnce(&mut Vec<u8>)) -> StoreErrorKind {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    save(&path, &[(1.0, gave(0.123))]);
    let mut bytes = fs::read(&path).unwrap();
    edit(&mut bytes);
    fs::write(&path, &bytes).unwrap();
    let error = Store::open(&path).and_then(|store| store.lookup("model", [[1.0]])).unwrap_err();
    assert!(fs::read(&path).unwrap() == bytes);
    error.kind
}

#[test]
fn newer_foreign_and_damaged_stores_are_refused() {
    // SQLite's header has the user version at 60 and the application id at 68.
    assert!(matches!(fault_after(|bytes| bytes[63] = 3), StoreErrorKind::Newer(3)));
    assert!(matches!(fault_after(|bytes| bytes[60..72].fill(0)), StoreErrorKind::Foreign));
    assert!(matches!(fault_after(|bytes| *bytes = b"x,y\n1,2\n".into()), StoreErrorKind::Foreign));
    assert!(matches!(fault_after(|bytes| bytes.truncate(1024)), StoreErrorKind::Damaged(_)));
    assert!(matches!(fault_after(|bytes| bytes[1024..].fill(0xff)), StoreErrorKind::Damaged(_)));
    let flip_a_bit = |bytes: &mut Vec<u8>| {
        let at = bytes.windows(8).position(|word| word == 0.123f64.to_le_bytes()).unwrap();
        bytes[at] ^= 1;
    };
    assert!(matches!(fault_after(flip_a_bit), StoreErrorKind::Damaged(_)));
}
