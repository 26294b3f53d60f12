use perilune::{Args, Finished, IntoLua, Push, Result, Return};

struct Wrapper<'l>(Finished<'l>);

impl<'l> IntoLua<'l> for Wrapper<'l> {
    fn into_lua(self) -> impl Push<'l> { self.0 } //~
}

fn among_values<'l>(args: Args<'l>) -> Result<impl Return<'l>> { Ok((1, args.finish(2)?)) } //~

fn alone<'l>(args: Args<'l>) -> Result<impl Return<'l>> {
    args.finish(2)
}
