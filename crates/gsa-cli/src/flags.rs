//! The keys of a study as flags.

use std::num::NonZero;
use std::path::Path;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use gsa_study::{ANALYSIS_KEYS, Draft, Error, Study};
use serde_json::Value as Json;

/// Short for `--design surrogate`, over which it wins.
const SURROGATE: &str = "surrogate";
/// The keys whose flag can be given several times.
const LISTS: [&str; 2] = ["measures", "series"];
const HEADING: &str = "Analysis (these win over the study's [analysis] table)";

/// The flags that were given. The study checks their values, as it does those of the file.
pub(crate) struct AnalysisFlags(Vec<(&'static str, Json)>);

impl AnalysisFlags {
    /// Lays the flags over a study.
    pub(crate) fn apply(&self, draft: Draft) -> Draft {
        self.0.iter().fold(draft, |draft, (key, value)| draft.set(key, value.clone()))
    }

    pub(crate) fn open(&self, study: &Path) -> Result<Study, Error> {
        self.apply(Draft::open(study)?).build()
    }
}

/// The flag for a command's `jobs`, which changes no bit of a result.
#[derive(Args)]
pub(crate) struct JobsFlag {
    /// How many of a command's processes run at once [default: its `jobs`, or one a core]
    #[arg(short, long, value_name = "COUNT")]
    jobs: Option<NonZero<usize>>,
}

impl JobsFlag {
    pub(crate) fn of(&self, study: &Study) -> Result<Option<usize>, Error> {
        match self.jobs {
            Some(_) if !study.has_command() => Err(Error::Input(
                "`--jobs` is for `command` models; other models run on `--threads`".into(),
            )),
            jobs => Ok(jobs.map(NonZero::get)),
        }
    }
}

fn value_of(text: &str) -> Json {
    let number = text.replace('_', "");
    let whole = number.parse::<u64>().ok().map(Json::from);
    let real = || number.parse::<f64>().ok().filter(|x| x.is_finite()).map(Json::from);
    whole
        .or_else(real)
        .or_else(|| text.parse::<bool>().ok().map(Json::from))
        .unwrap_or_else(|| text.into())
}

impl FromArgMatches for AnalysisFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |name| {
            let mut texts = matches.get_many::<String>(name)?;
            let is_list = LISTS.contains(&name);
            Some((name, if is_list { texts.cloned().collect() } else { value_of(texts.next()?) }))
        };
        let surrogate = matches.get_flag(SURROGATE).then(|| ("design", SURROGATE.into()));
        Ok(Self(ANALYSIS_KEYS.iter().filter_map(|key| given(key.name)).chain(surrogate).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}

impl Args for AnalysisFlags {
    fn augment_args(command: Command) -> Command {
        let surrogate = Arg::new(SURROGATE)
            .long(SURROGATE)
            .action(ArgAction::SetTrue)
            .help("Get every index from few runs, through a model fitted to them")
            .help_heading(HEADING);
        command.arg(surrogate).args(ANALYSIS_KEYS.iter().map(|key| {
            let flag = Arg::new(key.name)
                .long(key.name.replace('_', "-"))
                .short((key.name == "n").then_some('n'))
                .help(key.help)
                .help_heading(HEADING);
            match key.value {
                Some(value) if LISTS.contains(&key.name) => {
                    flag.value_name(value).action(ArgAction::Append)
                }
                Some(value) => flag.value_name(value).allow_negative_numbers(true),
                None => flag
                    .value_name("BOOL")
                    .num_args(0..=1)
                    .require_equals(true)
                    .default_missing_value("true"),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}
