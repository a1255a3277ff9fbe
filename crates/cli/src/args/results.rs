//! What is written of a fit: the edges, the summary, the picture, the report and the saved fit.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use netrate::io::NetworkFormat;
use netrate::{Dataset, Fit, Monitor, Picture};

use super::OutputArgs;
use crate::outputs::{self, Outputs};
use crate::{Console, Status};

#[derive(Args)]
pub(crate) struct ResultArgs {
    #[command(flatten)]
    pub(crate) output: OutputArgs,

    /// Draw the network, or with periods the rates of its strongest edges over time, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// How many of the strongest edges to draw [default: as many as stay legible]
    #[arg(long, value_name = "N", requires = "plot")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=Picture::MAX_EDGES as i64))]
    plot_edges: Option<u16>,

    /// Write one .html page that explains the result, to explore and to send to others
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,

    /// Write an account of the run as JSON
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,

    /// Save the whole fit as .json, for `simulate`, `trees` and Python's `netrate.load`
    #[arg(long, value_name = "FILE")]
    pub(crate) save_fit: Option<PathBuf>,
}

impl ResultArgs {
    /// Refuses, before the work, what could not be written after it.
    pub(crate) fn check(&self, inputs: &[&Path]) -> Result<()> {
        let others = [&self.plot, &self.report, &self.summary, &self.save_fit].into_iter().flatten();
        let paths: Vec<&Path> = others.chain([&self.output.path]).map(PathBuf::as_path).collect();
        outputs::check(&paths, inputs)?;
        NetworkFormat::of_path(&self.output.path)?;
        self.plot.as_deref().map(Picture::format_of).transpose()?;
        self.report.as_deref().map(Fit::check_report_path).transpose()?;
        self.save_fit.as_deref().map(Fit::check_save_path).transpose()?;
        Ok(())
    }

    /// Writes all outputs, and reports the run. The report and the saved fit get checks against `dataset`.
    pub(crate) fn publish(
        &self,
        mut fit: Fit,
        dataset: Option<&Dataset>,
        console: &Console,
    ) -> Result<Status> {
        let wants_checks = (self.report.is_some() || self.save_fit.is_some()) && fit.can_be_checked();
        if let Some(dataset) = dataset.filter(|_| wants_checks) {
            fit.check(dataset, console)?;
        }
        let mut outputs = Outputs::new(console);
        if let Some(path) = &self.report {
            let html = fit.to_html(None, console)?;
            outputs = outputs.write(path, |out| out.write_all(html.as_bytes()))?;
        }
        let mut caption = None;
        if let Some(path) = &self.plot {
            console.begin("drawing", 0);
            let picture = fit.draw(Picture::format_of(path)?, self.plot_edges.map(usize::from))?;
            outputs = outputs.write(path, |out| out.write_all(&picture.bytes))?;
            caption = Some(format!("Drew {}. {}", path.display(), picture.caption));
            fit.summary.warnings.extend(picture.warnings);
        }
        let left_out = NetworkFormat::of_path(&self.output.path)?.left_out(&fit.network).join(", ");
        if !left_out.is_empty() {
            let path = self.output.path.display();
            fit.summary.warnings.push(format!("the format of {path} has no place for {left_out}; .csv has"));
        }
        if let Some(path) = &self.save_fit {
            outputs = outputs.write(path, |out| fit.write_json(out))?;
        }
        if let Some(path) = &self.summary {
            outputs = outputs.write_json(path, &fit.summary)?;
        }
        self.output.write_edges(outputs, &fit)?.commit()?;

        console.report(&fit.summary);
        caption.into_iter().for_each(|caption| console.report(caption));
        console.warn(&fit.summary.warnings);
        Ok(Status::of(&fit.summary))
    }
}
