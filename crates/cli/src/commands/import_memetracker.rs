//! `netrate import-memetracker`: raw posts in, hyperlink cascades and their true network out.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use netrate::Window;
use netrate::io::memetracker::{Corpus, Import};
use netrate::io::{CascadeFormat, NetworkFormat, WriteOptions, write_cascades, write_network};

use crate::outputs::{self, Outputs};
use crate::{Console, Status};

const EXAMPLES: &str = "\
Writes cascades.csv (times in hours since 1970), network.csv and import.json, which counts every record.
The raw files are at https://snap.stanford.edu/data/memetracker9.html.

Example:
  netrate import-memetracker quotes_*.txt.gz --top-sites 500 -o data/memetracker";

/// Build hyperlink cascades and their true network from MemeTracker's raw files
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct ImportMemetracker {
    /// Files of P, T, Q and L lines, gzipped or not, in any order
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The folder to write into
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,

    /// The number of nodes: the sites with the most posts
    #[arg(long, visible_alias = "top-nodes", value_name = "N", default_value_t = 500)]
    top_sites: usize,

    /// Leave out cascades with fewer sites
    #[arg(long, value_name = "N", default_value_t = Import::new(0).min_cascade_size)]
    min_cascade_size: usize,
}

impl ImportMemetracker {
    pub(crate) fn run(self, console: &Console) -> Result<Status> {
        let [cascades_path, network_path, tally_path] =
            ["cascades.csv", "network.csv", "import.json"].map(|name| self.output.join(name));
        fs::create_dir_all(&self.output).with_context(|| format!("cannot make {}", self.output.display()))?;
        let inputs: Vec<&Path> = self.files.iter().map(PathBuf::as_path).collect();
        outputs::check(&[&cascades_path, &network_path, &tally_path], &inputs)?;

        let mut import = Import::new(self.top_sites);
        import.min_cascade_size = self.min_cascade_size;
        let Corpus { log, network, tally, .. } = import.run(&self.files, console)?;
        let cascades = (tally.cascades > 0).then(|| log.observe(Window::Latest)).transpose()?;
        let options = WriteOptions::default();
        Outputs::new(console)
            .write(&cascades_path, |out| match &cascades {
                Some(cascades) => write_cascades(out, cascades, CascadeFormat::Csv, &options),
                None => writeln!(out, "cascade,node,time"),
            })?
            .write(&network_path, |out| write_network(out, &network, NetworkFormat::Csv, &options))?
            .write_json(&tally_path, &tally)?
            .commit()?;
        console.report(&tally);
        console.warn(
            cascades.is_none().then_some("no chain of links joins enough top sites, so there is no cascade"),
        );
        let skipped =
            "some records were skipped; import.json counts them, and gives the first line of each kind";
        console.warn((!tally.faults.is_empty()).then_some(skipped));
        Ok(Status::Done)
    }
}
