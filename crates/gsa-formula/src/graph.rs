//! Expressions as one graph, simplified as it grows: equal nodes are shared, constant ones folded.
//!
//! Nothing is reassociated, so a formula is rounded as it is written, small powers aside.

use std::collections::HashMap;

use crate::kernel::Op;

/// Whole powers up to this one become products. Their rounding error grows with the exponent.
const LARGEST_PRODUCT: f64 = 16.0;

/// A node's position in its graph. It comes after those of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(u32);

impl Id {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Input(usize),
    /// The bits of the value, which can be hashed.
    Constant(u64),
    /// A unary operation has the same operand twice.
    Apply(Op, [Id; 2]),
}

impl Node {
    pub(crate) fn operands(&self) -> &[Id] {
        match self {
            Self::Apply(_, operands) => operands,
            _ => &[],
        }
    }
}

#[derive(Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    ids: HashMap<Node, Id>,
}

impl Graph {
    pub(crate) fn into_nodes(self) -> Vec<Node> {
        self.nodes
    }

    pub(crate) fn input(&mut self, index: usize) -> Id {
        self.intern(Node::Input(index))
    }

    pub(crate) fn constant(&mut self, value: f64) -> Id {
        self.intern(Node::Constant(value.to_bits()))
    }

    pub(crate) fn unary(&mut self, op: Op, x: Id) -> Id {
        self.binary(op, x, x)
    }

    pub(crate) fn binary(&mut self, op: Op, a: Id, b: Id) -> Id {
        match (op, self.value(a), self.value(b)) {
            (Op::Power, _, Some(0.5)) => self.unary(Op::Sqrt, a),
            (Op::Power, _, Some(n))
                if n.fract() == 0.0 && (1.0..=LARGEST_PRODUCT).contains(&n.abs()) =>
            {
                self.whole_power(a, n as i32)
            }
            (_, Some(x), Some(y)) => self.constant(op.of(x, y)),
            (Op::Multiply | Op::Divide, _, Some(1.0)) => a,
            (Op::Multiply, Some(1.0), _) => b,
            (Op::Add | Op::Multiply, ..) => self.intern(Node::Apply(op, [a.min(b), a.max(b)])),
            _ => self.intern(Node::Apply(op, [a, b])),
        }
    }

    /// By repeated squaring, for an `exponent` other than 0.
    fn whole_power(&mut self, base: Id, exponent: i32) -> Id {
        match exponent {
            1 => base,
            ..=0 => {
                let (one, power) = (self.constant(1.0), self.whole_power(base, -exponent));
                self.binary(Op::Divide, one, power)
            }
            _ => {
                let root = self.whole_power(base, exponent / 2);
                let square = self.binary(Op::Multiply, root, root);
                if exponent % 2 == 0 { square } else { self.binary(Op::Multiply, square, base) }
            }
        }
    }

    fn value(&self, id: Id) -> Option<f64> {
        match self.nodes[id.index()] {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    fn intern(&mut self, node: Node) -> Id {
        *self.ids.entry(node).or_insert_with(|| {
            let id = u32::try_from(self.nodes.len()).expect("the length of the text is limited");
            self.nodes.push(node);
            Id(id)
        })
    }
}
