//! A command's main output: edges, cascades or another table.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use netrate::io::{
    CascadeFormat, Clock, Delimiter, NetworkFormat, WriteOptions, write_changing_network, write_network,
};
use netrate::{Fit, Network, Table};

use crate::Console;
use crate::outputs::Outputs;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// The file to write, in the format of its extension [default: CSV on standard output]
    #[arg(short = 'o', long = "output", value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub(crate) path: PathBuf,

    /// Omit the apostrophe that keeps a spreadsheet from running a name as a formula
    #[arg(long)]
    raw_names: bool,
}

impl OutputArgs {
    pub(crate) fn options(&self, clock: Clock) -> WriteOptions {
        let mut options = WriteOptions::default();
        (options.raw_names, options.clock) = (self.raw_names, clock);
        options
    }

    pub(crate) fn write_network<'a>(&self, outputs: Outputs<'a>, network: &Network) -> Result<Outputs<'a>> {
        let (format, options) = (NetworkFormat::of_path(&self.path)?, self.options(Clock::default()));
        outputs.write(&self.path, |out| write_network(out, network, format, &options))
    }

    /// Writes the edges of `fit`: with periods, a row for each edge and period.
    pub(crate) fn write_edges<'a>(&self, outputs: Outputs<'a>, fit: &Fit) -> Result<Outputs<'a>> {
        let Some(changing) = fit.changing() else { return self.write_network(outputs, &fit.network) };
        let (format, options) = (NetworkFormat::of_path(&self.path)?, self.options(fit.clock()));
        outputs.write(&self.path, |out| write_changing_network(out, changing, format, &options))
    }

    /// The delimiter of a table that is neither edges nor cascades.
    pub(crate) fn delimiter(&self) -> Result<Delimiter> {
        match CascadeFormat::of_path(&self.path) {
            Ok(CascadeFormat::Csv) => Ok(Delimiter::Comma),
            Ok(CascadeFormat::Tsv) => Ok(Delimiter::Tab),
            _ => bail!("{}: this table is written as .csv or .tsv", self.path.display()),
        }
    }

    /// Writes such a table.
    pub(crate) fn save_table<Row>(&self, table: &Table<Row>, clock: Clock, console: &Console) -> Result<()> {
        let (delimiter, options) = (self.delimiter()?, self.options(clock));
        Outputs::new(console).write(&self.path, |out| table.write(out, delimiter, &options))?.commit()
    }

    /// Writes such a table, and prints its report and its warnings.
    pub(crate) fn publish<Row>(&self, table: &Table<Row>, clock: Clock, console: &Console) -> Result<()> {
        self.save_table(table, clock, console)?;
        console.report(&table.report);
        console.warn(&table.warnings);
        Ok(())
    }
}
