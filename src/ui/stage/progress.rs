//! The plot of a search's progress, on a canvas.

use leptos::prelude::*;

use super::paint::paint;
use super::surface::Surface;
use crate::formats::figure::ProgressPlot;

pub fn progress_plot(plot: Memo<ProgressPlot>) -> AnyView {
    let surface = Surface::new();
    Effect::new(move || {
        let (plot, size) = (plot.get(), surface.size.get());
        surface.draw(move |_, context, theme| {
            plot.scene(size, theme).iter().for_each(|scene| paint(context, scene));
        });
    });
    view! {
        <div class="panel plot">
            <canvas node_ref=surface.canvas role="img" aria-label=move || plot.read().in_words() />
        </div>
    }
    .into_any()
}
