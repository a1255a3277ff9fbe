//! The steps of `docs/tutorial.md`, from a table of events to three chosen seeds. It writes its files into a folder:
//!
//! ```sh
//! cargo run -p netrate --example tutorial -- examples/events.csv examples/network.csv FOLDER
//! ```

use std::error::Error;
use std::path::PathBuf;

use netrate::io::{self, Delimiter, ReadOptions, WriteOptions};
use netrate::simulator::Simulation;
use netrate::{Fit, ForecastSettings, InfluenceSettings, Input, Settings, Silent};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [events, truth, folder] = &arguments[..] else {
        return Err("give the events, the true network, and a folder to write to".into());
    };
    std::fs::create_dir_all(folder)?;

    // Check how the file is understood.
    let dataset = Input::default().read(io::Input::path(events))?;
    let findings = dataset.inspect();
    println!("{findings}");
    io::save(folder.join("inspect.json"), |out| Ok(serde_json::to_writer(out, &findings)?))?;

    // Infer the network.
    let mut fit = dataset.infer(&Settings::default(), &Silent)?;
    println!("{}", fit.summary);
    io::save_network(folder.join("edges.csv"), &fit.network, &WriteOptions::default())?;
    fit.plot(folder.join("network.svg"), None)?;
    fit.check(&dataset, &Silent)?;
    fit.save(folder.join("fit.json"))?;

    // Compare it with the truth.
    let truth = io::read_network(io::Input::path(truth), &ReadOptions::default())?.network;
    let score = netrate::score(&fit.network, &truth);
    println!("The accuracy is {}.", score.accuracy);
    io::save(folder.join("score.json"), |out| Ok(serde_json::to_writer(out, &score)?))?;

    // Later, or in another program: who took each story from whom, and who will run it tomorrow?
    let fit = Fit::load(folder.join("fit.json"))?;
    let mut dated = WriteOptions::default();
    dated.clock = dataset.clock;
    let trees = fit.trees(&dataset, 3, &Silent)?;
    io::save(folder.join("parents.csv"), |out| trees.write(out, Delimiter::Comma, &dated))?;
    let forecast = fit.forecast(&dataset, &ForecastSettings::within("1d"), &Silent)?;
    println!("{}", forecast.report);
    io::save(folder.join("forecast.csv"), |out| forecast.write(out, Delimiter::Comma, &dated))?;

    // Write a page for a colleague.
    fit.report(folder.join("report.html"), None, &Silent)?;

    // Draw 100 new stories, each followed for 7 days.
    let stories = fit.simulate(&Simulation::new(100, 7.0, 0), &Silent)?;
    io::save_cascades(folder.join("simulated.csv"), &stories, &WriteOptions::default())?;

    // Choose the three outlets from which a story spreads furthest in a day.
    let seeds = fit.influence(&InfluenceSettings::within("1d").choosing(3), &Silent)?.table;
    println!("{}", seeds.report);
    Ok(io::save(folder.join("seeds.csv"), |out| seeds.write(out, Delimiter::Comma, &dated))?)
}
