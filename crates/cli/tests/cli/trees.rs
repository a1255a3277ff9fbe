//! `netrate trees`.

use crate::sandbox::Sandbox;

#[test]
fn parents_share_an_infection_by_their_hazards() {
    let events = "story,site,date\ns,a,2024-03-01\ns,b,2024-03-02\ns,c,2024-03-03\ns,d,2024-03-04\n";
    let network = "source,target,rate\na,b,1\na,c,1\nb,c,3\n";
    let sandbox = Sandbox::with(&[
        ("events.csv", events),
        ("network.csv", network),
        ("other.csv", "source,target,rate\nx,y,1\n"),
    ]);
    let printed = sandbox.run("trees events.csv network.csv");
    let expected = "cascade,node,time,parent,probability,cause\n\
                    s,a,2024-03-01,,1,root\n\
                    s,b,2024-03-02,a,1,parent\n\
                    s,c,2024-03-03,b,0.75,parent\n\
                    s,c,2024-03-03,a,0.25,parent\n\
                    s,d,2024-03-04,,1,unexplained\n";
    assert_eq!(printed.out, expected);
    assert!(printed.err.contains("the network lacks 1 node"));
    assert_eq!(sandbox.run("trees events.csv network.csv --parents 1").rows().len(), 4);
    sandbox.refuses("trees events.csv other.csv", &["no node name in common"]);
}

#[test]
fn without_a_network_the_likeliest_parents_are_nearly_all_true_ones() {
    let sandbox = Sandbox::with_example();
    let (printed, truth) = (sandbox.run("trees events.csv --parents 1"), sandbox.read("network.csv"));
    let mut infections = printed.rows();
    infections.retain(|row| row[5] != "root");
    let right = infections.iter().filter(|row| truth.contains(&format!("\n{},{},", row[3], row[1]))).count();
    assert!(right * 100 > infections.len() * 98, "{right} of {}", infections.len());
}
