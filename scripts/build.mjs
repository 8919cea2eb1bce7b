import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { bundleOptions, root } from './bundle-options.mjs';
import { install } from './install.mjs';

install();
const { build } = await import('esbuild');
const named = process.argv.slice(2);
await build(bundleOptions(named.length > 0 ? named : readdirSync(join(root, 'apps'))));
