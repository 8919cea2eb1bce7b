import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

// Runs a public data set through the whole pipeline. The data is not part of this repository.

const [name, folder] = process.argv.splice(2);
if (!folder || !existsSync(folder)) {
  console.error(`Name the folder that holds the data: npm run check:${name} -- FOLDER`);
  process.exit(2);
}
process.env.DATA_FOLDER = resolve(process.env.INIT_CWD ?? '.', folder);
process.env.TEST_KIND = 'data';
process.argv.push(`${name}.data`);
await import('./test.mjs');
