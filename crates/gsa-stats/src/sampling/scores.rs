//! The uniform scores of each row.

use std::ops::Range;

use super::sobol::SobolSequence;
use crate::random::{self, Purpose, RandomStream};
use crate::{Error, Sampler, Schedule};

/// A [`Sampler`], set up for the seed and the number of scores in a row.
#[derive(Clone, Debug)]
pub(super) struct ScoreSampler {
    seed: u64,
    dimensions: usize,
    /// The sequence and the number of its independent scrambles; none for independent rows.
    sobol: Option<(SobolSequence, u64)>,
}

impl ScoreSampler {
    pub(super) fn new(schedule: &Schedule, dimensions: usize) -> Result<Self, Error> {
        let scrambles = match schedule.options().sampler {
            Sampler::Sobol => Some(schedule.batch_count() as u64),
            Sampler::SobolSingle => Some(1),
            Sampler::Random => None,
        };
        let sequence = |scrambles| {
            let problem =
                format!("must be `random`: no Sobol′ sequence has {dimensions} dimensions");
            SobolSequence::new(dimensions)
                .zip(Some(scrambles))
                .ok_or(Error::option("sampler", problem))
        };
        Ok(Self {
            seed: schedule.options().seed,
            dimensions,
            sobol: scrambles.filter(|_| dimensions > 0).map(sequence).transpose()?,
        })
    }

    /// The coordinates of these `rows`, one row after another.
    pub(super) fn of(&self, rows: Range<u64>) -> Vec<f64> {
        let key = |purpose, place| random::key(self.seed, purpose, place);
        match &self.sobol {
            Some((sequence, scrambles)) => {
                let point =
                    |row| ((row / scrambles) as u32, key(Purpose::Scramble, row % scrambles));
                sequence.scores(&rows.map(point).collect::<Vec<_>>())
            }
            None => {
                let streams = rows.map(|row| RandomStream::keyed(key(Purpose::Scores, row)));
                let row =
                    |mut stream: RandomStream| (0..self.dimensions).map(move |_| stream.score());
                streams.flat_map(row).collect()
            }
        }
    }
}
