//! Random formulas against a tree that is evaluated one point at a time, and cubes against columns.

use gsa_core::{Cube, Model};
use gsa_formula::Formula;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{bits, columns, run, seeded};

const INPUTS: [&str; 10] = ["a", "b", "c", "d", "f", "g", "h", "i", "j", "k"];

#[derive(Clone, Debug)]
enum Tree {
    Input(usize),
    Number(f64),
    Infix(&'static str, Vec<Tree>),
    Call(&'static str, Vec<Tree>),
}

impl Tree {
    fn precedence(&self) -> u8 {
        match self {
            Self::Infix("or", _) => 1,
            Self::Infix("and", _) => 2,
            Self::Infix("+" | "-", _) => 4,
            Self::Infix("*" | "/", _) => 5,
            Self::Infix(..) => 3,
            _ => 6,
        }
    }

    /// With parentheses only if it binds less tightly than `least`.
    fn text(&self, least: u8) -> String {
        let own = self.precedence();
        let text = match self {
            Self::Input(i) => INPUTS[*i].to_owned(),
            Self::Number(x) => format!("{x:?}"),
            Self::Infix(op, x) => {
                format!("{} {op} {}", x[0].text(own + u8::from(own == 3)), x[1].text(own + 1))
            }
            Self::Call(name, x) => {
                format!("{name}({})", x.iter().map(|x| x.text(0)).collect::<Vec<_>>().join(", "))
            }
        };
        if own < least { format!("({text})") } else { text }
    }

    fn at(&self, point: &[f64]) -> f64 {
        let (name, arguments) = match self {
            Self::Input(i) => return point[*i],
            Self::Number(x) => return *x,
            Self::Infix(name, arguments) | Self::Call(name, arguments) => (*name, arguments),
        };
        let x: Vec<f64> = arguments.iter().map(|tree| tree.at(point)).collect();
        match name {
            _ if x[0].is_nan() => f64::NAN,
            "if" => x[if x[0] == 0.0 { 2 } else { 1 }],
            "and" if x[0] == 0.0 => 0.0,
            "or" if x[0] != 0.0 => 1.0,
            _ if x.iter().any(|x| x.is_nan()) => f64::NAN,
            "and" | "or" => f64::from(x[1] != 0.0),
            "+" => x[0] + x[1],
            "-" if x.len() == 1 => -x[0],
            "-" => x[0] - x[1],
            "*" => x[0] * x[1],
            "/" => x[0] / x[1],
            "<" => f64::from(x[0] < x[1]),
            "<=" => f64::from(x[0] <= x[1]),
            ">" => f64::from(x[0] > x[1]),
            ">=" => f64::from(x[0] >= x[1]),
            "==" => f64::from(x[0] == x[1]),
            "!=" => f64::from(x[0] != x[1]),
            "min" => x[usize::from(x[1] <= x[0])],
            "max" => x[usize::from(x[1] >= x[0])],
            "abs" => x[0].abs(),
            "sqrt" => x[0].sqrt(),
            "floor" => x[0].floor(),
            _ => unreachable!("{name} is not rounded exactly"),
        }
    }
}

fn number() -> impl Strategy<Value = f64> {
    prop_oneof![4 => -1.0..4.0, 1 => select(&[0.0, 1.0, 2.0, -1.0][..])]
}

fn tree(unary: &'static [&str], binary: &'static [&str]) -> impl Strategy<Value = Tree> {
    let leaf = prop_oneof![4 => (0..INPUTS.len()).prop_map(Tree::Input), 1 => number().prop_map(Tree::Number)];
    leaf.prop_recursive(6, 200, 2, move |inner| {
        let of = |names: &'static [&str], count| (select(names), prop::collection::vec(inner.clone(), count));
        let logic = &["<", "<=", ">", ">=", "==", "!=", "and", "or"];
        prop_oneof![
            8 => of(&["+", "-", "*", "/"], 2).prop_map(|(op, x)| Tree::Infix(op, x)),
            2 => of(logic, 2).prop_map(|(op, x)| Tree::Infix(op, x)),
            4 => prop_oneof![of(unary, 1), of(binary, 2), of(&["if"], 3)].prop_map(|(f, x)| Tree::Call(f, x)),
        ]
    })
}

/// A formula with one output a tree.
fn compile(trees: &[Tree]) -> Formula {
    let names = &["u", "v", "w"][..trees.len()];
    let lines = names.iter().zip(trees).map(|(name, tree)| format!("{name} = {}\n", tree.text(0)));
    Formula::parse(&lines.collect::<String>(), &INPUTS, Some(names)).unwrap()
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn columns_have_the_bits_of_the_tree(
        trees in prop::collection::vec(tree(&["-", "abs", "sqrt", "floor"], &["min", "max"]), 1..=3),
        values in prop::collection::vec(number(), 101),
        points in prop_oneof![9 => 1..40_usize, 1 => 1000..1100_usize],
    ) {
        let column = |i: usize| (0..points).map(|p| values[(p * (i + 1) + i) % 101]).collect();
        let inputs: Vec<Vec<f64>> = (0..INPUTS.len()).map(column).collect();
        for (tree, output) in trees.iter().zip(run(&compile(&trees), &inputs)) {
            for (p, found) in output.into_iter().enumerate() {
                let point: Vec<f64> = inputs.iter().map(|column| column[p]).collect();
                prop_assert_eq!(bits(found), bits(tree.at(&point)), "{} at {:?}", tree.text(0), point);
            }
        }
    }

    #[test]
    fn a_cube_has_the_bits_of_its_columns(
        trees in prop::collection::vec(
            tree(&["exp", "ln", "sin", "cos", "tanh", "abs"], &["pow", "atan2", "mod", "max"]), 1..=3),
        [first, second] in prop::array::uniform2(prop::array::uniform10(number())),
        dimension in 3..=11_u32,
        choices in prop::array::uniform10(0..1000_u32),
    ) {
        // Inputs share bits, as in a group, and the bit past the last makes an input fixed.
        let corners = 1_usize << dimension;
        let masks = choices.map(|choice| (1 << (choice % (dimension + 1))) % corners);
        let column = |i: usize| {
            (0..corners).map(|c| if c & masks[i] == 0 { first[i] } else { second[i] }).collect()
        };
        let formula = compile(&trees);
        let expected = run(&formula, &(0..INPUTS.len()).map(column).collect::<Vec<_>>());

        let mut found = vec![vec![0.123; corners]; trees.len()];
        let cube = Cube { dimension, first: &first, second: &second, masks: &masks };
        prop_assert!(formula.evaluate_cube(&cube, &mut columns(&mut found)));
        prop_assert!(found.concat().into_iter().map(bits).eq(expected.concat().into_iter().map(bits)));
    }
}
