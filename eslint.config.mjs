import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import tseslint from 'typescript-eslint';
import { noImportCycle } from './scripts/eslint/no-import-cycle.mjs';

/** Lowest first: a layer imports only from those before it. */
const layers = [
  'errors',
  'support',
  'settings',
  'xml',
  'types',
  'jvm',
  'expression',
  'sql',
  'by-example',
  'mapper',
  'annotations',
  'results',
  'cache',
  'drivers',
  'plugins',
  'config',
  'session',
  'plus',
  'java-runtime',
  'nestjs',
  'testing',
  'terminal',
  'codegen',
  'project',
  'java',
  'translator',
  'analyser',
  'generator',
  'migrator',
  'cli',
];

const zones = layers.slice(0, -1).map((layer, i) => ({
  target: `./lib/${layer}`,
  from: layers.slice(i + 1).map((above) => `./lib/${above}`),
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
    files: ['lib/{cache,drivers,session}/**/*.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['setTimeout', 'setInterval', 'setImmediate', 'queueMicrotask'].map((name) => ({
          name,
          message: "A test's fake timers would stop it. See lib/support/clock.ts.",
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
