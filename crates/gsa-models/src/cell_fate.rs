//! How a cell answers a death signal.

use gsa_core::{Model, ModelError};
use gsa_stats::{Distribution, Input};

use crate::Builtin;
use crate::builtin::input;
use crate::network::{BooleanNetwork, NetworkModel};

/// The chances that a cell exposed to TNF ends in `apoptosis`, `necrosis` or `survival`.
///
/// This is the reduced [`BooleanNetwork`] of Calzone et al. (2010), which Mazo & Tournier analyse.
/// The inputs are the weights `C8+`, `C8-`, `RIP1+`, … of switching on and off C8, RIP1, NFkB,
/// cIAP, MOMP and MPT, each log-uniform on \[1/3, 3\]. That range is reconstructed so as to agree
/// with their findings.
///
/// ```
/// use gsa_core::Model;
///
/// let (mut apoptosis, mut necrosis, mut survival) = ([0.0], [0.0], [0.0]);
/// let fates: &mut [&mut [f64]] = &mut [&mut apoptosis, &mut necrosis, &mut survival];
/// gsa_models::CellFate::default().evaluate(&[&[1.0][..]; 12], fates)?;
/// assert!((apoptosis[0] - 0.612676).abs() < 1e-6);
/// # Ok::<(), gsa_core::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct CellFate(NetworkModel);

impl Default for CellFate {
    fn default() -> Self {
        let model = BooleanNetwork::new()
            .fixed_node("TNF")
            .fixed_node("FAS")
            .node("C8", |on| (on["TNF"] || on["FAS"] || on["C3"]) && !on["NFkB"])
            .node("RIP1", |on| (on["TNF"] || on["FAS"]) && !on["C8"])
            .node("NFkB", |on| on["cIAP"] && on["RIP1"] && !on["C3"])
            .node("cIAP", |on| (on["NFkB"] || on["cIAP"]) && !on["MOMP"])
            .unweighted_node("ATP", |on| !on["MPT"])
            .unweighted_node("C3", |on| on["ATP"] && on["MOMP"] && !on["NFkB"])
            .unweighted_node("ROS", |on| (on["RIP1"] || on["MPT"]) && !on["NFkB"])
            .node("MOMP", |on| on["MPT"] || (on["C8"] && !on["NFkB"]))
            .node("MPT", |on| on["ROS"] && !on["NFkB"])
            .outcome("apoptosis", |on| on["C3"])
            .outcome("necrosis", |on| !on["ATP"])
            .outcome("survival", |on| on["NFkB"])
            .plan(&["TNF", "ATP", "cIAP"]);
        Self(model.expect("the network is small and all its attractors are fixed points"))
    }
}

impl Model for CellFate {
    fn input_count(&self) -> usize {
        self.0.input_count()
    }

    fn output_count(&self) -> usize {
        self.0.output_count()
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        self.0.evaluate(inputs, outputs)
    }

    fn failure_reason(&self, point: &[f64]) -> Option<String> {
        self.0.failure_reason(point)
    }
}

impl Builtin for CellFate {
    fn inputs(&self) -> Vec<Input> {
        let weight = |name: &String| input(name, Distribution::log_uniform(1.0 / 3.0, 3.0));
        self.0.input_names().iter().map(weight).collect()
    }

    fn output_names(&self) -> Vec<String> {
        self.0.output_names().to_vec()
    }
}
