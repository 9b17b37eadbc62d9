// Joins modules into few files, in place, since Node takes longer to load them than to analyze a small capture.
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { defineConfig } from 'rolldown';

const LIBRARY = 'dist/analyzers/library.js';
const PARSE = 'dist/runtime/parse';

export default defineConfig([
  {
    input: LIBRARY,
    platform: 'node',
    // Users' generated parsers and the commands import these too, and must get the same classes.
    external: ['wirepac/parse/v1', resolve('dist/runtime/errors.js')],
    // One character past ASCII would make Node decode the whole file the slow way.
    output: { file: LIBRARY, comments: false, charset: 'ascii' },
  },
  {
    // The compiler imports these one by one, so each stays, as a door to the one copy.
    input: readdirSync('runtime/parse').map((name) => `${PARSE}/${name.replace(/\.ts$/, '.js')}`),
    output: {
      dir: PARSE,
      chunkFileNames: '[name].js',
      comments: false,
      codeSplitting: { groups: [{ name: 'bundle' }] },
    },
  },
]);
