//! A series for a terminal: its findings, its aggregated indices, and the shares along its axis.

use super::layout::{Page, aligned};
use crate::series::Curve;
use crate::words::{counted, place};

const MAX_POINTS: usize = 11;
const MAX_INPUTS: usize = 4;

impl Page {
    pub(super) fn series(&mut self, curve: &Curve<'_>) {
        let name = &curve.whole.name;
        let Some((kind, inputs)) = curve.leading_inputs(MAX_INPUTS) else {
            return self.paragraph(&format!("Series {name}: {}; no variance.", curve.extent()));
        };
        self.paragraph(&format!("Series {name}: {}", curve.extent()));
        self.bullets(curve.whole.findings.iter().map(|finding| &finding.message));
        self.paragraph(match curve.has_moments() {
            true => "Over the whole series, where a point counts by its variance:",
            false => "Over the whole series, from the root mean square of each effect:",
        });
        self.inputs(curve.view());
        self.measures(curve.view());

        let points = curve.thinned(MAX_POINTS);
        let shown = match points.len() < curve.points.len() {
            true => format!("{}; `--format csv` lists all", counted(points.len() as u64, "point")),
            false => "each point".into(),
        };
        self.paragraph(&format!("The leading inputs' {} at {shown}:", kind.phrase()));
        let cells = points.iter().map(|(_, point)| curve.cells(point, kind, &inputs));
        let lines = points.iter().zip(aligned(cells.collect()));
        let lines = lines.map(|(&(at, _), cells)| [vec![place(at)], cells].concat());
        self.table([curve.axis()].into_iter().chain(curve.heads(&inputs)), lines, 0);

        self.bullets(curve.summaries().iter().map(|(name, range)| format!("{name}: {range}.")));
        let verdicts = curve.verdicts();
        if !verdicts.is_empty() {
            self.paragraph(&format!("Tests of {name}:"));
            self.bullets(verdicts);
        }
    }
}
