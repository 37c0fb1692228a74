//! What an analysis keeps of one output.

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use crate::Schedule;

/// The rows that lend runs to the sample of the output's distribution.
const SAMPLE_LEN: usize = 8192;

/// The least and greatest output of a row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Extent {
    /// `None` if a value is not finite.
    pub(crate) fn of(values: &[f64]) -> Option<Self> {
        // As integers in the order of `total_cmp`, the reduction vectorises and NaN lies at an end.
        #[inline(always)]
        fn ordered(bits: i64) -> i64 {
            bits ^ ((bits >> 63) as u64 >> 1) as i64
        }
        let ends = dispatch!(Level::new(), _ => {
            let (mut low, mut high) = (i64::MAX, i64::MIN);
            for value in values {
                let rank = ordered(value.to_bits() as i64);
                (low, high) = (low.min(rank), high.max(rank));
            }
            [low, high]
        });
        let [low, high] = ends.map(|rank| f64::from_bits(ordered(rank) as u64));
        (low.is_finite() && high.is_finite()).then_some(Self { low, high })
    }

    pub(crate) fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }
}

/// Outputs are summed as (y − reference) · scale, so that neither an offset of 1e9 nor a unit of
/// 1e-200 costs digits. The scale is a power of two, and so changes no bit of a share.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    pub(crate) reference: f64,
    pub(crate) scale: f64,
}

impl Units {
    /// For outputs that start with `reference`, and first differ within `extent`.
    pub(crate) fn new(reference: f64, extent: Extent) -> Self {
        let scale = libm::scalbn(1.0, -libm::ilogb(extent.magnitude()).clamp(-1000, 1000));
        Self { reference, scale }
    }

    pub(crate) fn convert(self, outputs: &mut [f64]) {
        let shift = self.reference * self.scale;
        let scale = self.scale;
        dispatch!(Level::new(), _ => for y in outputs {
            *y = *y * scale - shift;
        });
    }
}

/// A row kept whole because one of its outputs is among the most extreme.
#[derive(Clone, Debug)]
pub(crate) struct Suspect {
    pub(crate) row: u64,
    pub(crate) outputs: Vec<f64>,
    extremity: f64,
}

/// A row without a failed run, on its way into the sums.
pub(super) struct KeptRow<'a> {
    pub(super) number: u64,
    pub(super) batch: usize,
    pub(super) extent: Extent,
    pub(super) outputs: &'a mut [f64],
}

#[derive(Clone, Debug)]
pub(crate) struct Tally {
    /// The design's statistics, summed over the rows of each batch, batch after batch.
    pub(crate) sums: Vec<f64>,
    /// What a control variate adds to each of those sums. Without one it is empty.
    pub(crate) corrections: Vec<f64>,
    /// How far the corrections may miss a mean of 0, over the output's standard deviation.
    pub(crate) slack: f64,
    #[cfg(feature = "surrogate")]
    pub(crate) control: Option<crate::surrogate::Control>,
    pub(crate) units: Units,
    /// Of all kept rows.
    pub(crate) extent: Option<Extent>,
    pub(crate) sample: Vec<f64>,
    /// The rows with the lowest outputs, and those with the highest.
    pub(crate) suspects: [Vec<Suspect>; 2],
}

impl Tally {
    pub(super) fn new(schedule: &Schedule) -> Self {
        Self {
            sums: vec![0.0; schedule.batch_count() * schedule.design().statistic_count()],
            corrections: Vec::new(),
            slack: 0.0,
            #[cfg(feature = "surrogate")]
            control: None,
            units: Units { reference: 0.0, scale: 1.0 },
            extent: None,
            sample: Vec::new(),
            suspects: Default::default(),
        }
    }

    /// How many rows are kept whole at each end of the output's range.
    pub(super) fn suspects_per_side(runs_per_row: usize) -> usize {
        if runs_per_row <= 1 << 16 { 4 } else { 1 }
    }

    /// Each batch takes its rows in order, so the sums have the same bits however the work is cut.
    pub(super) fn add(&mut self, schedule: &Schedule, rows: Vec<KeptRow<'_>>) {
        #[cfg(feature = "surrogate")]
        if let Some(control) = &self.control {
            let rows: Vec<_> =
                rows.iter().map(|row| (row.number, row.batch, &*row.outputs)).collect();
            control.add(schedule, &rows, &mut self.corrections);
        }
        let mut batches: Vec<Vec<_>> = (0..schedule.batch_count()).map(|_| Vec::new()).collect();
        let sampled_runs = if schedule.has_curves() { 251 } else { 2 };
        for row in rows {
            self.observe(&row, sampled_runs);
            batches[row.batch].push(row);
        }
        let (design, units) = (schedule.design(), self.units);
        self.sums.par_chunks_mut(design.statistic_count()).zip(batches).for_each(|(sums, rows)| {
            for row in rows {
                units.convert(row.outputs);
                design.add_row(schedule.row(row.number), row.outputs, sums);
            }
        });
    }

    fn observe(&mut self, row: &KeptRow<'_>, sampled_runs: usize) {
        if self.extent.is_none() {
            self.units.reference = row.outputs[0];
        }
        let so_far = self.extent.unwrap_or(Extent { low: row.outputs[0], high: row.outputs[0] });
        let extent =
            Extent { low: so_far.low.min(row.extent.low), high: so_far.high.max(row.extent.high) };
        // While all outputs are equal every sum is 0, and the scale is still free.
        if so_far.low == so_far.high && extent.low < extent.high {
            self.units = Units::new(self.units.reference, extent);
        }
        self.extent = Some(extent);

        if self.sample.len() < SAMPLE_LEN {
            let last = row.outputs.len() - 1;
            self.sample
                .extend((0..sampled_runs).map(|k| row.outputs[k * last / (sampled_runs - 1)]));
        }
        let room = Self::suspects_per_side(row.outputs.len());
        for (suspects, extremity) in
            self.suspects.iter_mut().zip([-row.extent.low, row.extent.high])
        {
            let rank = suspects.partition_point(|suspect| suspect.extremity >= extremity);
            if rank < room {
                suspects.truncate(room - 1);
                suspects.insert(
                    rank,
                    Suspect { row: row.number, outputs: row.outputs.to_vec(), extremity },
                );
            }
        }
    }
}
