"""Puts a fixture's database into the browser, as an earlier version of the app left it."""

RESTORE = """async ({ version, stores }) => {
  const opening = indexedDB.open("freestation", version);
  opening.onupgradeneeded = () => {
    for (const [name, { keyPath, rows }] of Object.entries(stores)) {
      const store = opening.result.createObjectStore(name, { keyPath });
      for (const [key, value] of rows) store.put(value, keyPath ? undefined : key);
    }
  };
  await new Promise((resolve) => (opening.onsuccess = resolve));
  opening.result.close();
}"""
