//! What is written of a fit: the edges, the summary, the picture and the saved fit.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use netrate::io::NetworkFormat;
use netrate::{Fit, Method, Monitor, Summary};
use netrate_plot::Format;
use netrate_plot::network::{Diagram, Picture};

use super::OutputArgs;
use crate::outputs::{self, Outputs};
use crate::saved_fit::SavedFit;
use crate::{Console, Status};

#[derive(Args)]
pub(crate) struct ResultArgs {
    #[command(flatten)]
    pub(crate) output: OutputArgs,

    /// Draw the network, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// How many of the strongest edges to draw [default: as many as stay legible]
    #[arg(long, value_name = "N", requires = "plot")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=Diagram::MAX_EDGES as i64))]
    plot_edges: Option<u16>,

    /// Write an account of the run as JSON
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,

    /// Save the model, the rates and the background as .json, for `simulate` and `trees`
    #[arg(long, value_name = "FILE")]
    pub(crate) save_fit: Option<PathBuf>,
}

impl ResultArgs {
    /// Refuses, before the work, what could not be written after it.
    pub(crate) fn check(&self, inputs: &[&Path]) -> Result<()> {
        let others = [&self.plot, &self.summary, &self.save_fit].into_iter().flatten();
        let paths: Vec<&Path> = others.chain([&self.output.path]).map(PathBuf::as_path).collect();
        outputs::check(&paths, inputs)?;
        NetworkFormat::of_path(&self.output.path)?;
        self.plot.as_deref().map(picture_format).transpose()?;
        if let Some(path) = &self.save_fit {
            ensure!(SavedFit::is_at(path), "{}: a fit is saved as .json", path.display());
        }
        Ok(())
    }

    /// Writes all outputs, and reports the run.
    pub(crate) fn publish(&self, mut fit: Fit, console: &Console) -> Result<Status> {
        let mut outputs = Outputs::new(console);
        let mut caption = None;
        if let Some(path) = &self.plot {
            console.begin("drawing", 0);
            let picture = self.draw(&fit, picture_format(path)?)?;
            outputs = outputs.write(path, |out| out.write_all(&picture.bytes))?;
            caption = Some(format!("Drew {}. {}", path.display(), picture.caption));
            fit.summary.warnings.extend((picture.transliterated > 0).then(|| {
                let (path, count) = (path.display(), picture.transliterated);
                format!("{path} has {count} of its names in Latin letters; an .svg keeps every script")
            }));
        }
        let left_out = NetworkFormat::of_path(&self.output.path)?.left_out(&fit.network).join(", ");
        if !left_out.is_empty() {
            let path = self.output.path.display();
            fit.summary.warnings.push(format!("the format of {path} has no place for {left_out}; .csv has"));
        }
        if let Some(path) = &self.save_fit {
            let unit = fit.summary.time_unit.as_deref().map(str::parse).transpose()?;
            outputs = outputs.write_json(path, &SavedFit::new(fit.dynamics()?, unit))?;
        }
        if let Some(path) = &self.summary {
            outputs = outputs.write_json(path, &fit.summary)?;
        }
        self.output.write_network(outputs, &fit.network)?.commit()?;

        console.report(&fit.summary);
        caption.into_iter().for_each(|caption| console.report(caption));
        console.warn(&fit.summary.warnings);
        Ok(Status::of(&fit.summary))
    }

    fn draw(&self, fit: &Fit, format: Format) -> Result<Picture> {
        let (column, legend) = strength(&fit.summary);
        let mut diagram = Diagram::new(&fit.network, column);
        (diagram.legend, diagram.edges) = (legend, self.plot_edges.map(usize::from));
        Ok(diagram.render(format)?)
    }
}

fn picture_format(path: &Path) -> Result<Format> {
    Format::of_path(path).with_context(|| format!("{}: a picture is drawn as .svg or .png", path.display()))
}

/// The column that sets the width of arrows, and its name in the legend.
fn strength(summary: &Summary) -> (&'static str, String) {
    match (summary.method, &summary.time_unit) {
        (Method::Refined, _) => ("transmissions", "Expected transmissions".into()),
        (Method::NetInf, _) => ("gain", "Gain in log-likelihood".into()),
        (Method::Connie, _) => ("probability", "Probability of transmission".into()),
        (_, Some(unit)) if summary.model == "exp" => ("rate", format!("Rate per {unit}")),
        _ => ("rate", format!("Rate ({})", summary.model)),
    }
}
