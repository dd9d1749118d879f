use crate::Instance;

pub(super) fn instances() -> Vec<Instance> {
    Vec::new()
}
