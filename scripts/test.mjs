import { buildApps } from './build-apps.mjs';

await buildApps();
const { run } = await import('jest');
await run(process.argv.slice(2));
