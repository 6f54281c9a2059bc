//! A job's named, typed arguments.

use crate::control::Control;
use crate::error::{Error, Result, ensure};
use std::sync::Mutex;

/// An array to read, or one to fill. The mutex lets a shared `Job` hand out each output once.
pub enum Access<'a, T> {
    Input(&'a [T]),
    Output(Mutex<Option<&'a mut [T]>>),
}

pub trait Element: Sized {
    fn access<'s, 'a>(argument: &'s Argument<'a>) -> Option<&'s Access<'a, Self>>;
}

macro_rules! arguments {
    ($($variant:ident: $element:ty),*) => {
        pub enum Argument<'a> {
            $($variant(Access<'a, $element>)),*
        }
        $(impl Element for $element {
            fn access<'s, 'a>(argument: &'s Argument<'a>) -> Option<&'s Access<'a, Self>> {
                if let Argument::$variant(access) = argument { Some(access) } else { None }
            }
        })*
    };
}
arguments!(U8: u8, U16: u16, U32: u32, U64: u64, F64: f64);

pub struct Job<'a> {
    pub arguments: Vec<(&'a str, Argument<'a>)>,
    pub control: &'a Control,
}

impl<'a> Job<'a> {
    fn find<T: Element>(&self, name: &str) -> Option<&Access<'a, T>> {
        self.arguments.iter().find(|(known, _)| *known == name).and_then(|(_, argument)| T::access(argument))
    }

    pub fn has(&self, name: &str) -> bool {
        self.arguments.iter().any(|(known, _)| *known == name)
    }

    /// An input of any length.
    pub fn list<T: Element>(&self, name: &str) -> Result<&'a [T]> {
        match self.find(name) {
            Some(Access::Input(values)) => Ok(values),
            _ => Err(Error::Internal(format!("the input {name} is missing or of the wrong type"))),
        }
    }

    pub fn input<T: Element>(&self, name: &str, length: usize) -> Result<&'a [T]> {
        let values = self.list(name)?;
        ensure(values.len() == length, &format!("{length} values in {name}"))?;
        Ok(values)
    }

    /// A zeroed array to fill. Each can be taken once.
    pub fn output<T: Element>(&self, name: &str, length: usize) -> Result<&'a mut [T]> {
        let taken = match self.find(name) {
            Some(Access::Output(slot)) => slot.lock().ok().and_then(|mut slot| slot.take()),
            _ => None,
        };
        taken
            .filter(|values| values.len() == length)
            .ok_or_else(|| Error::Internal(format!("expected an output {name} of {length} values")))
    }

    pub fn number(&self, name: &str) -> Result<f64> {
        Ok(self.input(name, 1)?[0])
    }

    pub fn count(&self, name: &str) -> Result<usize> {
        let value = self.number(name)?;
        ensure(value >= 0.0 && value.fract() == 0.0, &format!("a whole number as {name}"))?;
        Ok(value as usize)
    }

    pub fn flag(&self, name: &str) -> Result<bool> {
        Ok(self.number(name)? != 0.0)
    }

    /// The entry of `choices` whose index the argument gives.
    pub fn choice<T: Copy>(&self, name: &str, choices: &[T]) -> Result<T> {
        choices.get(self.count(name)?).copied().ok_or_else(|| Error::Internal(format!("{name} is out of range")))
    }
}
