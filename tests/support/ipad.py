"""Chromium as an iPad's Home Screen app, with a share sheet that follows the Web Share specification's steps."""

# A tap counts for `tapLasts` milliseconds. The sheet stays open until the test calls `end`, with an error's name or
# with none. The browser refuses the types in `blocked`, and with `takesFiles` off it shares no files at all.
SHARE_SHEET = """
window.sheet = { tapLasts: 60000, blocked: [], takesFiles: true, end: null, shared: [], refusals: [] };
let activated = false;
let expiry;
addEventListener("click", (event) => {
  if (!event.isTrusted) return;
  activated = true;
  clearTimeout(expiry);
  expiry = setTimeout(() => (activated = false), sheet.tapLasts);
}, true);
const refusal = (name) => (sheet.refusals.push(name), new DOMException("", name));
navigator.canShare = ({ files }) => sheet.takesFiles && files?.length > 0;
navigator.share = async (data) => {
  if (sheet.end) throw refusal("InvalidStateError");
  if (!activated) throw refusal("NotAllowedError");
  activated = false;
  if (!navigator.canShare(data)) throw new TypeError();
  const [file] = data.files;
  if (sheet.blocked.includes(file.type)) throw refusal("NotAllowedError");
  const failure = await new Promise((resolve) => (sheet.end = resolve));
  sheet.end = null;
  if (failure) throw refusal(failure);
  sheet.shared.push({ name: file.name, text: await file.text() });
};"""
HOME_SCREEN = """
Object.defineProperty(navigator, "maxTouchPoints", { value: 5 });
const media = matchMedia;
window.matchMedia = (query) => (query.includes("standalone") ? { matches: true } : media(query));"""
IPAD = {
    "user_agent": "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) Safari/605.1.15",
    "script": HOME_SCREEN + SHARE_SHEET,
}
