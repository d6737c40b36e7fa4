//! A problem with its closed form and claims, before it has any data.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use crate::check::{Scope, check};
use crate::compile::Compiled;
use crate::complex::{Stated, part_names};
use crate::error::Flaw;
use crate::syntax::{Claim, Size, Statements, parse_statements};
use crate::{Data, DataError, Instance, ModelError, Parameter, limits};

/// A checked and compiled model. Clones share it. It displays as canonical text.
#[derive(Clone)]
pub struct Model(Arc<Parts>);

struct Parts {
    name: String,
    text: String,
    sizes: Vec<String>,
    stated: Stated,
    declared_parameters: Vec<Parameter>,
    /// The model in real numbers, which `scope` and `compiled` are about.
    statements: Statements,
    scope: Scope,
    compiled: Compiled,
}

impl Model {
    /// Reads a model from its text. `name` stands for it in errors and reports.
    pub fn parse(name: &str, text: &str) -> Result<Self, ModelError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        Self::compile(name, text).map_err(|flaw| flaw.render(name, text))
    }

    /// Reads a model from a UTF-8 file. Its name is the path.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ModelError> {
        let name = path.as_ref().display().to_string();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| ModelError::unplaced(format!("cannot read {name}: {cause}")))?;
        if bytes.len() > limits::FILE_BYTES {
            let limit = limits::FILE_BYTES;
            return Err(ModelError::unplaced(format!(
                "{name} is too long for a model: the limit is {limit} bytes"
            )));
        }
        let text = str::from_utf8(&bytes).map_err(|cause| {
            let line = bytes[..cause.valid_up_to()].split(|&byte| byte == b'\n').count();
            ModelError::unplaced(format!(
                "{name}, line {line}, is not UTF-8 text; save the file as UTF-8"
            ))
        })?;
        Self::parse(&name, text)
    }

    fn compile(name: &str, text: &str) -> Result<Self, Flaw> {
        let stated = parse_statements(text)?;
        let stated = check(&stated).and_then(|scope| Stated::new(stated, scope))?;
        let statements = stated.real_model()?;
        let scope = check(&statements)?;
        let compiled = Compiled::new(&statements, &scope)?;
        let mut parts = compiled.parameters.iter();
        let declared_parameters = (stated.statements.params.iter())
            .filter_map(|param| match param.is_complex {
                true => Some(parts.nth(1)?.of_whole(&param.symbol.name.text)),
                false => parts.next().cloned(),
            })
            .collect();
        let sizes = scope
            .sizes
            .iter()
            .filter(|size| matches!(size, Size::Named(_)))
            .map(Size::to_string)
            .collect();
        Ok(Self(Arc::new(Parts {
            name: name.to_owned(),
            text: text.to_owned(),
            sizes,
            stated,
            declared_parameters,
            statements,
            scope,
            compiled,
        })))
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its source, comments and all, less any byte-order mark.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Its parameters as it declares them, in order.
    pub fn declared_parameters(&self) -> &[Parameter] {
        &self.0.declared_parameters
    }

    /// Its real parameters, in order. A complex `h` is the two parameters `h_re` and `h_im`.
    pub fn parameters(&self) -> &[Parameter] {
        &self.0.compiled.parameters
    }

    /// The names of the sizes that the data decides, such as `K`.
    pub fn sizes(&self) -> &[String] {
        &self.0.sizes
    }

    /// The value that a size takes where the data leaves it open, if it has one.
    pub fn default_size(&self, size: &str) -> Option<usize> {
        let indices = self.0.statements.indices.iter();
        indices.filter(|it| it.size.to_string() == size).find_map(|it| it.default)
    }

    /// Whether it states a solution.
    pub fn has_closed_form(&self) -> bool {
        self.0.compiled.closed_form.is_some()
    }

    /// Whether any of its variables is `binary`.
    pub fn has_binaries(&self) -> bool {
        self.0.statements.vars.iter().any(|var| var.is_binary)
    }

    /// The names of the real and the imaginary part of `name`, if that is complex.
    pub fn parts_of(&self, name: &str) -> Option<[String; 2]> {
        self.0.stated.is_complex(name).then(|| part_names(name))
    }

    /// Its claims, in order and in real numbers. Each has a `name()`, and displays as its statement.
    pub fn claims(&self) -> &[Claim] {
        &self.0.statements.claims
    }

    /// Binds the model to data. Nothing is compiled again.
    pub fn instance(&self, data: &Data) -> Result<Instance, DataError> {
        aircomp_optim::interrupt::checkpoint();
        Instance::new(self, &*self.split_data(data)?).map_err(|it| self.in_declared_names(it, data))
    }

    /// The validated declarations, in real numbers: no complex value or function is left in them.
    #[doc(hidden)]
    pub fn statements(&self) -> &Statements {
        &self.0.statements
    }

    pub(crate) fn stated(&self) -> &Stated {
        &self.0.stated
    }

    pub(crate) fn scope(&self) -> &Scope {
        &self.0.scope
    }

    pub(crate) fn compiled(&self) -> &Compiled {
        &self.0.compiled
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.stated.statements.fmt(f)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("name", &self.name()).finish_non_exhaustive()
    }
}
