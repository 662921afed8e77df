// Reads the stage's canvases as a viewer does: by the words that are painted on them.

/** For `visit`. It makes each canvas remember the texts of its latest frame, and where they are. */
export const prepare = (context) =>
  context.addInitScript(() => {
    const { setTransform, fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.setTransform = function (...matrix) {
      Object.assign(this.canvas, { painted: [] });
      setTransform.apply(this, matrix);
    };
    CanvasRenderingContext2D.prototype.fillText = function (text, x, y, ...rest) {
      this.canvas.painted?.push({ text, x, y });
      fillText.call(this, text, x, y, ...rest);
    };
  });

export const netCanvas = (page) => page.getByRole("img", { name: /^Net of/ });
export const chartCanvas = (page) => page.getByRole("img", { name: /^Gantt chart/ });

/** Resolves once all that has happened so far is painted. */
export const painted = (page) =>
  page.evaluate(async () => {
    for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
  });

/** The texts on a canvas, with their positions in the page. */
export async function words(canvas) {
  await painted(canvas.page());
  const box = await canvas.boundingBox();
  const texts = await canvas.evaluate((element) => element.painted);
  return texts.map(({ text, x, y }) => ({ text, x: box.x + x, y: box.y + y }));
}

export async function find(canvas, wanted) {
  const all = await words(canvas);
  const found = all.find(({ text }) => text === wanted);
  if (!found) throw new Error(`"${wanted}" is not among ${all.map(({ text }) => text)}`);
  return found;
}

export async function pixels(canvas) {
  await painted(canvas.page());
  return canvas.evaluate((element) => element.toDataURL());
}

export async function drag(page, from, to) {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 4 });
  await page.mouse.up();
}
