// Joins the library's modules into one file, in place, since Node takes longer to load them than to analyze a small capture.
import { defineConfig } from 'rolldown';

const LIBRARY = 'dist/analyzers/library.js';

export default defineConfig({
  input: LIBRARY,
  platform: 'node',
  // Users' generated parsers import this too, and must get the same classes.
  external: ['wirepac/parse/v1'],
  output: { file: LIBRARY, comments: false },
});
