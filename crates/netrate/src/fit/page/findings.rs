//! The opening of the page: what was read, what was found, and how far to trust it.

use netrate_checks::{Checks, Verdict};
use netrate_report::grouped;

use super::ranking::Ranking;
use super::wording::{many, round_span};
use crate::{Fit, Method};

/// A sentence shows at most this many letters of a name.
const LONGEST_NAME: usize = 40;

pub(super) fn of(fit: &Fit, ranking: &Ranking) -> Vec<(&'static str, Vec<String>)> {
    let caveat = "An edge is a pattern in timing, and no proof of cause. Something outside the data that reaches one \
                  node before another looks the same.";
    let trust = [
        certainty(fit),
        Some(fit.checks().map_or_else(|| "The model was not checked against the data.".into(), verdicts)),
    ];
    vec![
        ("What was read", read(fit)),
        ("What was found", found(fit, ranking)),
        ("How far to trust it", vec![joined(trust), caveat.into()]),
    ]
}

/// What the model was checked against, or why it was not.
pub(super) fn scope_of_checks(fit: &Fit) -> String {
    let Some(checks) = fit.checks() else {
        return match fit.dynamics() {
            Ok(_) if fit.repeats().is_all() => {
                "This page cannot say: its checks hold only where a node takes each thing up once, and this fit counts \
                 repeated events.".into()
            }
            Ok(_) => "This page cannot say, because it was made without the cascades that the checks need. Whoever made it \
                 can add them: netrate report fit.json events.csv -o report.html".into(),
            Err(_) => format!("This page cannot say: the method {} estimates no rates, so it predicts nothing to check.", fit.summary.method),
        };
    };
    let sample = if checks.sampled < checks.cascades {
        format!("a sample of {} of ", grouped(checks.sampled))
    } else {
        String::new()
    };
    let drawn = fit.summary.tick.map_or(String::new(), |tick| {
        let (_, tick) = round_span(tick, fit.clock.unit());
        format!(" Times are known only to within {tick}. The model filled in the rest, so shorter delays test it little.")
    });
    format!(
        "The bars show what happened in {sample}{}, and the lines what the fitted model expects. Where they part, \
         the model misses something, and its probabilities and forecasts deserve less trust.{drawn}",
        many(checks.cascades, "cascade")
    )
}

fn read(fit: &Fit) -> Vec<String> {
    let summary = &fit.summary;
    let terms = "A cascade is one thing that spread, such as a story. An event is the moment when a node, such as a \
                 person, took it up.";
    if summary.cascades == 0 {
        let nodes = many(summary.nodes, "node");
        return vec![
            format!("A network of {nodes}, with no record of the data that it came from."),
            terms.into(),
        ];
    }
    let (events, nodes) = (many(summary.events, "event"), many(summary.nodes, "node"));
    let left_out = summary.left_out;
    let unused =
        left_out.repeats + left_out.outside_window + left_out.of_other_nodes + left_out.in_small_cascades;
    let end = fit.clock.format(summary.window.value);
    let window = summary.window.description.replace(&end, &end.replace('T', " "));
    let data = [
        Some(format!("The data are {events} of {nodes} in {}.", many(summary.cascades, "cascade"))),
        Some(format!("Observation ends {window}.")),
        (unused > 0).then(|| format!("The analysis left out {}.", many(unused, "further event"))),
    ];
    vec![joined(data), terms.into()]
}

fn found(fit: &Fit, ranking: &Ranking) -> Vec<String> {
    let terms =
        "An edge from one node to another says that the second tends to take things up after the first.";
    let edges = fit.network.edges().len();
    if edges == 0 {
        return vec!["No edge was found.".into(), terms.into()];
    }
    // The isolates keep a name in a right-to-left script from turning the sentence around.
    let name = |&(node, _): &_| {
        let mut letters = fit.network.names().name(node).chars();
        let start: String = letters.by_ref().take(LONGEST_NAME).collect();
        format!("“\u{2068}{start}{}\u{2069}”", letters.next().map_or("", |_| "…"))
    };
    let leaders: Vec<String> = ranking.nodes.iter().take(3).map(name).collect();
    let leaders = leaders.split_first().map(|(first, rest)| match rest {
        [] => format!("The most influential node is {first}."),
        _ => format!("The most influential node is {first}, followed by {}.", rest.join(" and ")),
    });
    let busiest = Ranking::by_strength(fit).nodes.first().copied().filter(|&(node, _)| {
        fit.network.column("transmissions").is_some()
            && ranking.nodes.first().is_some_and(|leader| leader.0 != node)
    });
    let busiest = busiest.map(|node| {
        format!("Things spread furthest from these, but {} has passed on the most.", name(&node))
    });
    let size = format!("The network has {}.", many(edges, "edge"));
    vec![joined([Some(size), leaders, busiest, pace(fit)]), terms.into()]
}

/// The median delay along the edges.
fn pace(fit: &Fit) -> Option<String> {
    let delays = &fit.checks().filter(|checks| checks.delays.verdict != Verdict::TooFew)?.delays;
    let mut rest = delays.bins.iter().map(|bin| bin.observed).sum::<f64>() / 2.0;
    let median = delays.bins.iter().find_map(|bin| {
        rest -= bin.observed;
        (rest < 0.0).then(|| bin.to + (bin.to - bin.from) * rest / bin.observed)
    })?;
    let (words, span) = match fit.summary.tick {
        Some(tick) if median < tick => ("within", tick),
        _ => ("after about", median),
    };
    Some(format!("One node typically follows another {words} {}.", round_span(span, fit.clock.unit()).1))
}

/// How sure the edges are.
fn certainty(fit: &Fit) -> Option<String> {
    let edges = fit.network.edges().len();
    let above = |values: &[f64], least: f64| match values.iter().filter(|&&value| value > least).count() {
        0 => "none".into(),
        count if count == edges && edges > 1 => "all".into(),
        count => grouped(count),
    };
    let Some(chances) = fit.network.column("probability").filter(|_| fit.summary.method != Method::Connie)
    else {
        return (edges > 0).then(|| {
            "These edges come with no measure of doubt, and the weak ones may well be chance.".into()
        });
    };
    let sure = format!("The model gives {} of the edges a probability above 90%.", above(chances, 0.9));
    let specific = fit.network.column("specific").map(|specific| {
        format!(
            "Once it allows for popular things reaching everyone, it keeps {} of the {}.",
            above(specific, 0.5),
            grouped(edges)
        )
    });
    (edges > 0).then(|| joined([Some(sure), specific]))
}

fn verdicts(checks: &Checks) -> String {
    let subjects = [
        ("the delays", &checks.delays),
        ("the sizes of cascades", &checks.sizes),
        ("the timing of events", &checks.residuals),
    ];
    let wordings = [
        (Verdict::Good, "It matches", ""),
        (Verdict::Rough, "It only roughly matches", ""),
        (Verdict::Poor, "It does not match", ", so read its numbers with care"),
        (Verdict::TooFew, "The data are too few to check", ""),
    ];
    let sentences = joined(wordings.map(|(verdict, start, end)| {
        let alike: Vec<&str> =
            subjects.iter().filter(|(_, check)| check.verdict == verdict).map(|subject| subject.0).collect();
        let list = match alike.split_last()? {
            (only, []) => (*only).into(),
            (last, others) => format!("{} and {last}", others.join(", ")),
        };
        Some(format!("{start} {list}{end}."))
    }));
    sentences.replacen("It ", "Checked against the data, the model ", 1)
}

fn joined(sentences: impl IntoIterator<Item = Option<String>>) -> String {
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
