//! The values of a subexpression, and how those of two are paired.

/// How many points are computed together: one AVX-512 register, or one cache line.
pub(crate) const LANES: usize = 8;

pub(crate) type Vector = [f64; LANES];

/// Values, stored only along the axes on which they vary.
///
/// On a cube, the three lowest bits of a corner's number are its lane, and each other bit is an
/// axis of length 2. A tile of columns has one axis, of any length. A constant has none.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    /// The lowest axis varies fastest. There may be spare vectors at the end.
    pub(crate) vectors: &'a [Vector],
    /// A bit for each axis.
    pub(crate) axes: usize,
}

impl<'a> Table<'a> {
    pub(crate) fn constant(vector: &'a Vector) -> Self {
        Self { vectors: std::slice::from_ref(vector), axes: 0 }
    }
}

/// Fills `out`, a table along the axes of both operands, with `f` of their matching vectors.
///
/// It goes in stretches over the lowest axes, within which each operand advances or stands still.
#[inline(always)]
pub(crate) fn broadcast(
    a: &Table<'_>,
    b: &Table<'_>,
    out: &mut [Vector],
    f: impl Fn(&Vector, &Vector) -> Vector,
) {
    let axes = a.axes | b.axes;
    let moves = |own: usize| own & lowest_bit(axes) != 0;
    let unlike_lowest = |own: usize| if moves(own) { axes & !own } else { own };
    let outer_axes =
        axes & lowest_bit(unlike_lowest(a.axes) | unlike_lowest(b.axes)).wrapping_neg();
    let stretch = out.len() >> outer_axes.count_ones();

    let (mut corner, mut a_start, mut b_start) = (0_usize, 0, 0);
    for out in out.chunks_mut(stretch) {
        let (xs, ys) = (&a.vectors[a_start..], &b.vectors[b_start..]);
        match (moves(a.axes), moves(b.axes)) {
            (true, false) => fill(out, xs.iter().map(|x| (x, &ys[0])), &f),
            (false, true) => fill(out, ys.iter().map(|y| (&xs[0], y)), &f),
            _ => fill(out, xs.iter().zip(ys), &f),
        }
        // The next subset of the outer axes: one axis turns on, and those below it turn off.
        corner = corner.wrapping_sub(outer_axes) & outer_axes;
        if corner == 0 {
            break;
        }
        a_start = carry(a_start, a.axes, lowest_bit(corner));
        b_start = carry(b_start, b.axes, lowest_bit(corner));
    }
}

#[inline(always)]
fn fill<'a>(
    out: &mut [Vector],
    operands: impl Iterator<Item = (&'a Vector, &'a Vector)>,
    f: &impl Fn(&Vector, &Vector) -> Vector,
) {
    for (out, (x, y)) in out.iter_mut().zip(operands) {
        *out = f(x, y);
        // No instruction, but it keeps LLVM from vectorising across vectors, by slow gathers.
        std::hint::black_box(());
    }
}

/// Where `position` goes, in a table along `axes`, when `axis` turns on and those below turn off.
#[inline(always)]
fn carry(position: usize, axes: usize, axis: usize) -> usize {
    let below = (axes & (axis - 1)).count_ones();
    ((position >> below) + usize::from(axes & axis != 0)) << below
}

#[inline(always)]
fn lowest_bit(bits: usize) -> usize {
    bits & bits.wrapping_neg()
}
