// Scenarios for the tests.

/** A job shop with seeded routes and times. At 20 by 20, no test lasts until its proof. */
export function jobShop(products, units) {
  let seed = 1;
  const random = (below) => {
    seed = (seed * 48271) % 2147483647;
    return seed % below;
  };
  const names = Array.from({ length: units }, (_, unit) => `m${unit + 1}`);
  const product = (_, index) => {
    const left = [...names];
    const steps = names.map(
      () => `  { unit = "${left.splice(random(left.length), 1)}", time = ${1 + random(99)} },\n`,
    );
    return `\n[[product]]\nname = "j${index + 1}"\nsteps = [\n${steps.join("")}]\n`;
  };
  const tables = [
    ...names.map((name) => `\n[[unit]]\nname = "${name}"\n`),
    ...Array.from({ length: products }, product),
  ];
  return `format = 1\n${tables.join("")}`;
}

/** Blue goes first and takes 1 + 4, while red is mixed. Then red dries for 2, so the optimum is 7. */
export const dyes = `# Measured in May.
format = 1
name = "Dyes"
time_unit = "h"

[[unit]]
name = "mixer" # the old one

[[unit]]
name = "dryer"

[[product]]
name = "red"
steps = [
  { unit = "mixer", time = 3 }, # slowly
  { unit = "dryer", time = 2 },
]

[[product]]
name = "blue"
steps = [
  { unit = "mixer", time = 1 },
  { unit = "dryer", time = 4 },
]
`;
