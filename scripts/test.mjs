import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildApps } from './build-apps.mjs';
import { bundleOptions, root } from './bundle-options.mjs';

// `npm test -- [--with-neighbours] [--with-data FOLDER] [Jest's arguments]`

const args = process.argv.slice(2);
const take = (flag, count) => (args.includes(flag) ? args.splice(args.indexOf(flag), count) : []);

// The other kinds need more than Node and Java.
const kinds = (process.env.TEST_KIND ?? 'unit,int,e2e').split(',');
if (take('--with-neighbours', 1).length > 0) kinds.push('neighbours');
const [withData, folder = ''] = take('--with-data', 2);
if (withData) {
  kinds.push('data');
  const data = resolve(process.env.INIT_CWD ?? '.', folder);
  const paths = {
    ONLINE_RETAIL_FOLDER: join(data, 'online-retail'),
    PAGILA_FOLDER: join(data, 'pagila'),
    ECB_FILE: join(data, 'ecb', 'eurofxref-hist.csv'),
  };
  const missing = Object.values(paths).filter((path) => !existsSync(path));
  if (missing.length > 0) {
    console.error(`The tests on public data need ${missing.join(', ')}.`);
    process.exit(2);
  }
  Object.assign(process.env, paths);
}
process.env.TEST_KIND = kinds.join();

const cache = join(root, 'node_modules/.cache/trueup');
rmSync(cache, { recursive: true, force: true });
await buildApps();
const { build, stop } = await import('esbuild');
await build({
  ...bundleOptions([]),
  entryPoints: ['apps/cli/e2e/command-runner.ts'],
  outdir: cache,
});
await stop();

const { run } = await import('jest');
await run(args);
