//! How the dashboard offers a parameter. The kind of input follows from the parameter's type.

use serde::Serialize;

#[derive(Serialize)]
pub(in crate::params) struct Control {
    section: FormSection,
    /// A section shows its controls in ascending order of this.
    order: u32,
    label: &'static str,
    hint: &'static str,
    slider: Option<SliderScale>,
    /// For a boolean: the labels of true and false.
    boolean_labels: [&'static str; 2],
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(in crate::params) enum FormSection {
    Main,
    /// Under "What you know".
    Knowledge,
    /// Under "More settings".
    Advanced,
    /// Only in the view over time.
    Timeline,
    /// Only in the view that tests a ranking.
    Plan,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(in crate::params) enum SliderScale {
    Linear,
    Log,
}

impl FormSection {
    pub fn at(self, order: u32, label: &'static str) -> Control {
        Control { section: self, order, label, hint: "", slider: None, boolean_labels: ["Yes", "No"] }
    }
}

impl Control {
    /// A sentence below the control. Without one, a keyword shows that of its value.
    pub fn hint(self, hint: &'static str) -> Self {
        Self { hint, ..self }
    }

    pub fn slider(self, scale: SliderScale) -> Self {
        Self { slider: Some(scale), ..self }
    }

    pub fn boolean_labels(self, if_true: &'static str, if_false: &'static str) -> Self {
        Self { boolean_labels: [if_true, if_false], ..self }
    }
}
