import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { bundleOptions, consoleOptions, root } from './bundle-options.mjs';
import { install } from './install.mjs';

/** Builds the named apps, or all of them, installing the dependencies first if need be. */
export async function buildApps(apps = []) {
  install();
  const { build, stop } = await import('esbuild');
  const chosen = apps.length > 0 ? apps : readdirSync(join(root, 'apps'));
  const services = chosen.filter((app) => app !== 'console');
  await Promise.all([
    services.length > 0 && build(bundleOptions(services)),
    chosen.includes('console') && build(consoleOptions),
  ]);
  await stop();
}
