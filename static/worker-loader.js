// Starts a worker, after the script that wasm-bindgen writes and rest.js. The first message is the
// compiled module, which all workers share. A list holds the rest of it, and all else is a job.

/** @type {(options: { module_or_path: WebAssembly.Module }) => Promise<WebAssembly.Exports>} */
// @ts-expect-error: the script before this one declares it.
const instantiate = wasm_bindgen;

/** @type {Promise<WebAssembly.Exports>} */
let first;

/** @type {Promise<(request: unknown) => void>} */
const started = new Promise((resolve) => Object.assign(self, { onRequest: resolve }));

// A timer would do, but is held back for 4 ms, and for far longer in a hidden tab.
const channel = new MessageChannel();
Object.assign(self, {
  letMessagesIn: () =>
    new Promise((resolve) => {
      channel.port1.onmessage = () => resolve(undefined);
      channel.port2.postMessage(null);
    }),
});

self.onmessage = async ({ data }) => {
  try {
    if (data instanceof WebAssembly.Module) {
      first = instantiate({ module_or_path: data });
      await first;
    } else if (Array.isArray(data)) offerRest(data[0]);
    else {
      const handle = await started;
      // A job that begins in the rest stays there, and so calls no stubs.
      if (rest.module) requireRest(await first);
      handle(data);
    }
  } catch (error) {
    // A rejected promise would not reach the page, but this does.
    reportError(error);
  }
};
