// Starts a worker, after the script that wasm-bindgen writes. The first message is the compiled
// module, which all workers share, and each later one is a job.

/** @type {(options: { module_or_path: WebAssembly.Module }) => Promise<unknown>} */
// @ts-expect-error: the script before this one declares it.
const instantiate = wasm_bindgen;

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
    if (data instanceof WebAssembly.Module) await instantiate({ module_or_path: data });
    else (await started)(data);
  } catch (error) {
    // A rejected promise would not reach the page, but this does.
    reportError(error);
  }
};
