//! The choice of the model.

use netrate_core::{Cascades, Model, Result, Window};

use crate::simulated::{PAPER_RATES, fit, simulate};

#[test]
fn finds_the_generating_model_in_nine_of_ten_cases() -> Result<()> {
    let models = [
        "exp",
        "pow:1",
        "ray",
        "weibull:0.5",
        "fading:1",
        "heavy:0.3",
        "lognormal:1:0.5",
        "exp+background",
        "pow:0.3+background",
        "ray+background",
        "fading:2+background",
    ];
    let mut misses = Vec::new();
    for (seed, text) in (0..).zip(models) {
        let (plan, _) = fit(&simulate(text, PAPER_RATES, 128, 1500, seed)?.1, "auto")?;
        let (truth, found): (Model, _) = (text.parse()?, plan.model());
        let parameter = |model: &Model| model.kernels()[0].parameter().map_or(1.0, |(_, value)| value);
        let is_near = (parameter(found) / parameter(&truth)).ln().abs() < 0.5;
        if !(found.name() == truth.name() && found.has_background() == truth.has_background() && is_near) {
            misses.push(format!("{found} for {truth}"));
        }
    }
    assert!(misses.len() <= 1, "{misses:?}");
    Ok(())
}

#[test]
fn the_text_of_the_choice_repeats_the_result() -> Result<()> {
    let (_, cascades) = simulate("fading:1+background", PAPER_RATES, 64, 600, 1)?;
    let (plan, refined) = fit(&cascades, "auto")?;
    let trials = plan.comparison();
    assert!(trials.len() > 6 && trials.is_sorted_by_key(|trial| -trial.log_likelihood_per_event));
    let chosen: Vec<_> = trials.iter().filter(|trial| trial.chosen).map(|trial| &trial.model).collect();
    assert_eq!(chosen, [plan.model()]);
    assert!(
        trials.iter().flat_map(|trial| trial.model.kernels()).all(|kernel| kernel.to_string().len() < 20)
    );
    assert_eq!(fit(&cascades, &plan.model().to_string())?.1, refined);
    Ok(())
}

#[test]
fn too_few_cascades_get_the_exponential_model() -> Result<()> {
    let rows = [("x", "a", 0.0), ("x", "b", 1.0), ("y", "a", 0.0), ("y", "b", 2.0)];
    let (plan, _) = fit(&Cascades::from_events(rows, Window::Horizon(5.0))?, "auto")?;
    assert_eq!((plan.model().to_string().as_str(), plan.comparison().len()), ("exp", 0));
    Ok(())
}
