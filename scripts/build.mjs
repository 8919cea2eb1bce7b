import { buildApps } from './build-apps.mjs';

await buildApps(process.argv.slice(2));
