import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildApps } from './build-apps.mjs';
import { bundleOptions, root } from './bundle-options.mjs';

await buildApps();
const { build, stop } = await import('esbuild');
// Not into dist, which is packaged.
await build({ ...bundleOptions([]), entryPoints: ['bench/src/main.ts'], outdir: 'bench/dist' });
await stop();
await import(pathToFileURL(join(root, 'bench/dist/main.js')));
