import { buildApps } from './build-apps.mjs';

await buildApps();
const { run } = await import('jest');
// One file at a time: they share a stack, and some of them stop its servers.
await run(['--runInBand', ...process.argv.slice(2)]);
