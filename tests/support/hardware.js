// Stand-ins for Web Serial and the Screen Wake Lock API, which follow the steps of their specifications.
// A test plays the cable, the user at the browser's prompt and the battery, through `window.cable` and `window.device`.

const failure = (name) => new DOMException("", name);
const LINE_ERRORS = ["ParityError", "FramingError", "BreakError", "BufferOverrunError", "UnknownError"];

class StandInPort extends EventTarget {
  state = "closed";
  connected = true;
  #readable = null;
  #writable = null;
  #fatal = false;
  #line;

  getInfo() {
    return { usbVendorId: 1, usbProductId: 2 };
  }

  async open(options) {
    if (this.state !== "closed") throw failure("InvalidStateError");
    if (!this.connected || cable.inUse) throw failure("NetworkError");
    cable.options = options;
    this.state = "opened";
  }

  /** After an error that is not fatal there is a new stream. */
  get readable() {
    if (this.#readable || this.state !== "opened" || this.#fatal) return this.#readable;
    this.#readable = new ReadableStream({
      start: (controller) => {
        this.#line = controller;
      },
      pull: () => cable.faulty && this.fail("UnknownError"),
      cancel: () => {
        this.#readable = null;
      },
    });
    return this.#readable;
  }

  get writable() {
    if (this.#writable || this.state !== "opened") return this.#writable;
    this.#writable = new WritableStream({
      write: (bytes) => {
        if (!this.connected) throw failure("NetworkError");
        cable.heard += String.fromCharCode(...bytes);
      },
      abort: () => {
        this.#writable = null;
      },
    });
    return this.#writable;
  }

  /** A stream that is still locked makes this fail, and the port then stays open. */
  async close() {
    if (this.state !== "opened") throw failure("InvalidStateError");
    await Promise.all([this.#readable?.cancel(), this.#writable?.abort()]);
    [this.state, this.#fatal, this.#readable, this.#writable] = ["closed", false, null, null];
  }

  receive(text) {
    this.#line.enqueue(Uint8Array.from(text, (letter) => letter.charCodeAt(0)));
  }

  fail(name) {
    this.#fatal = !LINE_ERRORS.includes(name);
    this.#readable = null;
    this.#line?.error(failure(name));
  }

  /** The event bubbles to `navigator.serial`, with the port as its target. */
  announce(type) {
    this.dispatchEvent(new Event(type));
    serial.dispatchEvent(Object.defineProperty(new Event(type), "target", { value: this }));
  }
}

const serial = Object.assign(new EventTarget(), {
  getPorts: async () => (cable.granted && cable.port.connected ? [cable.port] : []),
  async requestPort() {
    if (cable.prompt === "blocked" || !navigator.userActivation.isActive) throw failure("SecurityError");
    if (cable.prompt === "dismissed" || !cable.port.connected) throw failure("NotFoundError");
    cable.granted = true;
    return cable.port;
  },
});

/** `prompt` is what becomes of the browser's list of ports: `chosen`, `dismissed` or `blocked`. */
const cable = {
  port: new StandInPort(),
  prompt: "chosen",
  granted: false,
  inUse: false,
  faulty: false,
  heard: "",
  send: (text) => cable.port.receive(text),
  fail: (name) => cable.port.fail(name),
  pull() {
    cable.port.connected = false;
    cable.port.fail("NetworkError");
    cable.port.announce("disconnect");
  },
  /** A device that is plugged in again is another port. */
  plug() {
    cable.port = new StandInPort();
    cable.port.announce("connect");
  },
};

class StandInSentinel extends EventTarget {
  released = false;

  async release() {
    if (this.released) return;
    this.released = true;
    device.locks.delete(this);
    this.dispatchEvent(new Event("release"));
  }
}

const device = {
  locks: new Set(),
  requests: 0,
  visibility: "visible",
  lowBattery: false,
  releaseAll: () => Promise.all([...device.locks].map((lock) => lock.release())),
  show(visibility) {
    device.visibility = visibility;
    if (visibility === "hidden") device.releaseAll();
    document.dispatchEvent(new Event("visibilitychange"));
  },
  drain() {
    device.lowBattery = true;
    device.releaseAll();
  },
};

const wakeLock = {
  async request() {
    device.requests++;
    await new Promise((resolve) => setTimeout(resolve));
    if (device.visibility === "hidden" || device.lowBattery) throw failure("NotAllowedError");
    const lock = new StandInSentinel();
    device.locks.add(lock);
    return lock;
  },
};

Object.assign(window, { cable, device });
Object.defineProperty(navigator, "serial", { value: serial });
Object.defineProperty(navigator, "wakeLock", { value: wakeLock });
Object.defineProperty(document, "visibilityState", { get: () => device.visibility });
