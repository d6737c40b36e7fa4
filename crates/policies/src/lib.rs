//! The built-in AirComp models and their tuned closed forms.
