import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { context } from 'esbuild';
import { bundleOptions, root } from './bundle-options.mjs';

// Runs one app, and runs it again whenever its sources change.

const [app, ...args] = process.argv.slice(2);
const stackSettings = join(root, '.trueup/env');
let child;

async function stopApp() {
  if (child?.exitCode === null && child.kill()) await once(child, 'exit');
}

async function restartApp({ errors }) {
  if (errors.length > 0) return;
  await stopApp();
  const settings = existsSync(stackSettings) ? [`--env-file=${stackSettings}`] : [];
  if (settings.length === 0) console.log('No local stack is running. Start one with: npm start');
  const command = [...settings, '--enable-source-maps', `dist/serve/${app}.js`, ...args];
  child = spawn(process.execPath, command, { cwd: root, stdio: 'inherit' });
}

const watcher = await context({
  ...bundleOptions([app]),
  // Apart from the bundle that a running `npm start` restarts its services from.
  outdir: 'dist/serve',
  plugins: [{ name: 'restart', setup: (build) => build.onEnd(restartApp) }],
});
await watcher.watch();

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => Promise.all([watcher.dispose(), stopApp()]).then(() => process.exit()));
}
