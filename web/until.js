import { effect } from "@preact/signals";

/** Resolves once that test of some signals holds. @type {(test: () => boolean) => Promise<void>} */
export const until = (test) =>
  new Promise((resolve) => {
    const stop = effect(() => {
      if (!test()) return;
      resolve();
      queueMicrotask(() => stop());
    });
  });
