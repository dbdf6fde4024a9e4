// Puts requests straight to a solver worker of the built site, in Comlink's messages.
async ([url, requests]) => {
  const worker = new Worker(url, { type: "module" });
  const call = (name, argument, transfer = []) =>
    new Promise((resolve) => {
      worker.onmessage = (event) => resolve(event.data.value);
      worker.postMessage({ id: name, type: "APPLY", path: [name], argumentList: [argument] }, transfer);
    });
  const { port1 } = new MessageChannel();
  await call("start", { type: "HANDLER", name: "proxy", value: port1 }, [port1]);
  const replies = [];
  for (const { method, job, values = {} } of requests) {
    const collections = ["lists", "stations", "transformations"];
    const outline = { ...job, ...Object.fromEntries(collections.map((key) => [key, job[key].map(({ id }) => id)])) };
    const request = { method, arguments: values, job: outline, records: collections.flatMap((key) => job[key]) };
    const started = performance.now();
    const reply = JSON.parse((await call("ask", { type: "RAW", value: JSON.stringify(request) })).text);
    replies.push({ ...reply, milliseconds: performance.now() - started });
  }
  worker.terminate();
  return replies;
};
