use perilune::*;

#[function]
async fn text(text: &str) {} //~ take `String`

#[function]
async fn bytes(bytes: Option<&[u8]>) {} //~ take `Bytes`

#[function(blocking)]
fn path(path: &std::path::Path) {} //~ take `PathBuf`

#[function]
async fn callback(f: Callable<'_>) {} //~ take `perilune::wait::AsyncCallback`

#[function]
async fn table(table: Table<'_>) {} //~ a type that derives `FromLua`

#[function]
async fn value(value: perilune::Value<'_>) {} //~ take a `Root`

#[function]
async fn rest(values: Varargs<'_>) {} //~ take `Rest<T>`

#[function(blocking)]
async fn both() {} //~ use `perilune::wait::unblock`

#[userdata]
struct Name(String);

#[methods]
impl Name {}

#[function(blocking)]
fn lent(name: &Name) {} //~ cannot borrow a userdata

#[function]
async fn borrowed(name: &Name) -> &str {} //~ must return owned values

struct Field;

#[methods]
impl Field {
    #[get]
    async fn size(&self) {} //~ use a method
}
