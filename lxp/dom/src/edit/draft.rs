//! Building new elements from the outside in.

use super::checks;
use crate::builder::empty_document;
use crate::error::refuse;
use crate::names::{EMPTY, XMLNS, declared_prefix};
use crate::scope::repeated;
use crate::tree::{Id, TOP, kind};
use crate::{Document, Result};

/// A new element that is being built in a document, but not yet in its tree.
///
/// ```
/// let document = perilune_dom::Document::new("menu", |draft| {
///     draft.open("dish")?;
///     draft.attribute("price", "7")?;
///     draft.text("fish & chips")
/// })?;
/// assert_eq!(document.text(document.root()), "fish & chips");
/// # Ok::<(), perilune_dom::Error>(())
/// ```
#[derive(Debug)]
pub struct Draft<'a> {
    document: &'a mut Document,
    top: Id,
    /// The innermost open element.
    current: Id,
}

/// A finished [`Draft`], to be [inserted](Document::insert) before the document is next collected.
#[derive(Debug)]
pub struct Drafted(pub(super) Id);

impl Document {
    /// A document with a root of this name, which `fill` gives its attributes and children.
    ///
    /// # Errors
    ///
    /// Those of `fill`, a bad name, or an undeclared prefix.
    pub fn new<E: From<crate::Error>>(
        name: &str,
        fill: impl FnOnce(&mut Draft<'_>) -> Result<(), E>,
    ) -> Result<Document, E> {
        let mut document = empty_document();
        let mut draft = document.draft(name)?;
        fill(&mut draft)?;
        let Drafted(root) = draft.finish();
        document.bind(root, None, None)?;
        document.link(root, TOP, None);
        Ok(document)
    }

    /// Starts a new element.
    ///
    /// # Errors
    ///
    /// For a bad name.
    pub fn draft(&mut self, name: &str) -> Result<Draft<'_>> {
        let top = self.create_element(name)?;
        Ok(Draft {
            document: self,
            top,
            current: top,
        })
    }

    fn create_element(&mut self, name: &str) -> Result<Id> {
        checks::element_name(name)?;
        let name = self.names.add_in(name, EMPTY)?;
        self.create(kind::ELEMENT, name, "")
    }
}

impl Draft<'_> {
    /// Starts a child of the open element.
    ///
    /// # Errors
    ///
    /// For a bad name.
    pub fn open(&mut self, name: &str) -> Result<()> {
        let id = self.document.create_element(name)?;
        self.document.link(id, self.current, None);
        self.current = id;
        Ok(())
    }

    /// Gives the open element an attribute or a namespace declaration.
    ///
    /// # Errors
    ///
    /// For a bad name or character, and a name that the element has already.
    pub fn attribute(&mut self, name: &str, value: &str) -> Result<()> {
        checks::name(name)?;
        checks::characters(value)?;
        if self.document.find_in_tag(self.current, name).is_some() {
            return repeated(name);
        }
        let (kind, uri) = match declared_prefix(name) {
            Some(prefix) => {
                checks::declaration(prefix, value).map(|()| (kind::DECLARATION, XMLNS))?
            }
            None => (kind::ATTRIBUTE, ""),
        };
        let name = self.document.names.add(name, uri)?;
        let id = self.document.create(kind, name, value)?;
        self.document.link(id, self.current, None);
        Ok(())
    }

    /// Adds text to the open element.
    ///
    /// # Errors
    ///
    /// For a bad character.
    pub fn text(&mut self, text: &str) -> Result<()> {
        checks::characters(text)?;
        if !text.is_empty() {
            let id = self.document.create(kind::TEXT, EMPTY, text)?;
            self.document.link(id, self.current, None);
        }
        Ok(())
    }

    /// Ends the element that [`open`](Self::open) started.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn close(&mut self) -> Result<()> {
        let parent = self.document.up(self.current);
        self.current = parent.map_or_else(|| refuse("no child is open"), Ok)?;
        Ok(())
    }

    /// Ends every open element.
    pub fn finish(self) -> Drafted {
        Drafted(self.top)
    }
}
