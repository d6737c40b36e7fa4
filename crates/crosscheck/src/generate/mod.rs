//! Makes admissible data for any family, from its declarations alone.

mod condition;
mod draw;
mod line;
mod repair;

pub(crate) use condition::{Condition, Margin};
pub(crate) use draw::Style;
pub(crate) use line::{Line, moved};

use std::time::Instant;

use aircomp_model::syntax::{Size, Symbol};
use aircomp_model::{Data, DataError, DataErrorKind, Instance, Model, Parameter, Value};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Family;

pub(crate) type Random = Xoshiro256PlusPlus;

/// The numbers that were chosen for one instance.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Draw {
    /// One for each of the model's named sizes.
    pub sizes: Vec<usize>,
    /// The entries of each free parameter.
    pub values: Vec<Vec<f64>>,
}

/// The data that a family admits, less what the user has fixed.
pub(crate) struct Space<'a> {
    pub family: &'a Family,
    pub free: Vec<&'a Parameter>,
    /// The value of each named size, where the fixed data decides it.
    pub pinned: Vec<Option<usize>>,
    /// With each complex parameter in its parts.
    fixed: Data,
    assumptions: Vec<Condition>,
    seed: u64,
    /// From then on no draw has an instance, which ends any search through them.
    deadline: Option<Instant>,
}

impl<'a> Space<'a> {
    /// Fails if the fixed data can be part of no instance.
    pub fn new(family: &'a Family, fixed: &'a Data, seed: u64) -> Result<Self, DataError> {
        let model = &family.model;
        let fixed = model.split_data(fixed)?.into_owned();
        let pin = |size: &String| {
            let stated = fixed.get(size).and_then(Value::as_scalar).map(|size| size as usize);
            stated.or_else(|| {
                model.parameters().iter().find_map(|parameter| {
                    let axis = parameter.sizes().iter().position(|other| other == size)?;
                    fixed.get(parameter.name())?.shape().get(axis).copied()
                })
            })
        };
        let assumptions = model.statements().assumptions.iter();
        let space = Self {
            family,
            free: model.parameters().iter().filter(|it| fixed.get(it.name()).is_none()).collect(),
            pinned: model.sizes().iter().map(pin).collect(),
            fixed,
            assumptions: assumptions.map(|it| Condition::new(model, it, &[])).collect(),
            seed,
            deadline: None,
        };
        space.validate()?;
        Ok(space)
    }

    fn validate(&self) -> Result<(), DataError> {
        // Scalars fill their arrays, so a size past the limits is refused before it is allocated.
        let attempt = |number: u64| {
            let mut random = self.random(0, number);
            let mut data = self.fixed.clone();
            for parameter in &self.free {
                data.set(parameter.name(), draw::entries(parameter, 1, Style::Any, &mut random)[0]);
            }
            for (name, pinned) in self.family.model.sizes().iter().zip(&self.pinned) {
                if pinned.is_none() && data.get(name).is_none() {
                    data.set(name, 1 + number as usize);
                }
            }
            self.family.model.instance(&data).map(drop)
        };
        let depends_on_the_draw = |error: &DataError| {
            matches!(error.kind(), DataErrorKind::Range | DataErrorKind::Formula)
        };
        match attempt(0) {
            Err(error) if depends_on_the_draw(&error) && (1..200).any(|n| attempt(n).is_ok()) => {
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// A stream of its own for each instance of each purpose, so that threads cannot reorder them.
    pub fn random(&self, purpose: u64, number: u64) -> Random {
        let spread = self.seed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Random::seed_from_u64(spread ^ (purpose << 40) ^ number)
    }

    pub fn is_single(&self) -> bool {
        self.free.is_empty() && self.pinned.iter().all(Option::is_some)
    }

    /// Which named size an axis runs over; none if the model fixes its length.
    pub fn size_of(&self, axis: &str) -> Option<usize> {
        self.family.model.sizes().iter().position(|size| size == axis)
    }

    pub fn shape(&self, parameter: &Parameter, sizes: &[usize]) -> Vec<usize> {
        let length = |axis: &String| match self.size_of(axis) {
            Some(at) => sizes[at],
            None => axis.parse().unwrap_or(1),
        };
        parameter.sizes().iter().map(length).collect()
    }

    /// The most indices of this size that any one array has.
    fn rank(&self, size: &str) -> usize {
        let all = self.family.model.statements();
        let runs_over = |name: &str| {
            all.indices.iter().any(|index| {
                index.name.text == name && matches!(&index.size, Size::Named(it) if it.text == size)
            })
        };
        let rank = |symbol: &Symbol| symbol.indices.iter().filter(|it| runs_over(&it.text)).count();
        let (params, vars) =
            (all.params.iter().map(|it| &it.symbol), all.vars.iter().map(|it| &it.symbol));
        params
            .chain(vars)
            .chain(all.constraints.iter().map(|it| &it.symbol))
            .map(rank)
            .fold(1, usize::max)
    }

    /// The instance, whether or not it meets the assumptions.
    pub fn instance(&self, draw: &Draw) -> Option<Instance> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return None;
        }
        let mut data = self.fixed.clone();
        for (name, &size) in self.family.model.sizes().iter().zip(&draw.sizes) {
            data.set(name, size);
        }
        for (parameter, values) in self.free.iter().zip(&draw.values) {
            let shape = self.shape(parameter, &draw.sizes);
            data.set(parameter.name(), Value::array(shape, values.clone()));
        }
        self.family.model.instance(&data).ok()
    }

    /// The draw that has these sizes and, of `values` for every parameter, the free ones.
    pub fn draw_of(&self, sizes: &[usize], values: &[Vec<f64>]) -> Draw {
        let all = self.family.model.parameters().iter().zip(values);
        let free = all.filter(|it| self.fixed.get(it.0.name()).is_none());
        Draw { sizes: sizes.to_vec(), values: free.map(|it| it.1.clone()).collect() }
    }

    pub fn admissible(&self, draw: &Draw) -> Option<Instance> {
        self.instance(draw).filter(|instance| self.family.assumes(instance))
    }
}

/// The first of [`admissible_instances`], with every size fixed, unless `deadline` comes before.
pub(crate) fn admissible_before(
    model: &Model,
    fixed: &Data,
    seed: u64,
    deadline: Instant,
) -> Result<Option<Instance>, DataError> {
    let family = Family::from(model);
    let space = Space { deadline: Some(deadline), ..Space::new(&family, fixed, seed)? };
    let draw = space.sample(1..=1, Style::Any, &[], &mut space.random(1, 0));
    Ok(draw.and_then(|draw| space.instance(&draw)))
}

/// Up to `count` instances of `model` that keep `fixed`, lie within the ranges and meet the
/// assumptions, with no free size above `largest`. The same arguments give the same instances.
pub fn admissible_instances(
    model: &Model,
    fixed: &Data,
    seed: u64,
    count: usize,
    largest: usize,
) -> Result<Vec<Instance>, DataError> {
    let family = Family::from(model);
    let space = Space::new(&family, fixed, seed)?;
    let instance = |number: usize| {
        let size = 1 + number % largest.max(1);
        let draw =
            space.sample(size..=size, Style::Any, &[], &mut space.random(1, number as u64))?;
        space.instance(&draw).filter(|_| {
            draw.sizes
                .iter()
                .zip(&space.pinned)
                .all(|(&size, pin)| pin.is_some() || size <= largest)
        })
    };
    Ok((0..count).filter_map(instance).collect())
}
