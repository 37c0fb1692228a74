//! The functions that a formula can call.

use crate::graph::{Graph, Id};
use crate::kernel::Op;

#[derive(Clone, Copy)]
pub(crate) enum Function {
    Unary(Op),
    Binary(Op),
    /// Of two or more arguments, from left to right.
    Fold(Op),
    Clamp,
    If,
}

use Function::{Binary, Clamp, Fold, If, Unary};

const FUNCTIONS: &[(&str, Function)] = &[
    ("abs", Unary(Op::Abs)),
    ("acos", Unary(Op::Acos)),
    ("acosh", Unary(Op::Acosh)),
    ("arccos", Unary(Op::Acos)),
    ("arcsin", Unary(Op::Asin)),
    ("arctan", Unary(Op::Atan)),
    ("asin", Unary(Op::Asin)),
    ("asinh", Unary(Op::Asinh)),
    ("atan", Unary(Op::Atan)),
    ("atan2", Binary(Op::Atan2)),
    ("atanh", Unary(Op::Atanh)),
    ("cbrt", Unary(Op::Cbrt)),
    ("ceil", Unary(Op::Ceil)),
    ("clamp", Clamp),
    ("cos", Unary(Op::Cos)),
    ("cosh", Unary(Op::Cosh)),
    ("erf", Unary(Op::Erf)),
    ("erfc", Unary(Op::Erfc)),
    ("exp", Unary(Op::Exp)),
    ("expm1", Unary(Op::Expm1)),
    ("floor", Unary(Op::Floor)),
    ("gamma", Unary(Op::Gamma)),
    ("hypot", Fold(Op::Hypot)),
    ("if", If),
    ("lgamma", Unary(Op::LnGamma)),
    ("ln", Unary(Op::Ln)),
    ("log", Unary(Op::Ln)),
    ("log10", Unary(Op::Log10)),
    ("log1p", Unary(Op::Log1p)),
    ("log2", Unary(Op::Log2)),
    ("max", Fold(Op::Max)),
    ("min", Fold(Op::Min)),
    ("mod", Binary(Op::Mod)),
    ("pow", Binary(Op::Power)),
    ("round", Unary(Op::Round)),
    ("sign", Unary(Op::Sign)),
    ("sin", Unary(Op::Sin)),
    ("sinh", Unary(Op::Sinh)),
    ("sqrt", Unary(Op::Sqrt)),
    ("tan", Unary(Op::Tan)),
    ("tanh", Unary(Op::Tanh)),
    ("trunc", Unary(Op::Trunc)),
];

impl Function {
    pub(crate) fn named(name: &str) -> Option<Self> {
        FUNCTIONS.iter().find(|&&(known, _)| known == name).map(|&(_, function)| function)
    }

    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        FUNCTIONS.iter().map(|&(name, _)| name)
    }

    /// The call, or `None` if the number of `arguments` is wrong.
    pub(crate) fn call(self, arguments: &[Id], graph: &mut Graph) -> Option<Id> {
        Some(match (self, arguments) {
            (Unary(op), &[x]) => graph.unary(op, x),
            (Binary(op), &[a, b]) => graph.binary(op, a, b),
            (Fold(op), [first, rest @ ..]) if !rest.is_empty() => {
                rest.iter().fold(*first, |a, &b| graph.binary(op, a, b))
            }
            (Clamp, &[x, low, high]) => {
                let raised = graph.binary(Op::Max, x, low);
                graph.binary(Op::Min, raised, high)
            }
            (If, &[condition, a, b]) => {
                let when = graph.binary(Op::When, condition, a);
                let unless = graph.binary(Op::Unless, condition, b);
                graph.binary(Op::Add, when, unless)
            }
            _ => return None,
        })
    }

    /// The arguments that it takes, for a message.
    pub(crate) fn expected_arguments(self) -> &'static str {
        match self {
            Unary(Op::Ln) => "1 argument (for the base b, write `ln(x) / ln(b)`)",
            Unary(_) => "1 argument",
            Binary(_) => "2 arguments",
            Fold(_) => "2 or more arguments",
            Clamp => "3 arguments (value, low, high)",
            If => "3 arguments (condition, value if true, value if false)",
        }
    }
}
