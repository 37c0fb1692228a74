use clap::Args;
use clap::builder::PossibleValuesParser;
use gsa_study::Error;

use crate::output::print;

macro_rules! examples {
    ($($study:literal),*; $($program:literal),*) => {
        [
            $(($study, include_str!(concat!("../../", env!("GSA_EXAMPLES"), "/", $study, ".toml"))),)*
            $(($program, include_str!(concat!("../../", env!("GSA_EXAMPLES"), "/", $program))),)*
        ]
    };
}

/// Each example's name and text. Its first line says what it is.
const EXAMPLES: &[(&str, &str)] = &examples![
    "borehole",
    "piston",
    "flood",
    "ishigami",
    "g-function",
    "plate-buckling",
    "cell-fate",
    "phage-lambda",
    "block-additive",
    "two-waves",
    "triple-product",
    "dependent",
    "epidemic",
    "house",
    "simulator",
    "crossover";
    "epidemic.py",
    "house.py",
    "simulator.py",
    "crossover.cir"
];

#[derive(Args)]
pub(crate) struct Example {
    /// The example to print
    #[arg(value_parser = PossibleValuesParser::new(EXAMPLES.iter().map(|(name, _)| *name)), hide_possible_values = true)]
    name: Option<String>,
}

impl Example {
    pub(crate) fn execute(self) -> Result<(), Error> {
        if let Some((_, text)) =
            EXAMPLES.iter().find(|(name, _)| Some(*name) == self.name.as_deref())
        {
            return print(text);
        }
        let line = |(name, text): &(&str, &str)| {
            format!(
                "{name:16}{}\n",
                text.lines().next().unwrap_or_default().trim_matches(['#', '*', '"', ' '])
            )
        };
        print(
            &(EXAMPLES.iter().map(line).collect::<String>()
                + "\nStart from one with `gsa example NAME > study.toml`.\n"),
        )
    }
}
