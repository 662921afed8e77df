//! Takes the scenario and its result out of the page: as files, as a link, or as a drawn net.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;

use super::dialogs::Dialog;
use super::menu::Item;
use super::status::sentence;
use super::{Page, address};
use crate::formats::export::{Drawing, Exported, TextFile};
use crate::formats::figure::Scene;
use crate::formats::link;
use crate::ui::browser::{copy_to_clipboard, download};
use crate::ui::preparer::Preparer;
use crate::ui::stage::{OnScreen, ShownNet, png};
use crate::ui::state::{Compiled, Playback, View};
use crate::ui::worker::parts::Bulky;
use crate::ui::worker::prepare::Question;

/// Chromium opens no longer address.
const LONGEST_LINK: usize = 2_000_000;
/// Mail and chat programs begin to cut links at about this length.
const SAFE_LINK: usize = 8_000;

/// A net with more arcs is a grey blur in the largest PNG.
const MOST_ARCS_IN_PNG: usize = 20_000;

/// The page writes the files of a chart with this many bars in a few frames.
const QUICK_BARS: usize = 500;

/// The content of a file with what it lacks, or why there is none.
type Content = Result<(Vec<u8>, Vec<String>), String>;

/// The workers that make the files of a large scenario.
#[derive(Clone, Copy)]
pub struct Writers {
    texts: Preparer<Exported>,
    scenes: Preparer<Scene>,
}

impl Writers {
    pub fn new() -> Self {
        Self { texts: Preparer::new(), scenes: Preparer::new() }
    }
}

impl Page {
    /// Makes the items of the menu, for what is on the screen when it opens.
    pub fn exports(self) -> impl Fn() -> Vec<Item> {
        let on_screen = expect_context::<OnScreen>();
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
                items.extend(self.schedule_exports(&title, Some(chart.playback)));
            }
            items.extend(on_screen.net().into_iter().flat_map(|net| self.net_exports(net)));
            items
        }
    }

    /// Of a run that a view shows, or else of the best schedule.
    fn schedule_exports(
        self,
        title: &str,
        shown: Option<Signal<Option<Arc<Playback>>>>,
    ) -> [Item; 5] {
        let playback = move || match shown {
            Some(playback) => playback.try_get().flatten(),
            None => Some(self.solver.current()?.playback.clone()),
        };
        let stem = shown.map(|_| format!("-{}", file_stem(title))).unwrap_or_default();
        let item = |label: &str, suffix: &str, save: fn(Self, String, &Playback)| {
            let suffix = format!("{stem}{suffix}");
            let save = move || playback().iter().for_each(|it| save(self, suffix.clone(), it));
            Item::new(label, move || untrack(&save)).enabled(playback().is_some())
        };
        let json = match shown {
            Some(_) => item("Schedule as JSON", "-schedule.json", |page, suffix, it| {
                let file = TextFile::JsonOfRun(it.run.clone(), it.replay.clone());
                page.save_text(suffix, &it.compiled, it.chart.bars.len(), file);
            }),
            None => Item::new("Schedule as JSON", move || self.save_outcome())
                .enabled(self.document.current_compiled().is_some()),
        };
        [
            Item::heading(title),
            item("Schedule as CSV", "-schedule.csv", |page, suffix, it| {
                let file = TextFile::Csv(it.run.clone(), it.replay.clone());
                page.save_text(suffix, &it.compiled, it.chart.bars.len(), file);
            })
            .hint("for a spreadsheet"),
            json,
            item("Chart as SVG", "-chart.svg", |page, suffix, it| {
                let file = TextFile::Svg(Drawing::Chart(it.chart.clone()));
                page.save_text(suffix, &it.compiled, it.chart.bars.len(), file);
            }),
            item("Chart as PNG", "-chart.png", |page, suffix, it| {
                let drawing = Drawing::Chart(it.chart.clone());
                page.save_png(suffix, &it.compiled, it.chart.bars.len(), drawing);
            })
            .hint("for slides"),
        ]
    }

    /// It says something even where there is no schedule.
    fn save_outcome(self) {
        if let Some(compiled) = self.document.current_compiled() {
            let bars = self.solver.current().map_or(0, |it| it.chart.bars.len());
            let file = TextFile::Json(self.solver.outcome());
            self.save_text("-schedule.json".into(), &compiled, bars, file);
        }
    }

    /// Pictures are of the net as it is shown, and the other files of the scenario's own.
    fn net_exports(self, shown: ShownNet) -> [Item; 6] {
        let own = self.document.current_compiled();
        let drawn = shown.compiled.get().filter(|_| own.is_some());
        let drawing = Drawing::Net(shown.view.get(), (*shown.marking.get()).clone());
        let item = |label: &str,
                    suffix: &'static str,
                    of: &Option<Arc<Compiled>>,
                    file: TextFile| {
            let compiled = of.clone();
            let save = move || {
                compiled.iter().for_each(|it| self.save_text(suffix.into(), it, 0, file.clone()))
            };
            Item::new(label, save).enabled(of.is_some())
        };
        let svg = item("Net as SVG", "-net.svg", &drawn, TextFile::Svg(drawing.clone()));
        let tikz = item("Net as TikZ", "-net.tex", &drawn, TextFile::Tikz(drawing.clone()));
        let is_drawn = drawn.is_some();
        let save_png = move |it: &Arc<Compiled>| match it.net.arc_count() {
            ..=MOST_ARCS_IN_PNG => self.save_png("-net.png".into(), it, 0, drawing.clone()),
            _ => {
                let cause = "the net is too large to be read in a PNG; try SVG";
                self.save_as("-net.png", Err(cause.to_owned()));
            }
        };
        [
            Item::heading("Net"),
            svg,
            Item::new("Net as PNG", move || drawn.iter().for_each(&save_png))
                .enabled(is_drawn)
                .hint("for slides"),
            tikz.hint("for LaTeX"),
            item("Net as PNML", ".pnml", &own, TextFile::Pnml).hint("for other Petri net tools"),
            item("Net as DOT", ".dot", &own, TextFile::Dot).hint("for Graphviz"),
        ]
    }

    fn save_text(self, suffix: String, compiled: &Arc<Compiled>, bars: usize, file: TextFile) {
        self.write(compiled, bars, file, move |file| self.save_as(&suffix, file.and_then(text)));
    }

    fn write(
        self,
        compiled: &Arc<Compiled>,
        bars: usize,
        file: TextFile,
        on_written: impl FnOnce(Result<Exported, String>) + 'static,
    ) {
        if self.needs_worker(compiled, bars) {
            self.ask(self.writers.texts, compiled, &Question::Export(file), on_written);
        } else {
            on_written(Ok(file.write(&compiled.scenario, &compiled.net)));
        }
    }

    fn save_png(self, suffix: String, compiled: &Arc<Compiled>, bars: usize, drawing: Drawing) {
        let paint = move |scene: Result<Scene, String>| {
            spawn_local(async move { self.save_as(&suffix, async { png(&scene?).await }.await) });
        };
        if self.needs_worker(compiled, bars) {
            self.ask(self.writers.scenes, compiled, &Question::Draw(drawing), paint);
        } else {
            paint(Ok(drawing.scene(&compiled.scenario, &compiled.net)));
        }
    }

    /// A worker reads the text, which says nothing of what a view has changed in its own picture.
    fn needs_worker(self, compiled: &Arc<Compiled>, bars: usize) -> bool {
        (compiled.is_large() || bars > QUICK_BARS)
            && self.document.compiled.get_untracked().is_some_and(|it| Arc::ptr_eq(&it, compiled))
    }

    fn ask<T: Bulky>(
        self,
        writer: Preparer<T>,
        compiled: &Compiled,
        question: &Question,
        on_answer: impl FnOnce(Result<T, String>) + 'static,
    ) {
        if writer.is_busy() {
            return self
                .notices
                .tell("The last file is still being written. Try again once it is saved.");
        }
        self.notices.tell("The scenario is large, so this takes a moment.");
        writer.ask(&compiled.text, question, move |answer| {
            writer.stop();
            on_answer(answer.map_err(|error| error.to_string()));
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
        let Some(compiled) = self.document.current_compiled() else { return };
        let source = compiled.clone();
        self.write(&compiled, 0, TextFile::DrawnNet, move |drawn| match drawn {
            // The user has gone on to something else meanwhile.
            _ if *self.document.text.read_untracked() != source.text => {}
            Ok(drawn) => {
                self.open(drawn.text.into());
                self.warn(&drawn.warnings);
            }
            Err(cause) => self.notices.alert(sentence(&cause)),
        });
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
