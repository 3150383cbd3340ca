import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import tseslint from 'typescript-eslint';
import { noImportCycle } from './scripts/eslint/no-import-cycle.mjs';

/** The layers and the folders in each, lowest first. Each imports only from those before it. */
const layers = {
  base: ['errors', 'support', 'settings', 'xml'],
  jvm: [],
  sql: [],
  mapping: ['types', 'expression', 'dynamic-sql', 'by-example', 'mapper', 'annotations', 'results'],
  drivers: [],
  runtime: ['cache', 'plugins', 'config', 'session'],
  addons: ['plus', 'java', 'nestjs', 'testing'],
  tools: [
    'terminal',
    'codegen',
    'project',
    'java-reader',
    'translator',
    'check',
    'generate',
    'migrate',
    'verify',
    'cli',
  ],
};

const folders = Object.entries(layers).flatMap(([layer, names]) =>
  names.length > 0 ? names.map((name) => `./lib/${layer}/${name}`) : `./lib/${layer}`,
);
const zones = folders.slice(0, -1).map((target, i) => ({
  target,
  from: folders.slice(i + 1),
  message: 'Imports run one way: see docs/architecture.md.',
}));

const loadedOnFirstUse = ['@opentelemetry/api', 'iconv-lite', 'ioredis', 'jexl', 'mysql2', 'pg', 'tinyglobby', 'yaml'];

const databaseName = 'Literal[value=/^(mysql|mariadb|postgres(ql)?|sqlite|oracle|sqlserver|duckdb)$/i]';
const asksForName = [
  `BinaryExpression[operator=/^[!=]==?$/] > ${databaseName}`,
  `SwitchCase > ${databaseName}`,
  `CallExpression[callee.property.name=/^(includes|startsWith|endsWith)$/] > ${databaseName}`,
  `MemberExpression[property.name='includes'] > ArrayExpression > ${databaseName}`,
].map((selector) => ({
  selector,
  message: "Ask the database's dialect what it can do, not for its name. See lib/sql/dialects/dialect.ts.",
}));

const nodeGlobals = Object.fromEntries(Object.getOwnPropertyNames(globalThis).map((name) => [name, 'readonly']));

export default [
  { ignores: ['dist/', 'coverage/', 'fixtures/'] },
  js.configs.recommended,
  {
    files: ['**/*.{js,mjs,cjs}'],
    languageOptions: { globals: { ...nodeGlobals, module: 'readonly', require: 'readonly', __dirname: 'readonly' } },
  },
  ...tseslint.configs.recommended.map((config) => ({ ...config, files: ['**/*.ts'] })),
  ...tseslint.configs.recommendedTypeCheckedOnly.map((config) => ({ ...config, files: ['lib/**/*.ts'] })),
  {
    files: ['lib/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { 'import-x': importX, batisjs: { rules: { 'no-import-cycle': noImportCycle } } },
    settings: {
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.js', '.json'] })],
    },
    rules: {
      'batisjs/no-import-cycle': 'error',
      'import-x/no-restricted-paths': ['error', { zones }],
      '@typescript-eslint/consistent-type-imports': ['error', { fixStyle: 'inline-type-imports' }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-require-imports': ['error', { allow: loadedOnFirstUse.map((name) => `^${name}$`) }],
      'no-eval': 'error',
    },
  },
  {
    files: ['lib/{drivers,runtime/cache,runtime/session}/**/*.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['setTimeout', 'setInterval', 'setImmediate', 'queueMicrotask'].map((name) => ({
          name,
          message: "A test's fake timers would stop it. See lib/base/support/clock.ts.",
        })),
      ],
    },
  },
  {
    files: ['lib/**/*.ts'],
    ignores: ['lib/drivers/**', 'lib/sql/dialects/**'],
    rules: { 'no-restricted-syntax': ['error', ...asksForName] },
  },
  { files: ['__tests__/**/*.ts'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
];
