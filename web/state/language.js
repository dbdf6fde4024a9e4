// Which language is spoken: the user's choice, or else the browser's.
/** @import {Catalogue} from "../language/say.js" */
import { computed, signal } from "@preact/signals";
import { useEffect, useState } from "preact/hooks";
import { catalogue, ENGLISH, say } from "../language/say.js";
import { device } from "./device.js";
import { warn } from "./notices.js";

/** Each language's name in its own words, by code. */
export const LANGUAGES = Object.fromEntries([ENGLISH, ...CATALOGUES].map(({ code, name }) => [code, name]));

const preferred = signal(navigator.languages);
addEventListener("languagechange", () => (preferred.value = navigator.languages));

const wanted = computed(() => {
  const codes = [device.value.language, ...preferred.value.map((tag) => tag.toLowerCase().split("-")[0] ?? "")];
  return codes.find((code) => Object.hasOwn(LANGUAGES, code)) ?? ENGLISH.code;
});

/** @type {Map<string, Promise<Catalogue>>} */
const fetched = new Map();

/** @param {string} code @returns {Promise<Catalogue>} */
async function catalogueOf(code) {
  const url = CATALOGUES.find((each) => each.code === code)?.url;
  if (!url) return ENGLISH;
  const coming = fetched.get(code) ?? fetch(url).then((response) => response.json());
  fetched.set(code, coming);
  return coming.catch(() => {
    fetched.delete(code);
    const language = LANGUAGES[code] ?? code;
    throw new Error(say("{language} could not be loaded. Connect to a network, and choose it again.", { language }));
  });
}

/** That language's catalogue once it is there. With no code, or if it cannot be had, the screens'. @param {string} code */
export function useCatalogue(code) {
  const [loaded, setLoaded] = useState(/** @type {{code: string, words?: Catalogue}} */ ({ code: "" }));
  useEffect(() => {
    let current = true;
    const coming = code ? catalogueOf(code).catch(warn) : Promise.resolve();
    coming.then((words) => current && setLoaded({ code, words: words ?? undefined }));
    return () => {
      current = false;
    };
  }, [code]);
  return loaded.code === code ? (loaded.words ?? catalogue.value) : undefined;
}

/** Resolves once the first screen can be drawn in its language. @returns {Promise<void>} */
export function followLanguage() {
  catalogue.subscribe(({ code }) => document.documentElement.setAttribute("lang", code));
  return new Promise((resolve) => {
    wanted.subscribe((code) => {
      /** @param {Catalogue} loaded */
      const speak = (loaded) => {
        if (code === wanted.peek()) catalogue.value = loaded;
      };
      catalogueOf(code).then(speak, warn).then(resolve);
    });
  });
}
