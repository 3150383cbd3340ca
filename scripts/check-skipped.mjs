// node scripts/check-skipped.mjs JEST-RESULTS [VARIABLE…]
// Fails if a test was skipped, unless it needs the server of one of these variables.
import { readFileSync } from 'node:fs';

const [results, ...missing] = process.argv.slice(2);
const skipped = JSON.parse(readFileSync(results, 'utf8'))
  .testResults.flatMap(({ assertionResults }) => assertionResults)
  .filter(({ status }) => status !== 'passed' && status !== 'failed')
  .filter(({ fullName }) => !missing.some((variable) => fullName.includes(`(needs ${variable})`)));

for (const { fullName } of skipped) console.error(`Skipped: ${fullName}`);
process.exitCode = skipped.length > 0 ? 1 : 0;
