import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { context } from 'esbuild';
import { bundleOptions, consoleOptions, root } from './bundle-options.mjs';

// Runs one app, and runs it again whenever its sources change. The console is rebuilt instead, and
// an API is run to serve it.

const [name, ...args] = process.argv.slice(2);
const app = name === 'console' ? 'api' : name;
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
const watchers = name === 'console' ? [await context(consoleOptions), watcher] : [watcher];
for (const one of watchers) await one.watch();

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () =>
    Promise.all([...watchers.map((one) => one.dispose()), stopApp()]).then(() => process.exit()),
  );
}
