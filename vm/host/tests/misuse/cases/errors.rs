fn passes_on_another_crates_error(outcome: Result<(), std::sync::Arc<std::io::Error>>) -> perilune::Result<()> {
    Ok(outcome?) //~ write `.map_err(perilune::Error::wrap)?`
}

struct Own;

impl From<Own> for perilune::Error {
    fn from(_: Own) -> Self {
        "an author's own conversion".into()
    }
}
