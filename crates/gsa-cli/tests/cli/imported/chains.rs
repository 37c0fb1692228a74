//! Chains for Shapley effects, found from X alone.

use serde_json::json;

use super::support::*;

/// For each row, a chain from A to B that moves the `groups` in the row's `order`.
fn chains(
    [a, b]: &[Lines; 2],
    groups: &[&[usize]],
    mut order: impl FnMut(usize) -> Vec<usize>,
) -> Lines {
    let mut lines = Vec::new();
    for (row, (a, b)) in a.iter().zip(b).enumerate() {
        lines.push(a.clone());
        for group in order(row) {
            lines.push(mixed(&lines[lines.len() - 1], b, groups[group]));
        }
    }
    lines
}

fn random_chains(draws: &[Lines; 2], groups: &[&[usize]]) -> Lines {
    let mut random = Random(5);
    chains(draws, groups, |_| random.shuffled(0..groups.len()))
}

#[test]
fn salibs_chains_give_the_true_effects_even_where_values_tie() {
    for draws in [draws(4096, 4), draws(4096, 4).map(two_valued)] {
        let result = Folder::with_runs(&random_chains(&draws, &SINGLES)).analyze("");
        assert_eq!(result["design"], "permutation");
        assert!(codes(&result).is_empty(), "{}", result["warnings"]);
        assert_agrees(&result, "shapley", &SHAPLEY);
    }
}

#[test]
fn groups_and_constants_are_found_in_chains() {
    let grouped = random_chains(&draws(2048, 4).map(two_valued), &[&[3], &[0, 2], &[1]]);
    let result = Folder::with_runs(&grouped).analyze("");
    assert_eq!(result["inputs"], json!(["x1+x3", "x2", "x4"]));
    assert_agrees(&result, "shapley", &[4.0 / 9.0, 4.0 / 9.0, 1.0 / 9.0]);

    let mut x = random_chains(&draws(2048, 4), &SINGLES);
    x.iter_mut().for_each(|point| point[1] = 0.5);
    assert_agrees(&Folder::with_runs(&x).analyze(""), "shapley", &[0.5, 0.3, 0.2]);
}

#[test]
fn our_winding_stairs_need_no_study() {
    let folder = Folder::with_study(STUDY);
    for batches in ["", "--batches 16"] {
        let flags = format!("--design winding-stairs -n 500 {batches}");
        let found = Folder::with_runs(&folder.sample(&flags)).analyze(batches);
        let run = folder.json(&format!("run study.toml {flags}"));
        assert_eq!(found["design"], "winding-stairs");
        for name in ["estimate", "se"] {
            assert_eq!(field(&found, "shapley", name), field(&run, "shapley", name));
        }
    }
}

#[test]
fn orders_that_are_not_random_are_refused() {
    let orders: [fn(usize) -> Vec<usize>; 3] = [
        |_| vec![0, 1, 2, 3],
        |row| (0..4).map(|step| (row + step) % 4).collect(),
        |row| if row % 2 == 0 { vec![2, 0, 3, 1] } else { vec![1, 3, 0, 2] },
    ];
    for order in orders {
        for draws in [draws(128, 4), draws(256, 4).map(two_valued)] {
            Folder::with_runs(&chains(&draws, &SINGLES, order))
                .assert_refuses("", &["not in a random order", "biased"]);
        }
    }
}

#[test]
fn morris_trajectories_are_refused() {
    let a = Random(6).points(10, 4);
    let b = a.iter().map(|point| point.iter().map(|x| x - x.signum()).collect()).collect();
    Folder::with_runs(&random_chains(&[a, b], &SINGLES)).assert_refuses("", &["Morris"]);
}

#[test]
fn a_broken_chain_is_named() {
    let mut x = random_chains(&draws(128, 4), &SINGLES);
    x[502][3] = 0.25;
    Folder::with_runs(&x).assert_refuses("", &["100 rows", "`x4` moves a second time"]);
}
