/** A button for each label. @param {{actions: Record<string, () => unknown>}} props */
export const Answers = ({ actions }) =>
  Object.entries(actions).map(([label, act]) => (
    <button key={label} type="button" onClick={act}>
      {label}
    </button>
  ));
