import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const FOLDERS = [
  'analyzers',
  'bench',
  'cli',
  'cluster',
  'examples',
  'frameworks',
  'fuzz',
  'generated',
  'generator',
  'loader',
  'manual',
  'nats',
  'runtime',
  'test',
  'workers',
];
const COMPILER_ONLY = { regex: '^(ts-morph|peggy)$', message: '`wirepac run` must start without the compiler.' };

/** Forbids every project folder but those named. */
function mayImport(...allowed) {
  const others = FOLDERS.filter((folder) => !allowed.includes(folder));
  return { regex: `^(\\.\\./)+(${others.join('|')})/`, message: `This folder may import: ${allowed.join(', ')}.` };
}

function layer(folder, ...patterns) {
  return { files: [`${folder}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist/', 'test/package/stored/', 'generator/syntax/parser.*', 'frameworks/signatures/parser.*'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ['**/*.js', '**/*.mjs'], languageOptions: { globals: { console: 'readonly', process: 'readonly' } } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    // A generated function keeps its kind's signature, and reads every field, whether or not it has a use for them.
    files: ['generated/**'],
    rules: { '@typescript-eslint/no-unused-vars': 'off', 'prefer-const': 'off', 'require-yield': 'off' },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  layer('generator', mayImport('generator', 'runtime'), {
    regex: '/runtime/(?!parse/)',
    message: 'The compiler may import only runtime/parse.',
  }),
  layer('generated', { regex: '^(?!wirepac/parse/v1$|\\./)', message: 'Generated code imports only runtime/parse.' }),
  {
    ...layer('generated', { regex: '^(?!wirepac/(parse|invent)/v1$|fast-check$|\\./)' }),
    files: ['generated/*.arbitraries.ts'],
  },
  layer('runtime', mayImport('runtime'), COMPILER_ONLY),
  layer('runtime/parse', { regex: '^(?!\\./)', message: 'runtime/parse imports nothing: it runs in a browser.' }),
  layer('analyzers', mayImport('analyzers', 'generated', 'runtime'), COMPILER_ONLY),
  layer('fuzz', mayImport('fuzz', 'analyzers', 'generated', 'generator', 'runtime')),
  // These reach the runtime as a user's script does, through `wirepac`: the build gives that a copy of its own.
  layer('frameworks', mayImport('frameworks', 'generator'), COMPILER_ONLY, {
    regex: '/generator/(?!regex/|syntax/decode|diagnostics/wording)',
    message: 'Of the compiler, a framework may use the patterns, the decoding of text and the wording.',
  }),
  layer('loader', mayImport('loader', 'generator', 'runtime')),
  layer('nats', mayImport('nats', 'generator', 'runtime')),
  layer('workers', mayImport('workers', 'nats', 'frameworks', 'loader', 'runtime')),
  layer('cluster', mayImport('cluster', 'workers', 'nats', 'loader', 'generator', 'runtime')),
  layer('cli', mayImport(...FOLDERS.filter((folder) => !['bench', 'examples', 'manual', 'test'].includes(folder)))),
  layer('manual', mayImport('manual', 'cli', 'generator', 'runtime')),
  {
    files: ['runtime/parse/**/*.ts', 'generated/**/*.ts'],
    rules: { 'no-eval': 'error', 'no-new-func': 'error', 'no-restricted-globals': ['error', 'Buffer', 'process'] },
  },
);
