// The little of a browser's page that the state needs. A test imports this before anything of the app.
import "fake-indexeddb/auto";

const events = new EventTarget();
const location = { hash: "" };
/** The addresses that the back button goes through, oldest first. */
export const addresses = [""];

function showLastAddress() {
  location.hash = addresses.at(-1);
}

export function goBack() {
  addresses.pop();
  showLastAddress();
  events.dispatchEvent(new Event("hashchange"));
}

/** An element that has the focus. */
export class Field {
  constructor(type = "text") {
    this.type = type;
  }

  matches(selector) {
    return selector === `input[type=${this.type}]`;
  }
}

Object.assign(globalThis, {
  window: globalThis,
  addEventListener: events.addEventListener.bind(events),
  dispatchEvent: events.dispatchEvent.bind(events),
  location,
  history: {
    pushState(_, __, address) {
      addresses.push(address);
      showLastAddress();
    },
    replaceState(_, __, address) {
      addresses.splice(-1, 1, address);
      showLastAddress();
    },
  },
  document: Object.assign(new EventTarget(), { activeElement: null, documentElement: { setAttribute() {} } }),
  HTMLInputElement: class {},
  matchMedia: () => Object.assign(new EventTarget(), { matches: false }),
  // An open channel would keep Node running after the last test.
  BroadcastChannel: class extends BroadcastChannel {
    get onmessage() {
      return super.onmessage;
    }

    set onmessage(listener) {
      super.onmessage = listener;
      this.unref();
    }
  },
});
// Node has one from version 21 on.
globalThis.navigator ??= { userAgent: "" };
