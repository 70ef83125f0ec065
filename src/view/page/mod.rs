//! One HTML page that shows the bars beside the data, and needs nothing else.
//!
//! It holds the longest bars, and the data and their cycles at some hundred moments. `page.js` draws them.

mod blobs;
mod contents;
mod json;
mod layout;
mod selection;
mod stage;

use crate::barcode::Barcode;
use crate::error::Result;
use crate::host::Buf;
use crate::settings::Options;
use crate::zigzag::Zigzag;
use contents::Contents;

/// What a page says and shows first. Start from the default.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Page<'a> {
    /// Its heading, as plain text.
    pub title: &'a str,
    /// The bar that is followed at first. By default it is the longest of dimension 1.
    pub bar: Option<usize>,
    /// Whether the cycles are drawn as they are, and not tightened first.
    pub loose: bool,
}

impl Barcode {
    /// The page's HTML. The bars that it shows are [tightened](Self::tighten) first, where that can be done.
    pub fn page(&self, page: &Page) -> Result<String> {
        self.page_with(page, &mut Zigzag::new(&Options::default())?)
    }

    /// [`page`](Self::page), which [tightens with this engine](Zigzag::tighten).
    pub fn page_with(&self, page: &Page, engine: &mut Zigzag) -> Result<String> {
        let bars = self.page_bars(page.bar)?;
        let numbers = Buf::collect(bars.iter().map(|bar| bar.number).filter(|_| !page.loose))?;
        let drawn = engine.tighten_for_drawing(self, &numbers)?;
        let contents = Contents::new(&drawn, &bars)?;
        // The data is not searched for placeholders, as the user's text may look like one.
        let (head, tail) = include_str!("page.html")
            .split_once("/* data */")
            .expect("the page has a place for its data");
        let mut out =
            Buf::copy_of(head.replace("/* style */", include_str!("page.css")).as_bytes())?;
        json::write(&contents, page.title, &mut out)?;
        out.append(tail.replace("/* script */", include_str!("page.js")).as_bytes())?;
        Ok(String::from_utf8(out.into_vec()).expect("the page is made of texts"))
    }
}
