// The browser knows every country's name in every language, so the app carries no table of them.

const LETTERS = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];

/** The English name for each name in that language. @type {(language: string) => Record<string, string>} */
export function countriesIn(language) {
  if (language === "en") return {};
  const [own, english] = [language, "en"].map(
    (code) => new Intl.DisplayNames([code], { type: "region", fallback: "none" }),
  );
  const codes = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));
  return Object.fromEntries(
    codes.map((code) => [own?.of(code), english?.of(code)]).filter((names) => names.every(Boolean)),
  );
}
