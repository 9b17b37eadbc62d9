import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: {
    // Generated code and the tests must share one copy of the support library: the source.
    alias: {
      'wirepac/parse/v1': fileURLToPath(new URL('runtime/parse/v1.ts', import.meta.url)),
      'wirepac/invent/v1': fileURLToPath(new URL('runtime/parse/invent-v1.ts', import.meta.url)),
    },
  },
  test: { include: ['test/**/*.test.ts'], testTimeout: 120_000, hookTimeout: 120_000 },
});
