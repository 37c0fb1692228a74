//! The uniform scores of each row.

use super::sobol::Sequence;
use crate::chance::{self, Chance, Purpose};
use crate::{Error, Sampler, Schedule};

#[derive(Clone, Debug)]
pub(super) struct Scores {
    seed: u64,
    /// The sequence and the number of its independent scrambles; none for independent rows.
    sobol: Option<(Sequence, u64)>,
}

impl Scores {
    pub(super) fn new(schedule: &Schedule, dimensions: usize) -> Result<Self, Error> {
        let scrambles = match schedule.options().sampler {
            Sampler::Sobol => Some(schedule.batch_count() as u64),
            Sampler::SobolSingle => Some(1),
            Sampler::Random => None,
        };
        let sequence = |scrambles| {
            let problem =
                format!("must be `random`: no Sobol′ sequence has {dimensions} dimensions");
            Sequence::new(dimensions).zip(Some(scrambles)).ok_or(Error::option("sampler", problem))
        };
        Ok(Self { seed: schedule.options().seed, sobol: scrambles.map(sequence).transpose()? })
    }

    /// Sets `scores` to the leading coordinates of `row`.
    pub(super) fn fill(&self, row: u64, scores: &mut [f64]) {
        match &self.sobol {
            Some((sequence, scrambles)) => {
                let scramble = chance::key(self.seed, Purpose::Scramble, row % scrambles);
                let index = (row / scrambles) as u32;
                for (dimension, score) in scores.iter_mut().enumerate() {
                    let key = chance::combine(scramble, dimension as u64);
                    *score = sequence.score(dimension, index, key);
                }
            }
            None => {
                let mut chance = Chance::keyed(chance::key(self.seed, Purpose::Scores, row));
                scores.fill_with(|| chance.score());
            }
        }
    }
}
