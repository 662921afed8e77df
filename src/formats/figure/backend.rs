//! Lets plotters draw into a scene.

use std::convert::Infallible;

use itertools::Itertools;
use plotters::style::RGBColor;
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};

use super::{Colour, Layer, Scene, Shape, Style, Text};
use crate::net::layout::point;

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

pub fn rgb(Colour([red, green, blue]): Colour) -> RGBColor {
    RGBColor(red, green, blue)
}

impl DrawingBackend for &mut Scene {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (self.size.x as u32, self.size.y as u32)
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.draw_line((x, y), (x + 1, y), &colour)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Drawn {
        let [from, to] = [from, to].map(|(x, y)| point(f64::from(x) + 0.5, f64::from(y) + 0.5));
        let stroke = Style::stroke(Colour(style.color().rgb.into()), style.stroke_width().into());
        self.add(Layer::Ground, stroke, Shape::Line(from, to));
        Ok(())
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        path.into_iter().tuple_windows().try_for_each(|(from, to)| self.draw_line(from, to, style))
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Drawn {
        let at = point(at.0.into(), at.1.into());
        let text = Text::new(text, at, style.size(), Colour(style.color().rgb.into()));
        let half = text.extent() * 0.5;
        let x = match style.anchor().h_pos {
            HPos::Left => half.x,
            HPos::Center => 0.0,
            HPos::Right => -half.x,
        };
        let y = match style.anchor().v_pos {
            VPos::Top => half.y,
            VPos::Center => 0.0,
            VPos::Bottom => -half.y,
        };
        self.texts.push(text.at(at + point(x, y)));
        Ok(())
    }
}
