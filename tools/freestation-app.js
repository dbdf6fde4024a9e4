#!/usr/bin/env node
import { fileURLToPath } from "node:url";
import { serve } from "./serve.js";

serve(fileURLToPath(new URL("../dist", import.meta.url)), process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exit(1);
});
