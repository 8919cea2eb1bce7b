import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildApps } from './build-apps.mjs';
import { root } from './bundle-options.mjs';

await buildApps();

// If npm is killed outright it can pass no signal on, and the stack would be left running.
const npm = process.ppid;
setInterval(() => process.ppid !== npm && process.kill(process.pid, 'SIGTERM'), 500).unref();

process.argv.splice(2, 0, 'dev');
await import(pathToFileURL(join(root, 'dist/cli.js')));
