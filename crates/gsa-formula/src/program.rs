//! The graph as a list of steps on a few reused slots, and the loop that runs them.

use fearless_simd::Level;

use crate::graph::{Id, Node};
use crate::kernel::Op;
use crate::slots::{Memory, Readable};
use crate::table::{LANES, Table, Vector};

#[derive(Clone, Copy, Debug)]
enum Operand {
    Input(u32),
    Constant(u32),
    Slot(u32),
}

#[derive(Clone, Copy, Debug)]
enum Step {
    /// The slot is never one of the operands.
    Compute { op: Op, operands: [Operand; 2], slot: u32 },
    /// Hands over the next output.
    Emit(Operand),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    steps: Vec<Step>,
    constants: Vec<Vector>,
    slot_count: u32,
    /// The inputs that some step reads, in rising order.
    pub(crate) used_inputs: Vec<usize>,
}

/// A step before slots are given out.
#[derive(Clone, Copy)]
enum Task {
    Define(Id),
    Emit(Id),
}

impl Task {
    fn reads<'a>(&'a self, nodes: &'a [Node]) -> &'a [Id] {
        match self {
            Self::Define(id) => nodes[id.index()].operands(),
            Self::Emit(id) => std::slice::from_ref(id),
        }
    }
}

/// The nodes that `outputs` need, each after its operands, and the operand that needs more slots
/// first (Sethi and Ullman's order). So a sum of any length takes three slots, however it is written.
fn schedule(nodes: &[Node], outputs: &[Id]) -> Vec<Task> {
    let mut need = vec![0_u32; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        if let Node::Apply(_, [a, b]) = *node {
            let tie = a != b && need[a.index()] == need[b.index()];
            need[index] = (need[a.index()].max(need[b.index()]) + u32::from(tie)).max(1);
        }
    }
    let mut defined = vec![false; nodes.len()];
    let mut tasks = Vec::new();
    for &output in outputs {
        let mut pending = vec![output];
        while let Some(&id) = pending.last() {
            let operands = nodes[id.index()].operands().iter().rev();
            match operands.filter(|x| !defined[x.index()]).max_by_key(|x| need[x.index()]) {
                Some(&operand) => pending.push(operand),
                None => {
                    if !std::mem::replace(&mut defined[id.index()], true) {
                        tasks.push(Task::Define(id));
                    }
                    pending.pop();
                }
            }
        }
        tasks.push(Task::Emit(output));
    }
    tasks
}

impl Program {
    pub(crate) fn compile(nodes: &[Node], outputs: &[Id]) -> Self {
        let tasks = schedule(nodes, outputs);
        let mut reads_left = vec![0_u32; nodes.len()];
        tasks.iter().flat_map(|task| task.reads(nodes)).for_each(|id| reads_left[id.index()] += 1);

        let mut program = Self::default();
        let mut places = vec![Operand::Slot(u32::MAX); nodes.len()];
        // A stack, so that the slot taken next is the one most likely to be in the cache.
        let mut free_slots = Vec::new();
        for task in &tasks {
            match *task {
                Task::Define(id) => {
                    places[id.index()] =
                        program.define(nodes[id.index()], &places, &mut free_slots);
                }
                Task::Emit(id) => program.steps.push(Step::Emit(places[id.index()])),
            }
            for id in task.reads(nodes) {
                reads_left[id.index()] -= 1;
                if let (0, Operand::Slot(slot)) = (reads_left[id.index()], places[id.index()]) {
                    free_slots.push(slot);
                }
            }
        }
        program.used_inputs.sort_unstable();
        program
    }

    /// Gives `node` a place. The casts are exact, since there are fewer places than node ids.
    fn define(&mut self, node: Node, places: &[Operand], free_slots: &mut Vec<u32>) -> Operand {
        match node {
            Node::Input(index) => {
                self.used_inputs.push(index);
                Operand::Input(index as u32)
            }
            Node::Constant(bits) => {
                self.constants.push([f64::from_bits(bits); LANES]);
                Operand::Constant(self.constants.len() as u32 - 1)
            }
            Node::Apply(op, operands) => {
                let slot = free_slots.pop().unwrap_or(self.slot_count);
                self.slot_count = self.slot_count.max(slot + 1);
                let operands = operands.map(|id| places[id.index()]);
                self.steps.push(Step::Compute { op, operands, slot });
                Operand::Slot(slot)
            }
        }
    }

    pub(crate) fn slot_count(&self) -> usize {
        self.slot_count as usize
    }

    /// Runs every step once, and gives `emit` the outputs in their order. `length` tells how many
    /// vectors a table along some axes has, which is at most `capacity`.
    pub(crate) fn run<'a>(
        &self,
        memory: &mut Memory,
        capacity: usize,
        length: impl Fn(usize) -> usize,
        input: impl Fn(usize) -> Table<'a>,
        mut emit: impl FnMut(usize, Table<'_>),
    ) {
        let level = Level::new();
        let mut slots = memory.slots(self.slot_count(), capacity);
        let mut emitted = 0;
        for step in &self.steps {
            match *step {
                Step::Compute { op, operands: [a, b], slot } => {
                    let (out, others) = slots.split(slot as usize);
                    let (a, b) = (self.table(a, &input, &others), self.table(b, &input, &others));
                    let axes = a.axes | b.axes;
                    op.apply(level, &a, &b, &mut out[..length(axes)]);
                    slots.set_axes(slot as usize, axes);
                }
                Step::Emit(operand) => {
                    emit(emitted, self.table(operand, &input, &slots.all()));
                    emitted += 1;
                }
            }
        }
    }

    #[inline(always)]
    fn table<'a, 'i: 'a>(
        &'a self,
        operand: Operand,
        input: &impl Fn(usize) -> Table<'i>,
        slots: &Readable<'a>,
    ) -> Table<'a> {
        match operand {
            Operand::Input(index) => input(index as usize),
            Operand::Constant(index) => Table::constant(&self.constants[index as usize]),
            Operand::Slot(slot) => slots.table(slot as usize),
        }
    }
}
