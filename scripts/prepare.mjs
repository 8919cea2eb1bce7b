import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildApps } from './build-apps.mjs';
import { root } from './bundle-options.mjs';

// Under --global, npm links its temporary clone over the folder that it is installing into.
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === 'true') {
  console.error(
    'npm cannot build a package from git under --global. Pack it first:\n' +
      '  npm pack GIT_URL && npm install --global ./trueup-*.tgz',
  );
  process.exit(2);
}

// npm runs this before it packs, and when it installs from git. In a checkout it also does so for
// each `npx trueup`, which should neither wait for a build nor replace files that are in use.
const isBuiltForNpx = process.env.npm_command === 'exec' && existsSync(join(root, 'dist/cli.js'));
if (!isBuiltForNpx) await buildApps();
