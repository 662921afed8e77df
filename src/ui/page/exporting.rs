//! Takes the scenario and its result out of the page: as files, as a link, or as a drawn net.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;

use super::dialogs::Dialog;
use super::menu::Item;
use super::status::sentence;
use super::{Page, address};
use crate::formats::export::{self, Exported, NetFile};
use crate::formats::figure::{chart_scene, net_scene};
use crate::formats::{link, result};
use crate::scenario::Scenario;
use crate::ui::browser::{copy_to_clipboard, download};
use crate::ui::preparer::Preparer;
use crate::ui::stage::{OnScreen, ShownNet, png};
use crate::ui::state::{Course, Picture, View};
use crate::ui::worker::prepare::Question;

/// Chromium opens no longer address.
const LONGEST_LINK: usize = 2_000_000;
/// Mail and chat programs begin to cut links at about this length.
const SAFE_LINK: usize = 8_000;

/// A net with more arcs is a grey blur in the largest PNG.
const MOST_ARCS_IN_PNG: usize = 20_000;

/// The content of a file with what it lacks, or why there is none.
type Content = Result<(Vec<u8>, Vec<String>), String>;

impl Page {
    /// Makes the items of the menu, for what is on the screen when it opens.
    pub fn exports(self) -> impl Fn() -> Vec<Item> {
        let (on_screen, writer) = (expect_context::<OnScreen>(), Preparer::new());
        move || {
            let mut items = vec![Item::new("Save scenario", move || self.save()).hint("TOML")];
            let charts = on_screen.charts();
            if on_screen.view() == View::Net || charts.is_empty() {
                items.extend(self.schedule_exports("Schedule", None));
            }
            for chart in charts.into_iter().filter(|_| on_screen.view() != View::Net) {
                let title = match on_screen.view() {
                    View::Play => "Run by hand".to_owned(),
                    View::Control => "Controlled run".to_owned(),
                    _ => chart.label.get(),
                };
                items.extend(self.schedule_exports(&title, Some(chart.course)));
            }
            items.extend(on_screen.net().into_iter().flat_map(|net| self.net_exports(net, writer)));
            items
        }
    }

    /// Of a run that a view shows, or else of the best schedule.
    fn schedule_exports(
        self,
        title: &str,
        shown: Option<Signal<Option<Arc<Course>>>>,
    ) -> [Item; 5] {
        let course = move || match shown {
            Some(course) => course.try_get().flatten(),
            None => Some(self.solver.current()?.course.clone()),
        };
        let stem = shown.map(|_| format!("-{}", file_stem(title))).unwrap_or_default();
        let item = |label: &str, suffix: &str, write: fn(&Scenario, &Course) -> Content| {
            let suffix = format!("{stem}{suffix}");
            let save = move || {
                course().inspect(|it| self.save_as(&suffix, write(&it.picture.scenario, it)));
            };
            Item::new(label, move || untrack(&save)).enabled(course().is_some())
        };
        let json = match shown {
            Some(_) => item("Schedule as JSON", "-schedule.json", |scenario, it| {
                text(result::json_of_run(scenario, &it.picture.net, &it.run, &it.replay))
            }),
            None => Item::new("Schedule as JSON", move || self.save_outcome())
                .enabled(self.document.current_picture().is_some()),
        };
        [
            Item::heading(title),
            item("Schedule as CSV", "-schedule.csv", |scenario, it| {
                text(result::csv_of_run(scenario, &it.picture.net, &it.run, &it.replay))
            })
            .hint("for a spreadsheet"),
            json,
            item("Chart as SVG", "-chart.svg", |scenario, it| {
                text(chart_scene(scenario, &it.chart).as_svg(&scenario.name))
            }),
            item("Chart as PNG", "-chart.png", |scenario, it| {
                png(&chart_scene(scenario, &it.chart))
            })
            .hint("for slides"),
        ]
    }

    /// It says something even where there is no schedule.
    fn save_outcome(self) {
        if let Some(it) = self.document.current_picture() {
            let json = result::json(&it.scenario, &it.net, &self.solver.outcome());
            self.save_as("-schedule.json", text(json));
        }
    }

    /// Pictures are of the net as it is shown, and the other files of the scenario's own.
    fn net_exports(self, shown: ShownNet, writer: Preparer<Exported>) -> [Item; 6] {
        let own = self.document.current_picture();
        let drawn = shown.picture.get().filter(|_| own.is_some());
        let (view, marking) = (shown.view.get(), shown.marking.get());
        let item = |label: &str, suffix: &'static str, of: &Option<Arc<Picture>>, file: NetFile| {
            let picture = of.clone();
            let save = move || {
                picture.iter().for_each(|it| self.save_net(suffix, it, file.clone(), writer))
            };
            Item::new(label, save).enabled(of.is_some())
        };
        let svg =
            item("Net as SVG", "-net.svg", &drawn, NetFile::Svg(view.clone(), (*marking).clone()));
        let tikz = item(
            "Net as TikZ",
            "-net.tex",
            &drawn,
            NetFile::Tikz(view.clone(), (*marking).clone()),
        );
        let is_drawn = drawn.is_some();
        let as_png = move |it: &Arc<Picture>| match it.net.arc_count() {
            ..=MOST_ARCS_IN_PNG => png(&net_scene(&it.scenario, &it.net, &view, &marking)),
            _ => Err("the net is too large to be read in a PNG; try SVG".to_owned()),
        };
        [
            Item::heading("Net"),
            svg,
            Item::new("Net as PNG", move || {
                drawn.iter().for_each(|it| self.save_as("-net.png", as_png(it)))
            })
            .enabled(is_drawn)
            .hint("for slides"),
            tikz.hint("for LaTeX"),
            item("Net as PNML", ".pnml", &own, NetFile::Pnml).hint("for other Petri net tools"),
            item("Net as DOT", ".dot", &own, NetFile::Dot).hint("for Graphviz"),
        ]
    }

    fn save_net(
        self,
        suffix: &'static str,
        picture: &Arc<Picture>,
        file: NetFile,
        writer: Preparer<Exported>,
    ) {
        let is_own =
            self.document.picture.get_untracked().is_some_and(|it| Arc::ptr_eq(&it, picture));
        if !picture.is_large() || !is_own {
            return self.save_as(suffix, text(file.write(&picture.scenario, &picture.net)));
        }
        if writer.is_busy() {
            return self
                .notices
                .tell("The last file is still being written. Try again once it is saved.");
        }
        self.notices.tell("The net is large, so its file takes a moment.");
        writer.ask(&picture.text, &Question::Export(file), move |written| {
            writer.stop();
            self.save_as(suffix, written.map_err(|error| error.to_string()).and_then(text));
        });
    }

    pub fn save(self) {
        self.save_as(".toml", text(self.document.text.get_untracked()));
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

    fn save_as(self, suffix: &str, content: Content) {
        let name = file_stem(&untrack(|| self.document.title())) + suffix;
        let refused = |_| "the browser refused the download".to_owned();
        let save = |(bytes, warnings): (Vec<u8>, Vec<String>)| {
            download(&name, &bytes).map(|()| warnings).map_err(refused)
        };
        match content.and_then(save) {
            Ok(warnings) => self.warn(&warnings),
            Err(cause) => self.notices.alert(format!("{name} cannot be made: {cause}.")),
        }
    }
}

fn text(file: impl Into<Exported>) -> Content {
    let Exported { text, warnings } = file.into();
    Ok((text.into(), warnings))
}

/// "two-dyes" for "Two dyes".
fn file_stem(title: &str) -> String {
    let title = title.chars().take(60).collect::<String>().to_lowercase();
    let words: Vec<_> =
        title.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
    if words.is_empty() { "scenario".to_owned() } else { words.join("-") }
}
