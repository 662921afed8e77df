// Plays by hand, and reads the analysis.

import { button, field } from "./harness.js";

export const moves = (page) => page.getByRole("group", { name: "Can fire now" });
export const findings = (page) => page.getByRole("region", { name: "Findings" });
export const says = (within, text) => within.getByText(text).first().waitFor();

/** Each step is the name of a transition to fire, or a time to wait until. */
export async function play(page, ...steps) {
  for (const step of steps) {
    if (typeof step === "number") {
      await field(page, "until").fill(String(step));
      await button(page, "Let time pass").click();
    } else {
      await button(moves(page), step).click();
    }
  }
}

/** The products of gu-intro in the order p3, p2, p1, which takes 19 h. */
export const bestOfIntro = [
  ["start p3 on u1", 3, "finish p3 on u1", "start p3 on u2", "start p2 on u1"],
  [7, "finish p2 on u1", "start p1 on u1", 10, "finish p1 on u1", "finish p3 on u2"],
  ["start p2 on u2", 15, "finish p2 on u2", "start p1 on u2", 19, "finish p1 on u2"],
].flat();
