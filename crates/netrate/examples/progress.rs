//! Infers from a file with a `Monitor` of its own, which prints each stage and gives up after a minute.
//!
//! ```sh
//! cargo run -p netrate --example progress -- examples/events.csv
//! ```

use std::error::Error;
use std::time::{Duration, Instant};

use netrate::{Input, Monitor, Settings, io};

struct TimeLimit {
    start: Instant,
    limit: Duration,
}

impl Monitor for TimeLimit {
    fn begin(&self, stage: &str, _total: u64) {
        eprintln!("{:6.2} s  {stage}", self.start.elapsed().as_secs_f64());
    }

    fn is_cancelled(&self) -> bool {
        self.start.elapsed() > self.limit
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("give a file of cascades")?;
    let monitor = TimeLimit { start: Instant::now(), limit: Duration::from_secs(60) };
    let dataset = Input::default().read(io::Input::path(path).watched(&monitor))?;
    let fit = dataset.infer(&Settings::default(), &monitor)?;

    let names = fit.network.names();
    let probabilities = fit.network.column("probability").unwrap_or_default();
    for (edge, probability) in fit.network.edges().iter().zip(probabilities) {
        println!("{probability:.2}  {} -> {}", names.name(edge.source), names.name(edge.target));
    }
    Ok(())
}
