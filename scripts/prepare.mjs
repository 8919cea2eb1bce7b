import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildApps } from './build-apps.mjs';
import { root } from './bundle-options.mjs';

// npm runs this before it packs, and when it installs from git. In a checkout it also does so for
// each `npx trueup`, which should neither wait for a build nor replace files that are in use.
const isBuiltForNpx = process.env.npm_command === 'exec' && existsSync(join(root, 'dist/cli.js'));
if (!isBuiltForNpx) await buildApps();
