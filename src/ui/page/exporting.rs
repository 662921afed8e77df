//! Takes the scenario and its result out of the page: as files, as a link, or as a drawn net.

use leptos::prelude::*;
use leptos::task::spawn_local;

use super::dialogs::Dialog;
use super::menu::Item;
use super::status::sentence;
use super::{Page, address};
use crate::formats::export::{self, Exported};
use crate::formats::{figure, link, result};
use crate::ui::browser::{copy_to_clipboard, download};
use crate::ui::stage::{chart_png, net_png};
use crate::ui::state::{Picture, Solution};

/// Chromium opens no longer address.
const LONGEST_LINK: usize = 2_000_000;
/// Mail and chat programs begin to cut links at about this length.
const SAFE_LINK: usize = 8_000;

/// The content of a file, or why there is none.
type Content = Result<Vec<u8>, String>;

impl Page {
    pub fn exports(self) -> Vec<Item> {
        let of_net = |label: &str, suffix: &'static str, write: fn(Self, &Picture) -> Content| {
            let picture = self.document.current_picture();
            let is_ready = picture.is_some();
            let save = move || picture.iter().for_each(|it| self.save_as(suffix, write(self, it)));
            Item::new(label, save).enabled(is_ready)
        };
        let of_result = |label: &str, suffix: &'static str, write: fn(&Solution) -> Content| {
            let save =
                move || self.solver.current().iter().for_each(|it| self.save_as(suffix, write(it)));
            Item::new(label, save).enabled(self.solver.current().is_some())
        };
        vec![
            Item::new("Save scenario", move || self.save()).hint("TOML"),
            Item::heading("Schedule"),
            of_result("Schedule as CSV", "-schedule.csv", |it| {
                Ok(result::csv(&it.picture.scenario, &it.picture.net, &it.schedule).into())
            })
            .hint("for a spreadsheet"),
            of_net("Schedule as JSON", "-schedule.json", |page, it| {
                Ok(result::json(&it.scenario, &it.net, &page.solver.outcome()).into())
            }),
            of_result("Chart as SVG", "-chart.svg", |it| {
                Ok(figure::chart_svg(&it.picture.scenario, &it.chart).into())
            }),
            of_result("Chart as PNG", "-chart.png", chart_png).hint("for slides"),
            Item::heading("Net"),
            of_net("Net as SVG", "-net.svg", |_, it| {
                Ok(figure::net_svg(&it.scenario, &it.net).into())
            }),
            of_net("Net as PNG", "-net.png", |_, it| net_png(it)).hint("for slides"),
            of_net("Net as TikZ", "-net.tex", |_, it| {
                Ok(figure::net_tikz(&it.scenario, &it.net).into())
            })
            .hint("for LaTeX"),
            of_net("Net as PNML", ".pnml", |page, it| {
                Ok(page.heed(export::pnml(&it.scenario, &it.net)).into())
            })
            .hint("for other Petri net tools"),
            of_net("Net as DOT", ".dot", |_, it| Ok(export::dot(&it.scenario, &it.net).into()))
                .hint("for Graphviz"),
        ]
    }

    pub fn save(self) {
        self.save_as(".toml", Ok(self.document.text.get_untracked().into()));
    }

    pub fn share(self) {
        let fragment = untrack(|| link::encode(&self.document.text.read()) + &self.link.suffix());
        let link = address::url(Some(&fragment));
        if link.len() > LONGEST_LINK {
            return self
                .notices
                .alert("This scenario is too large for a link. Export it as a file.");
        }
        spawn_local(async move {
            match copy_to_clipboard(&link).await {
                Ok(()) if link.len() <= SAFE_LINK => {
                    self.notices.tell("Link copied. It holds the whole scenario.");
                }
                Ok(()) => {
                    self.notices.tell("Link copied. It is long, so some programs may cut it.")
                }
                Err(_) => self.dialog.set(Some(Dialog::Link(link))),
            }
        });
    }

    /// Opens the plant's net as a scenario of its own.
    pub fn edit_as_net(self) {
        if let Some(picture) = self.document.current_picture() {
            let drawn = export::as_drawn_net(&picture.scenario, &picture.net);
            self.open(drawn.text.into());
            self.warn(&drawn.warnings);
        }
    }

    pub fn warn(self, warnings: &[String]) {
        if !warnings.is_empty() {
            let lines: Vec<_> = warnings.iter().map(|warning| sentence(warning)).collect();
            self.notices.alert(lines.join("\n"));
        }
    }

    fn heed(self, exported: Exported) -> String {
        self.warn(&exported.warnings);
        exported.text
    }

    fn save_as(self, suffix: &str, content: Content) {
        let name = file_stem(&untrack(|| self.document.title())) + suffix;
        let refused = |_| "the browser refused the download".to_owned();
        if let Err(cause) = content.and_then(|bytes| download(&name, &bytes).map_err(refused)) {
            self.notices.alert(format!("{name} cannot be made: {cause}."));
        }
    }
}

/// "two-dyes" for "Two dyes".
fn file_stem(title: &str) -> String {
    let title = title.chars().take(60).collect::<String>().to_lowercase();
    let words: Vec<_> =
        title.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
    if words.is_empty() { "scenario".to_owned() } else { words.join("-") }
}
