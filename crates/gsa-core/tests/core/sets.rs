use gsa_core::Sets;

#[test]
fn pairs_come_in_lexicographic_order() {
    for d in [0, 1, 2, 3, 7, 100] {
        let expected: Vec<_> = (0..d).flat_map(|i| (i + 1..d).map(move |j| vec![i, j])).collect();
        assert_eq!(Sets::Pairs(d).iter().collect::<Vec<_>>(), expected);
    }
}

#[test]
fn position_undoes_members() {
    use Sets::*;
    for sets in [Singles(5), Pairs(70), SinglesAndPairs(6), All(6), Orders(4), One(vec![2, 99])] {
        assert_eq!(sets.iter().count(), sets.len());
        for (position, members) in sets.iter().enumerate() {
            assert_eq!(sets.position(&members), Some(position));
        }
        for foreign in [&[][..], &[1, 1], &[3, 2], &[100], &[0, 100]] {
            assert_eq!(sets.position(foreign), None);
        }
    }
}
