import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { parse } from 'yaml';
import { bundleOptions, root } from './bundle-options.mjs';
import { fillLedger } from './upgrade-fixture/fill-ledger.mjs';
import { recordInterface } from './upgrade-fixture/record-interface.mjs';
import { recordState } from './upgrade-fixture/record-state.mjs';
import { Release } from './upgrade-fixture/release.mjs';
import { saveFiles } from './upgrade-fixture/save-files.mjs';

// Has a release make a small ledger, and saves it for the tests in apps/cli/e2e/upgrade.

const [given = '', format = ''] = process.argv.slice(2);
const checkout = resolve(process.env.INIT_CWD ?? '.', given);
if (!existsSync(join(checkout, 'dist/cli.js')) || !/^format-\d+$/.test(format)) {
  console.error(`Name a built checkout of the release, and its storage format:
  npm run fixture:upgrade -- FOLDER format-2
It needs a pg_dump as new as the local stack's Postgres, on the PATH or in PG_DUMP.`);
  process.exit(2);
}

/** The libraries are TypeScript, so Node needs them bundled. */
async function loadLibraries() {
  const outdir = join(root, 'node_modules/.cache/upgrade-fixture');
  const contents = "export * from '@trueup/kafka/testing'; export * from '@trueup/postgres';";
  await build({ ...bundleOptions([]), stdin: { contents, resolveDir: root }, outdir });
  return createRequire(import.meta.url)(join(outdir, 'stdin.js'));
}

const { openDatabase, TestKafka } = await loadLibraries();
const inputs = join(root, 'scripts/upgrade-fixture/inputs');
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'trueup-fixture-')));
const [dir, staged] = [join(scratch, 'shop'), join(scratch, 'fixture')];
for (const folder of [dir, staged]) cpSync(inputs, folder, { recursive: true });

const release = new Release(realpathSync(checkout), dir);
try {
  await release.startStack();
  const pipeline = {
    name: parse(readFileSync(join(dir, 'trueup.yaml'), 'utf8')).name,
    source: openDatabase(release.env.TRUEUP_SOURCE_URL),
    ledger: openDatabase(release.env.TRUEUP_DATABASE_URL),
    kafka: new TestKafka(release.env.TRUEUP_KAFKA_BROKERS),
  };
  await fillLedger(release, pipeline);
  const state = await recordState(release, pipeline);
  cpSync(join(dir, 'lake'), join(staged, 'lake'), { recursive: true });
  saveFiles(staged, { ...state, ...(await recordInterface(release, state)) }, release);

  const target = join(root, 'apps/cli/e2e/upgrade/fixtures', format);
  rmSync(target, { recursive: true, force: true });
  cpSync(staged, target, { recursive: true });
  console.log(`Wrote ${target}`);
} finally {
  await release.close();
  rmSync(scratch, { recursive: true, force: true });
}
