import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const restrict = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

const hosts = {
  group: ['vscode', 'vscode-*', '@modelcontextprotocol/*', 'commander', 'node:readline*'],
  message: 'The core knows no editor, terminal or protocol.',
};
const disk = {
  group: ['fs', 'node:fs', 'node:fs/*'],
  message: 'All access to the disk goes through FileService.',
};

export default defineConfig(
  { ignores: ['dist', '.vscode-test'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['src/**/*.ts', 'scripts/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    // One program for each is built faster than `projectService` opens the files one by one.
    languageOptions: {
      parserOptions: { project: ['tsconfig.json', 'src/hosts/webview/tsconfig.json'] },
    },
    // These rules read other files too. ESLint drops a cached result when a setting changes.
    settings: { typeInputs: process.env.CONTEXTSHARE_TYPE_INPUTS },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      eqeqeq: 'error',
    },
  },
  { files: ['src/**'], rules: restrict(disk) },
  {
    files: ['src/**'],
    ignores: ['src/hosts/**'],
    rules: { ...restrict(hosts, disk), 'no-console': 'error' },
  },
  { files: ['src/base/disk/{fileService,isWritable}.ts'], rules: restrict(hosts) },
);
