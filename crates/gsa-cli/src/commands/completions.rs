use clap::{Args, CommandFactory};
use clap_complete::Shell;
use gsa_study::Error;

use crate::Arguments;
use crate::output::print;

#[derive(Args)]
pub(crate) struct Completions {
    /// The shell; in bash, for one, add `source <(gsa completions bash)` to ~/.bashrc
    shell: Shell,
}

impl Completions {
    pub(crate) fn execute(self) -> Result<(), Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "gsa", &mut script);
        print(&String::from_utf8_lossy(&script))
    }
}
