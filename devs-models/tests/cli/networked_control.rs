//! The study `networked-control`.

use crate::command::devs;

/// The mean of a metric at each point.
fn means(arguments: &str, metric: &str) -> Vec<f64> {
    let csv = devs(&format!("run networked-control --format csv {arguments}")).output();
    let mean = |row: &str| {
        let mut cells = row.split(',').skip_while(|&cell| cell != metric);
        cells.nth(1).map(|cell| cell.parse().unwrap())
    };
    csv.lines().filter_map(mean).collect()
}

#[test]
fn each_method_meets_the_noise_free_output_and_a_higher_order_takes_fewer_steps() {
    let arguments = "--set noise_variance=0 --set min_delay=0.3 --set max_delay=0.3 --until 1 \
                     --replications 1 --sweep method=qss1,qss2,qss3";
    // A unit force for 0.3 s and then for 0.7 s more: (0.8 t - 1 + exp(-0.8 t)) / 0.64.
    let exact = (f64::exp(-0.8) - 0.2) / 0.64;
    let outputs = means(arguments, "output");
    assert_eq!(outputs.len(), 3);
    assert!(outputs.iter().all(|output| (output - exact).abs() < 1e-4), "{outputs:?}");
    let steps = means(arguments, "steps");
    assert!(steps[0] > 10.0 * steps[1] && steps[1] > 3.0 * steps[2], "{steps:?}");
}

#[test]
fn the_sweep_of_the_paper_gives_eight_points_whose_error_grows() {
    let errors = means("--sweep max_delay=0.1:0.8:0.1 --until 100 --replications 2", "mse");
    assert_eq!(errors.len(), 8);
    assert!(errors.is_sorted(), "{errors:?}");
}

#[test]
fn delays_in_the_wrong_order_are_a_wrong_call() {
    let call = devs("run networked-control --set min_delay=0.5");
    assert_eq!(call.status, Some(2));
    assert!(call.stderr.contains("`min_delay` is 0.5, which is above `max_delay`, 0.4"));
}
