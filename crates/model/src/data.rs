//! Values for a model's parameters and sizes.

/// Named values, in the order in which they were first set.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Data {
    pub(crate) entries: Vec<(String, Value)>,
}

impl Data {
    /// No values yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same data with one value set.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.set(name, value);
        self
    }

    /// Sets a value, in place of any earlier one of that name.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) {
        match self.entries.iter_mut().find(|entry| entry.0 == name) {
            Some(entry) => entry.1 = value.into(),
            None => self.entries.push((name.to_owned(), value.into())),
        }
    }

    /// The value of that name.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    /// Takes out the value of that name.
    pub fn remove(&mut self, name: &str) -> Option<Value> {
        let at = self.entries.iter().position(|entry| entry.0 == name)?;
        Some(self.entries.remove(at).1)
    }

    /// Each name with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.entries.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// Whether nothing is set.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
}

/// A number, an array, or a formula in the model's sizes and other parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    pub(crate) shape: Vec<usize>,
    pub(crate) numbers: Vec<f64>,
    pub(crate) imaginary: Option<Vec<f64>>,
    pub(crate) formula: Option<String>,
    pub(crate) origin: Option<String>,
    pub(crate) measured: bool,
}

impl Value {
    /// An array with its last index fastest. The empty shape is that of a scalar.
    pub fn array(shape: impl Into<Vec<usize>>, numbers: impl Into<Vec<f64>>) -> Self {
        Self {
            shape: shape.into(),
            numbers: numbers.into(),
            imaginary: None,
            formula: None,
            origin: None,
            measured: false,
        }
    }

    /// An array of complex numbers, each as its real and its imaginary part.
    pub fn complex(
        shape: impl Into<Vec<usize>>,
        numbers: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let (real, imaginary): (Vec<_>, Vec<_>) = numbers.into_iter().unzip();
        Self { imaginary: Some(imaginary), ..Self::array(shape, real) }
    }

    /// A formula such as `10*K`, evaluated when the data meets a model.
    pub fn formula(text: impl Into<String>) -> Self {
        Self { formula: Some(text.into()), ..Self::array([], []) }
    }

    /// Notes where the value came from, such as `gains.csv, row 3`, for messages.
    #[must_use]
    pub fn read_from(mut self, origin: impl Into<String>) -> Self {
        self.origin = Some(origin.into());
        self
    }

    /// Marks measured channel gains: a zero among them, where the range says `> 0`, is a sensor
    /// out of reach, and gets a warning in place of an error.
    #[must_use]
    pub fn measured(mut self) -> Self {
        self.measured = true;
        self
    }

    /// The size of each dimension; empty for a scalar or a formula.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The numbers, with the last index fastest; none for a formula. Of complex numbers, these
    /// are the real parts.
    pub fn numbers(&self) -> &[f64] {
        &self.numbers
    }

    /// The imaginary part of each of the [`numbers`](Self::numbers), if they are complex.
    pub fn imaginary_parts(&self) -> Option<&[f64]> {
        self.imaginary.as_deref()
    }

    /// The real part and the imaginary part, each as a real value.
    #[doc(hidden)]
    pub fn parts(&self) -> [Self; 2] {
        let real = Self { imaginary: None, ..self.clone() };
        let numbers = self.imaginary.clone().unwrap_or_else(|| vec![0.0; self.numbers.len()]);
        [real.clone(), Self { numbers, ..real }]
    }

    /// The number, if it is a real scalar.
    pub fn as_scalar(&self) -> Option<f64> {
        self.numbers.first().copied().filter(|_| self.shape.is_empty() && self.imaginary.is_none())
    }

    /// The text, if it is a formula.
    pub fn as_formula(&self) -> Option<&str> {
        self.formula.as_deref()
    }

    /// Where it came from, if that was noted.
    pub fn origin(&self) -> Option<&str> {
        self.origin.as_deref()
    }

    /// Whether it was marked as [`measured`](Self::measured).
    pub fn is_measured(&self) -> bool {
        self.measured
    }

    /// " (from ORIGIN)", to follow the value in a message.
    pub(crate) fn provenance(&self) -> String {
        self.origin.as_ref().map_or_else(String::new, |origin| format!(" (from {origin})"))
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::array([], [number])
    }
}

impl From<i32> for Value {
    fn from(number: i32) -> Self {
        f64::from(number).into()
    }
}

impl From<usize> for Value {
    fn from(size: usize) -> Self {
        (size as f64).into()
    }
}

impl From<Vec<f64>> for Value {
    fn from(numbers: Vec<f64>) -> Self {
        Self::array([numbers.len()], numbers)
    }
}

impl From<&[f64]> for Value {
    fn from(numbers: &[f64]) -> Self {
        numbers.to_vec().into()
    }
}

impl<const N: usize> From<[f64; N]> for Value {
    fn from(numbers: [f64; N]) -> Self {
        numbers.to_vec().into()
    }
}
