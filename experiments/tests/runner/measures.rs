//! Rankings and trees, on cascades small enough to score by hand.

use crate::project::Project;

const CONFIG: &str = r#"
methods = ["mle"]
average_precision = true

[[observed]]
name = "chain"
cascades = "events.csv"
truth = "truth.csv"
parents = "parents.csv"
model = "exp"
horizon = 10
"#;

/// `c` follows `a` alone twice, and both `a` and `b` twice. It ties with `b` once, which orders nothing.
fn project() -> Project {
    let project = Project::new(CONFIG);
    let events = "1,a,0 1,c,1 2,a,0 2,c,2 3,a,0 3,b,1 3,c,2 4,a,0 4,b,1 4,c,3 5,b,0 5,c,0 6,b,0 7,b,0";
    project.write("data/events.csv", &format!("cascade,node,time\n{}\n", events.replace(' ', "\n")));
    project.write("data/truth.csv", "source,target\na,c\na,b\n");
    project.write("data/parents.csv", "cascade,node,parent\n1,c,a\n3,c,a\n4, c, a\n");
    project
}

#[test]
fn rankings_and_trees_stand_beside_their_yardsticks() {
    let project = project();
    project.run(&[], 0);
    // Counting has a → c first, and then a tie of a → b with the false b → c: (1 + (1 + 2/3) / 2) / 2.
    // Chance is the mean over the 15 places that two true edges can have among six pairs.
    let rankings = project.read("results/trial/rankings.csv");
    let expected = ["chain,1,mle,1.0,1.0", "chain,1,counting,0.91667,0.8", "chain,1,chance,0.52667,0.5"];
    assert_eq!(rankings.lines().skip(1).collect::<Vec<_>>(), expected);
    // The infection in the first cascade has one candidate, and does not count.
    let trees = project.read("results/trial/trees.csv");
    assert_eq!(
        trees.lines().skip(1).collect::<Vec<_>>(),
        ["chain,1,mle,2,1.0,1.0", "chain,1,previous,2,0.0,"]
    );
    assert!(project.read("results/README.md").contains("| **1.000** |"));

    project.write("results/trial/rankings.csv", &rankings.replace("0.91667", "0.9"));
    project.write("results/trial/trees.csv", &trees.replace("2,0.0,", "2,0.5,"));
    let messages = project.run(&["--check"], 1);
    assert!(messages.contains("average_precision was") && messages.contains("right was"), "{messages}");
}

#[test]
fn parents_that_cannot_be_used_fail_the_run() {
    let project = project();
    for (parents, message) in [
        ("cascade,node,source\n3,c,a\n", "parents.csv: there is no column `parent`"),
        ("cascade,node,parent\n3,c,\n", "parents.csv: it names no infection"),
        ("cascade,node,parent\n9,c,a\n", "parents.csv: it names no infection"),
        ("cascade,node,parent\n3,c,a\n3,c,b\n", "parents.csv: `c` has two rows in the cascade `3`"),
    ] {
        project.write("data/parents.csv", parents);
        assert!(project.run(&[], 1).contains(message), "{message}");
    }
}

#[test]
fn seeds_from_many_cascades_spread_as_far_as_those_from_the_truth() {
    let config =
        "methods = ['mle']\n[seeding]\ncount = 3\nwithin = 3\n[[simulated]]\nnodes = 32\ncascades = 2000\n";
    let project = Project::new(config);
    project.run(&[], 0);
    let seeds = project.read("results/trial/seeds.csv");
    let share = |method: &str| -> f64 {
        let row = seeds.lines().find(|line| line.contains(&format!(",{method},"))).unwrap();
        row.rsplit(',').nth(1).unwrap().parse().unwrap()
    };
    assert!(share("truth") == 1.0 && share("mle") > 0.95 && share("activity") < share("mle"), "{seeds}");

    for (from, to, message) in [("count = 3", "count = 33", "invalid count"), ("mle", "connie", "no rates")] {
        assert!(Project::new(&config.replace(from, to)).run(&[], 2).contains(message), "{message}");
    }
}
