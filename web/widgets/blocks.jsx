// Python's finished results, shown as they come.
/** @import {Block, Finding, Section, Table} from "../solver/replies.js" */
import { useMemo } from "preact/hooks";
import { tell, warn } from "../state/notices.js";
import { Fold } from "./fields.jsx";
import { usePages } from "./usePages.jsx";

/** @type {Record<string, string>} Colour is never the only signal. */
const SIGNS = {
  checked: "✓",
  fitted: "✓",
  done: "✓",
  unchecked: "?",
  doubtful: "?",
  suspect: "!",
  unsolved: "✕",
  error: "✕",
  warning: "!",
  note: "i",
};

/** @param {{kind: string}} props */
export const Sign = ({ kind }) => (
  <span class={`sign ${kind}`} aria-hidden="true">
    {SIGNS[kind] ?? "…"}
  </span>
);

/** @param {{severity?: string, children: import("preact").ComponentChildren}} props */
export const Message = ({ severity = "error", children }) => (
  <div class={`message ${severity}`}>
    <Sign kind={severity} />
    <div class="stack">
      <span class="unseen">{severity}: </span>
      {children}
    </div>
  </div>
);

/** @param {{findings?: Finding[]}} props */
export const Findings = ({ findings = [] }) => (
  <>
    {findings.map(({ severity, message }) => (
      <Message key={message} severity={severity}>
        <p>{message}</p>
      </Message>
    ))}
  </>
);

/** @param {{rows: string[][], large?: boolean}} props */
export const Facts = ({ rows, large }) => (
  <dl class={large ? "facts large" : "facts"}>
    {rows.map(([label, value]) => (
      <div key={label}>
        <dt>{label}</dt>
        <dd>{value}</dd>
      </div>
    ))}
  </dl>
);

/** @param {{table: Table}} props */
export function ResultTable({ table: { caption, columns } }) {
  const names = columns[0]?.cells ?? [];
  const { rows, pager } = usePages(names.length, (row) => names[row]);
  const letters = columns.reduce(
    (sum, { cells }) => sum + 2 + Math.max(4, ...rows.map((row) => cells[row]?.length ?? 0)),
    0,
  );
  // A table that would not fit becomes a card for each row, since nothing may scroll sideways.
  const size = letters > 80 ? "broad" : letters > 42 ? "middling" : "narrow";
  return (
    <div class={`results ${size}`}>
      {pager}
      <table>
        {caption && <caption>{caption}</caption>}
        <thead>
          <tr>
            {columns.map(({ header, numeric }) => (
              <th key={header} class={numeric ? "number" : undefined}>
                {header}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row}>
              {columns.map(({ header, numeric, cells }) => (
                <td key={header} class={numeric ? "number" : undefined} data-label={header}>
                  {cells[row]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** @param {{block: Block}} props */
function BlockView({ block }) {
  switch (block.type) {
    case "paragraph":
      return <p>{block.text}</p>;
    case "facts":
      return <Facts rows={block.rows} />;
    case "findings":
      return <Findings findings={block.findings} />;
    case "table":
      return <ResultTable table={block} />;
    case "verdict":
      return (
        <p class={`verdict ${block.status}`}>
          <Sign kind={block.status} />{" "}
          <span>
            <strong>{block.status}</strong> {block.text}
          </span>
        </p>
      );
    case "code": {
      const copy = async () => navigator.clipboard.writeText(block.text);
      return (
        <div class="bar">
          <p class="grow">
            <span class="muted">{block.label}</span>
            <code>{block.text}</code>
          </p>
          <button
            type="button"
            aria-label={`Copy: ${block.label}`}
            onClick={() =>
              copy().then(
                () => tell("Copied"),
                () => warn("Copying is not allowed here. Select the text instead."),
              )
            }
          >
            Copy
          </button>
        </div>
      );
    }
    default:
      return null;
  }
}

/** @param {{section?: Section}} props */
export function Blocks({ section }) {
  // Every keystroke renders the screen once before its answer comes, and a table of results has not changed by then.
  return (
    <>{useMemo(() => section?.blocks.map((block, index) => <BlockView key={index} block={block} />), [section])}</>
  );
}

/** @param {{sections?: Section[], except: string[], open?: string[]}} props */
export const SectionFolds = ({ sections = [], except, open = [] }) => (
  <>
    {sections
      .filter(({ key }) => !except.includes(key))
      .map((section) => (
        <Fold key={section.key} name={section.key} title={section.title} usually={open.includes(section.key)}>
          <Blocks section={section} />
        </Fold>
      ))}
  </>
);

/** @param {{sections?: Section[]}} props */
export function WorkingFold({ sections }) {
  const section = sections?.find(({ key }) => key === "working");
  return (
    <Fold name="working" title="Show the working">
      {section ? <Blocks section={section} /> : <p class="muted">The steps appear once there is a solution.</p>}
    </Fold>
  );
}
