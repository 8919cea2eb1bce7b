import { parseArgs } from 'node:util';

const option = (value) => ({ type: 'string', default: value });
const { values } = parseArgs({
  options: { faults: option('54'), changes: option('1000000'), rate: option('2000') },
});
for (const [name, value] of Object.entries(values))
  process.env[`CHAOS_${name.toUpperCase()}`] = value;
process.argv.splice(2, Infinity, 'chaos.e2e');
await import('./test.mjs');
