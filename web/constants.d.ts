// Values that the build writes into the bundles.
declare const VERSION: string;
declare const WORKER_URL: string;
declare const CATALOGUES: { code: string; name: string; url: string }[];
declare const PRECACHE: { url: string; revision: string | null; integrity: string }[];
declare const RUNTIME: {
  folder: string;
  lock: import("pyodide").Lockfile;
  library: string;
  wheels: string[];
  /** By the name that Python imports, the wheels that are installed at its first use. */
  late: Record<string, string[]>;
};
