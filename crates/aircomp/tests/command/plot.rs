//! `--plot`, judged by what the files hold.

use std::fs;
use std::io::Cursor;

use crate::support::Folder;

const SWEEP: &str = "sweep sum-power --set h=1";

/// An SVG that the command wrote.
pub struct Picture(pub String);

impl Picture {
    pub fn read(folder: &Folder, name: &str) -> Self {
        Self(fs::read_to_string(folder.path(name)).unwrap())
    }

    /// Every line of text, in the order drawn.
    pub fn words(&self) -> String {
        let labels = self.0.split("aria-label=\"").skip(1);
        labels.map(|rest| rest.split('"').next().unwrap()).collect::<Vec<_>>().join(" ")
    }

    /// The corners of each path of straight lines whose attributes hold `style`.
    pub fn paths(&self, style: &str) -> Vec<Vec<(f64, f64)>> {
        let corners = |line: &str| {
            let steps = line.split(" d=\"").nth(1).unwrap().split(['M', 'L', 'Z', '"']);
            let pairs = steps.filter_map(|step| step.split_once(' '));
            pairs.map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).collect()
        };
        self.0.lines().filter(|line| line.contains(style)).map(corners).collect()
    }

    /// The stretches of the first curve, without its sample in the legend.
    pub fn first_curve(&self) -> Vec<Vec<(f64, f64)>> {
        let mut stretches = self.paths("stroke=\"#0072b2\" stroke-width=\"0.9\"");
        stretches.pop();
        stretches
    }

    #[track_caller]
    pub fn reads(self, text: &str) -> Self {
        assert!(self.words().contains(text), "no `{text}` in: {}", self.words());
        self
    }
}

pub fn plot(folder: &Folder, line: &str, code: i32) -> Picture {
    folder.run(&format!("{line} --plot out.svg")).exits(code);
    Picture::read(folder, "out.svg")
}

#[test]
fn points_lie_where_each_scale_puts_them() {
    // The error is 1/(1 + P).
    let (powers, errors) = ([1.0, 3.0, 99.0], [0.5, 0.25, 0.01]);
    let share = |[first, middle, last]: [f64; 3]| (middle - first) / (last - first);
    for scale in ["linear", "log", "db", "dbm"] {
        let line = format!("{SWEEP} --over P=3,99,1 --x-scale {scale} --y-scale {scale}");
        let [curve] = plot(&Folder::new(), &line, 0).first_curve().try_into().unwrap();
        let curve: [_; 3] = curve.try_into().unwrap();
        let scaled = |value: f64| if scale == "linear" { value } else { value.ln() };
        assert!((share(curve.map(|it| it.0)) - share(powers.map(scaled))).abs() < 1e-3, "{scale}");
        assert!((share(curve.map(|it| it.1)) - share(errors.map(scaled))).abs() < 1e-3, "{scale}");
        assert!(curve[0].0 < curve[2].0 && curve[0].1 < curve[2].1);
    }
}

#[test]
fn the_horizontal_axis_follows_over() {
    let axis = |over| plot(&Folder::new(), &format!("sweep sum-power --set h=1 --over {over}"), 0);
    axis("P=0dBm:30dBm:4").reads("0 5 10 15 20 25 30 P (dBm)");
    axis("P=0.01:100:9:log").reads("0.01 0.1 1 10 100 P");
    axis("h=-30dB:0dB:4").reads("−30 −25 −20 −15 −10 −5 0 h² (dB)");
    axis("K=1,2,3").reads(" 1 2 3 K");
}

#[test]
fn a_failed_point_breaks_the_curve_and_is_named() {
    let model = "param a\nvar x >= 0\nminimize x\nconstraint c: x + 1 <= a^2\n";
    let folder = Folder::new().with("m.air", model);
    let run = folder.run("sweep m.air --over a=-3,-2,0,2,3 --plot out.svg").exits(1);
    run.says("out.svg has gaps: infeasible at a = 0");
    let picture = Picture::read(&folder, "out.svg").reads("× infeasible at a = 0");
    assert_eq!(picture.first_curve().iter().map(Vec::len).collect::<Vec<_>>(), [2, 2]);
    assert!(plot(&folder, "sweep m.air --over a=0,0.5", 1).first_curve().is_empty());
}

#[test]
fn values_without_a_logarithm_are_counted() {
    let folder = Folder::new().with("m.air", "param a\nvar x\nminimize (x - 1)^2 + a\n");
    let run = folder.run("sweep m.air --over a=-2,-1,1,2 --y-scale log --plot out.svg");
    run.exits(0).says("2 points are not shown");
    assert_eq!(Picture::read(&folder, "out.svg").reads("2 points are").first_curve()[0].len(), 2);
}

#[test]
fn variables_get_a_curve_for_each_entry() {
    let (folder, line) = (Folder::new(), "sweep sum-power --set h=1,2 --over P=1,2");
    plot(&folder, &format!("{line} --y b --y g"), 0).reads("b[1] b[2] g");
    let grown = plot(&folder, &format!("{SWEEP} --over K=1,2,3,4 --y b[3]"), 0);
    assert_eq!(grown.first_curve()[0].len(), 2);
    folder.run(&format!("{line} --y c --plot a.svg")).exits(2).says("g, b (b[1] to b[2])");
    folder.run(&format!("{SWEEP} --set K=13 --over P=1 --y b --plot a.svg")).exits(2).says("13");
}

#[test]
fn labels_are_never_read_as_markup() {
    let line = format!("{SWEEP} --over P=1,2 --x-label <b>&\"$x$\u{7} --y-label 漢 --plot out.svg");
    let folder = Folder::new();
    folder.run(&line).exits(0).says("the font has no `漢`");
    Picture::read(&folder, "out.svg").reads("&lt;b&gt;&amp;&quot;$x$");
}

#[test]
fn the_extension_picks_the_format() {
    let folder = Folder::new();
    let file = |name: &str| {
        folder.run(&format!("{SWEEP} --over P=1,2 --plot {name}")).exits(0).leads_with("optimal");
        fs::read(folder.path(name)).unwrap()
    };
    let mut reader = png::Decoder::new(Cursor::new(file("new/a.PNG"))).read_info().unwrap();
    let mut dots = vec![0; reader.output_buffer_size().unwrap()];
    assert_eq!(reader.next_frame(&mut dots).unwrap().width, 2100);
    assert!(dots.chunks(3).filter(|dot| dot == &[0, 114, 178]).count() > 5000);
    assert!(file("a.pdf").starts_with(b"%PDF-1.4"));
    assert_eq!(file("a.pdf"), file("b.pdf"));
}

#[test]
fn a_bad_plot_is_refused_and_nothing_is_lost() {
    let folder = Folder::new().with("gains.svg", "1\n2\n");
    let refused = |flags| folder.run(&format!("sweep sum-power --over P=1,2 {flags}")).exits(2);
    refused("--set h=1 --plot a.jpg").says(".svg, .png or .pdf");
    refused("--set h=1 --y-scale log").says("--plot");
    refused("--set h=1 --plot a.svg --csv a.svg").says("is also the --csv file");
    refused("--set h=1 --plot gains.svg/a.svg").says("cannot write gains.svg/a.svg");
    refused("--channels gains.svg --plot gains.svg").says("would replace an input");
    assert_eq!(fs::read_to_string(folder.path("gains.svg")).unwrap(), "1\n2\n");
}

const SIMULATE: &str = "simulate --fading rayleigh --draws 2e4";

#[test]
fn a_simulation_is_drawn_as_its_means_within_their_intervals() {
    let line = "--set K=2 --over P=1,2,9 --per P --y-scale linear --json --plot out.svg";
    let folder = Folder::new();
    let run = folder.run(&format!("simulate sum-power --fading rayleigh --draws 200 {line}"));
    let estimates = run.exits(0).objects();
    let value = |at: usize, field: &str| {
        estimates[at].pointer(field).unwrap().as_f64().unwrap() / [1.0, 2.0, 9.0][at]
    };
    let picture = Picture::read(&folder, "out.svg").reads("mean objective / P").reads("95% bands");
    let (curve, band) = (&picture.first_curve()[0], &picture.paths("fill-opacity")[0]);
    let slope = (curve[2].1 - curve[0].1) / (value(2, "/mean") - value(0, "/mean"));
    let drawn =
        [(curve[1], "/mean"), (band[1], "/interval/0"), (band[band.len() - 2], "/interval/1")];
    for ((_, height), field) in drawn {
        assert!((curve[0].1 + slope * (value(1, field) - value(0, "/mean")) - height).abs() < 0.03);
    }
}

#[test]
fn a_mean_with_a_heavy_tail_or_failed_draws_is_a_gap() {
    let folder = Folder::new().with("gains.csv", "0\n1\n2\n3\n");
    let heavy = plot(&folder, &format!("{SIMULATE} min-power --set eps=0.2*K --over K=2,50,60"), 0);
    assert_eq!(heavy.reads("too heavy to estimate the mean at K = 2").first_curve()[0].len(), 2);
    let line = "simulate min-power --fading resample --channels gains.csv --draws 1000 --set K=2 --over eps=0.5,1.5";
    plot(&folder, line, 1).reads("draws without an optimum at eps = 0.5, 1.5");
}

#[test]
fn merged_shards_give_the_plot_of_the_whole() {
    let line = format!("{SIMULATE} sum-power peak-power --over K=2,4");
    let shard = |index| Folder::new().run(&format!("{line} --shard {index}/2")).exits(0).out;
    let folder = Folder::new().with("1.json", shard(1)).with("2.json", shard(2));
    let whole = plot(&folder, &line, 0).reads("sum-power peak-power");
    assert_eq!(plot(&folder, "merge 1.json 2.json", 0).0, whole.0);
}

#[test]
fn a_simulation_that_cannot_be_drawn_is_refused_before_it_runs() {
    for (flags, cause) in [
        ("--set K=2", "--over"),
        ("--over K=1,2 --per N", "--per N"),
        ("--over K=1,2 --shard 1/2", "--shard"),
        ("--over K=1,2 --csv a.svg", "is also the --csv file"),
    ] {
        let run = Folder::new().run(&format!("{SIMULATE} sum-power --plot a.svg {flags}"));
        assert_eq!(run.exits(2).says(cause).out, "");
    }
}
