import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, stop } from 'esbuild';
import { bundleOptions, root } from './bundle-options.mjs';

// Not into dist, which is packaged.
await build({ ...bundleOptions([]), entryPoints: ['bench/src/main.ts'], outdir: 'bench/dist' });
await stop();
await import(pathToFileURL(join(root, 'bench/dist/main.js')));
