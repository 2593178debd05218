import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { importDirections } from './test/tools/import-directions.mjs';

const source = ['engine/**', 'extension/**', 'webview/**'].map((folder) => `${folder}/*.{ts,tsx}`);

/** The compiler has one set of libraries for all folders, so the linter keeps each to its own platform. */
function forbidGlobals(names, message) {
  return ['error', ...names.map((name) => ({ name, message }))];
}
const onlyIn = (platform, other) => Object.keys(platform).filter((name) => !(name in other));

export default defineConfig(
  { ignores: ['dist', '.cache'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-warning-comments': ['error', { terms: ['todo', 'fixme'] }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['**/*.{mjs,cjs}'], languageOptions: { globals: globals.nodeBuiltin } },
  {
    files: source,
    plugins: { project: { rules: { 'import-directions': importDirections } } },
    rules: {
      'project/import-directions': 'error',
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['engine/**/*.ts', 'extension/**/*.ts'],
    rules: { 'no-restricted-globals': forbidGlobals(onlyIn(globals.browser, globals.node), 'There is no DOM here.') },
  },
  {
    files: ['webview/**/*.{ts,tsx}'],
    rules: { 'no-restricted-globals': forbidGlobals(onlyIn(globals.node, globals.browser), 'There is no Node here.') },
  },
);
