import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './bundle-options.mjs';

const packagesIn = (lockFile) =>
  existsSync(join(root, lockFile))
    ? JSON.parse(readFileSync(join(root, lockFile), 'utf8')).packages
    : {};

function isInstalled() {
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional }]) =>
      path === '' || optional || installed[path]?.version === version,
  );
}

/** Installs the dependencies, unless those of the lock file are there already. */
export function install() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    console.error(
      `TrueUp needs Node 20.19 or newer, and this is ${process.version}. Upgrade Node.`,
    );
    process.exit(2);
  }
  if (isInstalled()) return;

  console.error('Installing dependencies (once, about a minute)');
  const flags = ['--include=dev', '--ignore-scripts', '--loglevel=error'];
  // Under `npm install --global` or `npm pack --dry-run`, those settings are inherited.
  const here = ['--prefix', root, '--global=false', '--location=project', '--dry-run=false'];
  // All to standard error, since `npm pack` prints the tarball's name on the other.
  const { status } = spawnSync('npm', ['ci', ...flags, ...here], { cwd: root, stdio: [0, 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
