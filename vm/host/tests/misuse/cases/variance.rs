use perilune::*;

pub struct Holder<F>(F);

#[userdata]
pub type Any = Holder<for<'a> fn(&'a str)>;

#[userdata]
pub type Static = Holder<fn(&'static str)>;

#[methods]
impl Any {}

#[methods]
impl Static {}

fn narrow(object: Obj<'_, Any>) -> Obj<'_, Static> {
    object //~
}
