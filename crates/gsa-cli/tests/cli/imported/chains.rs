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
fn morris_trajectories_are_known_whatever_the_distributions() {
    // Four levels and a step of two, with a third input that is spread over orders of magnitude.
    let levels =
        Vec::from_iter(Random(6).points(16, 3).concat().iter().map(|x| (2.0 * x + 2.0).floor()));
    let draw = |step: f64| -> Lines {
        let at = |level: f64| (level + step) % 4.0 / 3.0;
        levels.chunks(3).map(|k| vec![at(k[0]), at(k[1]), 100f64.powf(at(k[2]))]).collect()
    };
    let (draws, folder) = ([draw(0.0), draw(2.0)], Folder::with_study(""));
    folder.write("p.txt", "a 0 1 NA unif\nb 0 1 NA unif\nk 1 100 NA logunif\n");
    for x in [random_chains(&draws, &SINGLES[..3]), chains(&draws, &SINGLES, |_| vec![0, 1, 2])] {
        folder.table("X", "", &x);
        folder.table(
            "Y",
            "",
            &Vec::from_iter(x.iter().map(|x| vec![x[0] + 4.0 * (x[1] - 0.5).powi(2)])),
        );
        // The effects of b are 4·(1/36 − 1/4)/⅔ in size, of either sign.
        for study in ["p.txt", ""] {
            let sizes = crate::support::field(
                &folder.analyze(study)["outputs"][0]["measures"]["mu_star"],
                "estimate",
            );
            let truth = [1.0, 4.0 / 3.0, 0.0];
            assert!(sizes.iter().zip(truth).all(|(x, y)| (x - y).abs() < 1e-9), "{sizes:?}");
        }
        let result = folder.analyze("p.txt --surrogate");
        assert_holds(warning(&result, "morris-trajectories"), &["64 runs", "surrogate"]);
        assert_near(&result, "shapley", &[15.0 / 31.0, 16.0 / 31.0, 0.0], 0.01);
    }
}

#[test]
fn chains_that_lack_a_run_lose_only_its_row() {
    let x = random_chains(&draws(256, 4), &SINGLES);
    let (folder, mut y) = (Folder::with_runs(&x), outputs(&x));
    y[502][0] = f64::NAN;
    folder.table("Y", "", &y);
    let failed = folder.analyze("--on-failure drop");
    let mut lines = numbered(&x, 0);
    lines.remove(502);
    folder.table("X", "run,x1,x2,x3,x4", &lines);
    folder.table("Y", "run,y", &numbered(&outputs(&x), 0));
    assert_eq!(folder.analyze("--on-failure drop")["outputs"], failed["outputs"]);
}

#[test]
fn a_broken_chain_is_named() {
    let mut x = random_chains(&draws(128, 4), &SINGLES);
    x[502][3] = 0.25;
    Folder::with_runs(&x).assert_refuses("", &["100 rows", "`x4` moves a second time"]);
}
