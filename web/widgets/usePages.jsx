import { useMemo, useState } from "preact/hooks";
import { PLAIN_TEXT } from "./fields.jsx";

const PAGE = 50;

/**
 * Shows a long table a page at a time, with a search by name, so that its length costs nothing.
 * @param {number} count
 * @param {(row: number) => string | undefined} nameOf
 */
export function usePages(count, nameOf) {
  const [wanted, setPage] = useState(0);
  const [search, setSearch] = useState("");
  // Editing a found row must not make it vanish, so the search runs only when it or the length changes.
  const found = useMemo(() => {
    const text = search.trim().toLowerCase();
    return text ? [...Array(count).keys()].filter((row) => nameOf(row)?.toLowerCase().includes(text)) : null;
  }, [search, count]);
  const total = found?.length ?? count;
  const last = Math.max(0, Math.ceil(total / PAGE) - 1);
  const page = Math.min(wanted, last);
  const start = page * PAGE;
  const rows = Array.from(
    { length: Math.min(PAGE, total - start) },
    (_, index) => found?.[start + index] ?? start + index,
  );
  /** @type {[string, string, number][]} */
  const steps = [
    ["First page", "«", 0],
    ["Previous page", "‹", page - 1],
    ["Next page", "›", page + 1],
    ["Last page", "»", last],
  ];
  const pager = (count > PAGE || found) && (
    <div class="bar pager">
      <input
        {...PLAIN_TEXT}
        aria-label="Find a name"
        placeholder="Find a name"
        value={search}
        onInput={(event) => setSearch(event.currentTarget.value)}
      />
      <span class="grow muted">
        {Math.min(start + 1, total).toLocaleString("en")}–{(start + rows.length).toLocaleString("en")} of{" "}
        {total.toLocaleString("en")}
      </span>
      <span class="bar">
        {steps.map(([label, sign, to]) => (
          <button
            key={label}
            type="button"
            class="icon"
            aria-label={label}
            disabled={to === page || to < 0 || to > last}
            onClick={() => setPage(to)}
          >
            {sign}
          </button>
        ))}
      </span>
    </div>
  );
  /** The row so many places on among those that are listed, if there is one. @type {(row: number, steps: number) => number | undefined} */
  const after = (row, steps) => (found ? found[found.indexOf(row) + steps] : row + steps < 0 ? undefined : row + steps);
  /** @param {number} row */
  const reveal = (row) => setPage(Math.floor((found ? found.indexOf(row) : row) / PAGE));
  return { rows, pager, after, reveal };
}
