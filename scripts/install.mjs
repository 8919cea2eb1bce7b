import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './bundle-options.mjs';

const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Installs the dependencies, unless npm has done so since the lock file last changed. */
export function install() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    console.error(
      `TrueUp needs Node 20.19 or newer, and this is ${process.version}. Upgrade Node.`,
    );
    process.exit(2);
  }
  if (modified('node_modules/.package-lock.json') >= modified('package-lock.json')) return;

  console.log('Installing dependencies (once, about a minute)');
  const flags = ['--include=dev', '--ignore-scripts', '--loglevel=error'];
  const { status } = spawnSync('npm', ['ci', ...flags], { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
