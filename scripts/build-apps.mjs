import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { bundleOptions, root } from './bundle-options.mjs';
import { install } from './install.mjs';

/** Builds the named apps, or all of them, installing the dependencies first if need be. */
export async function buildApps(apps = []) {
  install();
  const { build, stop } = await import('esbuild');
  await build(bundleOptions(apps.length > 0 ? apps : readdirSync(join(root, 'apps'))));
  await stop();
}
