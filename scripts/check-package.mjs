import { deepStrictEqual, ok, strictEqual } from 'node:assert';
import { execFileSync, spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root } from './bundle-options.mjs';

// Installs the tarball in an empty folder, as a user would, and runs its demo there. A git URL or
// another tarball may be named in its place: npm run check:package -- git+file://$PWD

const TIMEOUT_MS = 600_000;

const dir = mkdtempSync(join(tmpdir(), 'trueup-package-'));
const installed = join(dir, 'node_modules', 'trueup');
const trueup = join(dir, 'node_modules', '.bin', 'trueup');
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^TRUEUP_/.test(name))),
  // Clear of a running `npm start`, and below the ports that tests pick.
  TRUEUP_DEV_PORT_OFFSET: String(randomInt(500, 2_500)),
};
const run = (command, args, cwd = dir) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

function pack() {
  run('npm', ['pack', '--loglevel=error', '--pack-destination', dir], root);
  return join(dir, readdirSync(dir)[0]);
}

function install(source) {
  writeFileSync(join(dir, 'package.json'), '{}');
  const quietly = ['--loglevel=error', '--no-audit', '--no-fund'];
  run('npm', ['install', '--prefer-offline', ...quietly, source]);
}

/** The demo reads only some of the files, so the others are looked for by their names in the code. */
function checkFiles() {
  const code = readFileSync(join(installed, 'dist', 'cli.js'), 'utf8');
  const calls = [...code.matchAll(/packageFile\(("[^"]+"(?:, "[^"]+")*)/g)];
  const paths = calls.map(([, segments]) => join(...JSON.parse(`[${segments}]`)));
  ok(paths.includes('migrations'), 'The calls of packageFile were not recognised');
  const missing = paths.filter((path) => !existsSync(join(installed, path)));
  deepStrictEqual(missing, [], `The package lacks ${missing.join(', ')}. Add to its "files".`);
}

async function checkDemo() {
  const settings = join(dir, '.trueup', 'env');
  const dev = spawn(trueup, ['dev'], { cwd: dir, env, stdio: ['ignore', 'inherit', 'inherit'] });
  const exited = once(dev, 'exit');
  try {
    for (const untilMs = Date.now() + TIMEOUT_MS; !existsSync(settings); await sleep(200)) {
      ok(dev.exitCode === null && Date.now() < untilMs, 'trueup dev did not get ready');
    }
    const { status, totals } = JSON.parse(run(trueup, ['reconcile', '--all', '--json']));
    strictEqual(status, 'match');
    ok(totals.length > 0, 'The demo has no revenue');
  } finally {
    dev.kill('SIGINT');
    await exited;
  }
  strictEqual(dev.exitCode, 0);
}

try {
  install(process.argv[2] ?? pack());
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  strictEqual(run(trueup, ['--version']).trim(), version);
  checkFiles();
  await checkDemo();
  console.log('The package installs, and its demo runs and reconciles.');
} finally {
  rmSync(dir, { recursive: true, force: true });
}
