//! Work on many instances, on every core, with the results in order.

use aircomp::Model;
use aircomp::optim::ProblemError;
use rayon::prelude::*;

use super::data::{Case, Inputs};
use super::exit::Failure;
use super::output::Output;

/// The instances that each thread gets between two writes. Their results are all that is held.
const SHARE: usize = 64;

/// Does `work` on each instance of `model`, and hands each result to `take`, in order.
pub fn each_case<T: Send>(
    inputs: &Inputs,
    model: &Model,
    out: &mut Output,
    work: impl Fn(&Case) -> Result<T, ProblemError> + Sync,
    mut take: impl FnMut(&mut Output, Case, T) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let one = |index: usize| {
        let case = inputs.case(model, index)?;
        let result = work(&case).map_err(|cause| {
            let place = case.place.as_ref().map(|place| format!(" on {place}"));
            Failure::Input(format!("{}{}: {cause}", model.name(), place.unwrap_or_default()))
        })?;
        Ok::<_, Failure>((case, result))
    };
    let (count, mut done) = (inputs.count(model), 0);
    while done < count {
        let results: Vec<_> = if count == 1 {
            vec![one(0)]
        } else {
            let end = count.min(done + SHARE * rayon::current_num_threads());
            (done..end).into_par_iter().with_max_len(1).map(one).collect()
        };
        done += results.len();
        for result in results {
            let (case, result) = result?;
            case.instance.warnings().iter().for_each(|warning| out.warn(warning));
            take(out, case, result)?;
        }
        out.flush()?;
    }
    Ok(())
}
