//! `--report` and `netrate report`. What the page does in a browser is tested in `crates/report/tests`.

use crate::sandbox::{Sandbox, WORKED_CASE, repository};

const QUICK: &str = "events.csv --method mle --model fading:0.25";
const UNCHECKED: &str = "This page cannot say";

#[test]
fn a_saved_fit_gives_the_page_of_its_run() {
    let sandbox = Sandbox::with_example();
    sandbox.run(&format!("infer {QUICK} --report run.html --save-fit fit.json"));
    let page = sandbox.read("run.html");
    assert!(page.contains("1,151 events of 17 nodes in 400 cascades") && page.contains("matches the delays"));
    // Under `fading:0.25` at a rate of 1, the median of the delays that occur is 2.9 hours.
    assert!(["2.", "3"].iter().any(|hours| page.contains(&format!("follows another after about {hours}"))));
    assert!(sandbox.run("report fit.json -o -").out == page);
    assert!(sandbox.run("report fit.json events.csv -o - --threads 1").out == page);
}

#[test]
fn a_merged_fit_says_that_it_has_no_checks_until_it_gets_the_cascades() {
    let sandbox = Sandbox::with_example();
    sandbox.run(&format!("infer {QUICK} --shard 1/1 -o 1.shard"));
    sandbox.run("merge 1.shard --report merged.html --save-fit fit.json");
    assert!(sandbox.read("merged.html").contains(UNCHECKED));
    assert!(sandbox.run("report fit.json -o again.html").err.contains("no checks"));
    assert!(sandbox.run("report fit.json events.csv -o -").out.contains("matches the delays"));
}

#[test]
fn a_wrong_model_and_another_window_are_pointed_out() {
    let sandbox = Sandbox::with_example();
    sandbox.run("infer events.csv --method mle --model exp --horizon 7d --save-fit fit.json");
    assert!(sandbox.run("report fit.json -o -").out.contains("does not match the delays"));
    let run = sandbox.run("report fit.json events.csv -o -");
    assert!(run.err.contains("for the fit, but") && run.out.contains("for the fit, but"));
}

#[test]
fn every_kind_of_fit_gets_a_page() {
    let sandbox = Sandbox::copying(&repository().join("crates/cli/tests/stored/1"), &["fit.json"]);
    assert!(sandbox.run("report fit.json -o -").out.contains("no record of the data"));
    sandbox.write("worked.csv", WORKED_CASE);
    sandbox.write("lone.csv", "cascade,node,time\n1,a,0\n2,b,0\n");
    for (arguments, words) in [
        ("worked.csv --method mle", "too few to check"),
        ("worked.csv --method netinf --edges 1", "netinf estimates no rates"),
        ("worked.csv --method connie", "connie estimates no rates"),
        (
            "worked.csv --method mle --model fading:2+background --repeats all",
            "this fit counts repeated events",
        ),
        ("lone.csv --method mle --save-fit lone.json", "No edge was found"),
    ] {
        sandbox.run(&format!("infer {arguments} --report page.html"));
        assert!(sandbox.read("page.html").contains(words), "{arguments}");
    }
    assert!(sandbox.run("report lone.json -o -").out == sandbox.read("page.html"));
}

#[test]
fn what_cannot_be_done_is_refused() {
    let sandbox = Sandbox::with_example();
    sandbox.write("others.csv", WORKED_CASE);
    sandbox.refuses("infer events.csv --report report.pdf", &["report.pdf", ".html"]);
    sandbox.refuses("infer events.csv --report page.html --shard 1/2 -o 1.shard", &["--report"]);
    sandbox.refuses("report network.csv -o report.pdf", &["report.pdf", ".html"]);
    sandbox.refuses("report network.csv -o page.html --horizon 3", &["--horizon", "cascades"]);
    sandbox.refuses("report network.csv others.csv -o page.html", &["no node name in common"]);
}

#[test]
fn a_changing_network_has_its_periods_and_is_checked_by_them() {
    // `b` follows `a` in every cascade of the first period, and in none of the second.
    let follows = |n: u32| {
        format!("{n},b,{}\n", f64::from(n) - 0.2 * (1.0 - f64::from(n * 37 % 100) / 101.0 - 0.005).ln())
    };
    let rows = (0..200).map(|n| format!("{n},a,{n}\n{}", if n < 100 { follows(n) } else { String::new() }));
    let sandbox =
        Sandbox::with(&[("events.csv", &format!("cascade,node,time\n{}", String::from_iter(rows)))]);
    let page = |flags: &str| {
        sandbox.run(&format!(
            "infer events.csv --method mle --model exp --horizon 5 {flags} --report page.html"
        ));
        sandbox.read("page.html")
    };
    let changing = page("--periods 100");
    assert!(changing.contains(r#""periods":["0 to 100""#) && !changing.contains("does not match"));
    assert!(changing.contains("the model matches the delays") && page("").contains("does not match"));
}
