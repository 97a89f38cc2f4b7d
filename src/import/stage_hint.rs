//! What a file says of a stage.

#[derive(Clone, Default)]
pub(crate) struct StageHint {
    pub name: Option<String>,
    pub machines: Option<usize>,
    pub setup: Option<std::sync::Arc<crate::model::Setup>>,
}
