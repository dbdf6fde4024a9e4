import assert from "node:assert/strict";
import { test } from "node:test";
import { blockOf } from "../../../../web/widgets/table/pasting.js";

const ENTRIES = ["id", "e", "n", "h", "code"].map((key) => ({ key }));
const parted = (text, key = "id") => blockOf(text, ENTRIES, key)?.map((cells) => cells.join("|"));

test("tabs, semicolons, commas and blanks all part a line into cells", () => {
  for (const separator of ["\t", ";", "; ", ",", ", ", " ", "    "]) {
    const text = "K1_5462311.482_-20.5\r\nK2_100.25_200.75\r\n".replaceAll("_", separator);
    assert.deepEqual(parted(text), ["K1|5462311.482|-20.5", "K2|100.25|200.75"], `parted by "${separator}"`);
  }
});

test("a single line is parted too, and so are whole numbers and numbers without a name", () => {
  assert.deepEqual(parted("K1 100 200"), ["K1|100|200"]);
  assert.deepEqual(parted('"Pier 1";100;200;;fence post'), ["Pier 1|100|200||fence post"]);
  assert.deepEqual(parted("100.5 200.5\n101.5 201.5", "e"), ["100.5|200.5", "101.5|201.5"]);
});

test("a decimal comma parts nothing", () => {
  assert.deepEqual(parted("1.1 100,5 200,5"), ["1.1|100,5|200,5"]);
  assert.deepEqual(parted("K1;100,5;200,5"), ["K1|100,5|200,5"]);
  assert.deepEqual(parted("100,5\n200,5", "e"), ["100,5", "200,5"]);
});

test("blanks within a name, an angle or a long number part nothing", () => {
  assert.deepEqual(parted("Pier 1\nPier 2"), ["Pier 1", "Pier 2"]);
  assert.deepEqual(parted("21 06 38.5\n5 462 311.482", "e"), ["21 06 38.5", "5 462 311.482"]);
  assert.deepEqual(parted("Pier 1\t100.5\t200.5"), ["Pier 1|100.5|200.5"]);
});

test("one value is left to its field", () => {
  for (const [text, key] of [
    ["Pier 1\n", "id"],
    ["100,5", "e"],
    ["46 03 27", "e"],
    ["wall; top", "code"],
  ])
    assert.equal(parted(text, key), undefined, text);
});

test("a name that may hold a blank is refused, so that its number never becomes a coordinate", () => {
  assert.throws(() => parted("K1 100.5 200.5\nPier 1 100.5 200.5"), /into Import/);
  assert.throws(() => parted("Old church 100.5 200.5"), /into Import/);
});
