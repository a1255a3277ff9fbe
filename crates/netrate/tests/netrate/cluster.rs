use netrate::cluster::{Merger, Plan, PlanFile, Shard, Worker, infer_on};
use netrate::{Dataset, Fit, Input, Method, Result, Settings, Silent, io};

use crate::simulated;

fn dataset(seed: u64) -> Dataset {
    simulated("exp", 150, seed).1.into()
}

fn all_settings() -> [Settings; 4] {
    let (mle, refined) = (Settings::new(Method::Mle), Settings::default());
    [
        mle.clone(),
        mle.with_model("exp+heavy:2+background"),
        refined.clone(),
        refined.with_model("exp+background"),
    ]
}

fn shards(dataset: &Dataset, settings: &Settings, count: usize) -> Vec<Vec<u8>> {
    let stored = Plan::new(dataset, settings, &Silent).unwrap().to_bytes().unwrap();
    let plan = Plan::from_bytes("plan", &stored, dataset, settings).unwrap();
    (1..=count)
        .map(|number| Shard::new(number, count).unwrap().run(dataset, &plan, &Silent).unwrap().bytes)
        .collect()
}

/// Merges files that are called `a`, `b` and so on.
fn merge(files: &[&[u8]]) -> Result<Fit> {
    let mut merger = Merger::default();
    files.iter().zip('a'..).for_each(|(bytes, name)| merger.add(&name.to_string(), bytes));
    merger.finish()
}

fn untimed(fit: Result<Fit>) -> Fit {
    let mut fit = fit.unwrap();
    fit.summary.seconds = 0.0;
    fit
}

#[test]
fn shards_and_workers_give_the_fit_of_one_run() {
    let dataset = dataset(1);
    let worker = Worker::new(&Worker::pack(&dataset.cascades).unwrap()).unwrap();
    for settings in all_settings() {
        let whole = untimed(dataset.infer(&settings, &Silent));
        assert!(whole.summary.edges > 30);
        // With 40 shards, some have no target.
        for count in [1, 3, 40] {
            let shards = shards(&dataset, &settings, count);
            assert_eq!(untimed(merge(&shards.iter().rev().map(Vec::as_slice).collect::<Vec<_>>())), whole);
        }
        let run = |round: Vec<Vec<u8>>| round.iter().rev().map(|batch| worker.run(batch, &Silent)).collect();
        assert_eq!(untimed(infer_on(&dataset, &settings, 5, run)), whole);
    }
}

#[test]
fn a_lost_answer_is_an_error() {
    let dataset = dataset(1);
    let worker = Worker::new(&Worker::pack(&dataset.cascades).unwrap()).unwrap();
    let run = |round: Vec<Vec<u8>>| round[1..].iter().map(|batch| worker.run(batch, &Silent)).collect();
    let error = infer_on(&dataset, &Settings::new(Method::Mle), 4, run).unwrap_err();
    assert!(error.to_string().contains("every node exactly once"));
}

#[test]
fn merging_names_each_shard_at_fault_and_no_other() {
    let mle = Settings::new(Method::Mle);
    let good = shards(&dataset(1), &mle, 3);
    let mut flipped = good[1].clone();
    *flipped.last_mut().unwrap() ^= 1;
    let newer = [b"netrate shard 9", &good[1][15..]].concat();
    let cases: [(&[u8], &str); 9] = [
        (&good[1][..good[1].len() - 1], "the shard is truncated"),
        (&good[1][..9], "the shard is truncated"),
        (b"", "the shard is truncated"),
        (&flipped, "the shard is damaged"),
        (&newer, "the shard has format 9"),
        (b"source,target,rate\n", "this is not a netrate shard"),
        (&shards(&dataset(2), &mle, 3)[1], "shard 2/3 is foreign: unlike b, it was made from other cascades"),
        (&shards(&dataset(1), &mle, 4)[1], "shard 2/4 is foreign: unlike b, it was made for 4 shards, not 3"),
        (
            &shards(&dataset(1), &mle.clone().with_model("ray"), 3)[1],
            "shard 2/3 is foreign: unlike b, it was made with other settings (method=mle model=ray, not",
        ),
    ];
    for (bad, reason) in cases {
        let error = merge(&[bad, &good[0], &good[2]]).unwrap_err().to_string();
        let lines: Vec<&str> = error.lines().collect();
        assert!(lines[0].starts_with(&format!("a: {reason}")), "{error}");
        assert_eq!(lines[1..], ["shard 2/3 is missing"]);
    }
    let error = merge(&[&good[0], &good[1], &good[2], &good[1]]).unwrap_err();
    assert_eq!(error.to_string(), "d: shard 2/3 is repeated: b holds it too");
    assert!(merge(&[]).is_err());
}

#[test]
fn a_plan_serves_only_its_own_data_and_settings() {
    let (own, other, settings) = (dataset(1), dataset(2), Settings::default().with_model("pow"));
    let plan = Plan::new(&own, &settings, &Silent).unwrap();
    let load = |dataset, settings| Plan::from_bytes("p", &plan.to_bytes().unwrap(), dataset, &settings);
    let mut reseeded = settings.clone();
    reseeded.seed = 1;
    assert_eq!(load(&own, Settings::default().with_model("pow:1")).as_ref(), Ok(&plan));
    assert!(
        load(&own, reseeded).unwrap_err().to_string().starts_with("p: the plan was made with other settings")
    );
    assert!(load(&other, settings).unwrap_err().to_string().contains("other cascades"));
    assert!(Shard::new(1, 2).unwrap().run(&other, &plan, &Silent).is_err());
}

#[test]
fn a_plan_file_spares_the_reading_of_its_own_cascades_only() {
    let folder = tempfile::tempdir().unwrap();
    let (events, path) = (folder.path().join("events.csv"), folder.path().join("run.plan"));
    let file = "cascade,node,date\n1,ann,2024-03-01\n1,bob,2024-03-02\n2,Ann,2024-03-05\n2,bob,2024-03-09\n";
    std::fs::write(&events, file).unwrap();
    let (mut input, settings) = (Input::default(), Settings::new(Method::Mle));
    let parsed = input.read(&events).unwrap();
    let plan = Plan::new(&parsed, &settings, &Silent).unwrap();
    io::save(&path, |out| plan.write(&parsed, out)).unwrap();
    assert_eq!(Plan::from_bytes("p", &std::fs::read(&path).unwrap(), &parsed, &settings).as_ref(), Ok(&plan));

    let file = PlanFile::open(&path).unwrap();
    let mapped = file.read(&input, &events).unwrap();
    assert!(mapped.layout.is_none() && mapped.cascades == parsed.cascades && parsed.warnings().len() == 1);
    assert_eq!(untimed(mapped.infer(&settings, &Silent)), untimed(parsed.infer(&settings, &Silent)));
    assert_eq!(file.plan(&mapped, &settings), Ok(plan));

    input.horizon = Some("2d".into());
    let other = file.read(&input, &events).unwrap();
    assert!(other.layout.is_some() && file.plan(&other, &settings).is_err());
}

#[test]
fn bad_shard_numbers_and_baselines_are_refused() {
    for text in ["0/3", "4/3", "1/0", "3", "a/b", "-1/3", "1/9999999999"] {
        assert!(text.parse::<Shard>().unwrap_err().to_string().starts_with("invalid shard"), "{text}");
    }
    let error = Plan::new(&dataset(1), &Settings::new(Method::NetInf), &Silent).unwrap_err();
    assert!(error.to_string().contains("netinf runs on one machine"));
}
