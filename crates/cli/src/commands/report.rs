//! `netrate report`: a saved fit in, a page out.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use netrate::Fit;

use crate::args::{InputArgs, NetworkArgs};
use crate::outputs::{self, Outputs};
use crate::{Console, Status};

const EXAMPLES: &str = "\
The page opens offline in any browser. A fit that `infer` saved holds its checks. One from `merge`, and a list of
edges, need the cascades for them.

Examples:
  netrate report fit.json -o report.html --title 'Who follows whom in the news'
  netrate report fit.json next-month.csv -o report.html
  netrate report network.csv events.csv --model fading:0.25 -o report.html";

/// Write one HTML page that explains a fit
#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Report {
    /// The .json file of `infer --save-fit`, or edges with rates
    network: PathBuf,

    /// Cascades to check the model against, in any form that `infer` reads
    cascades: Option<PathBuf>,

    /// The .html file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// The title of the page
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    #[command(flatten)]
    dynamics: NetworkArgs,

    #[command(flatten)]
    input: InputArgs,
}

impl Report {
    pub(crate) fn run(mut self, console: &Console) -> Result<Status> {
        let inputs: Vec<&Path> = self.cascades.iter().chain([&self.network]).map(PathBuf::as_path).collect();
        outputs::check(&[&self.output], &inputs)?;
        if !outputs::is_dash(&self.output) {
            Fit::check_report_path(&self.output)?;
        }
        let needs_cascades =
            self.input.flag_that_needs_a_file().or(self.input.horizon.as_ref().map(|_| "horizon"));
        if let (Some(flag), None) = (needs_cascades, &self.cascades) {
            anyhow::bail!("--{flag} is about the cascades, which are not given");
        }

        let mut fit = self.dynamics.read(&self.network, &mut self.input, console)?;
        if let Some(path) = &self.cascades {
            fit.check(&self.input.read(path, console)?, console)?;
        }
        let html = fit.to_html(self.title.as_deref(), console)?;
        Outputs::new(console).write(&self.output, |out| out.write_all(html.as_bytes()))?.commit()?;
        match fit.checks() {
            Some(checks) => console.warn(&checks.warnings),
            None if fit.can_be_checked() => {
                console.warn(["the report has no checks of the model; they need the cascades"])
            }
            None => {}
        }
        Ok(Status::Done)
    }
}
