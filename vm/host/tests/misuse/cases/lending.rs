use perilune::*;

#[userdata]
struct Name(String);

#[methods]
impl Name {}

#[function]
async fn forever(name: &'static Name) {} //~

type Text<'l> = &'l str;
type Hidden = Text<'static>;

#[function]
async fn hidden(text: Hidden) {} //~
