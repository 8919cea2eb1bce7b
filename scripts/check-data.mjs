import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

// Runs a public data set through the whole pipeline. The data is not part of this repository.

const [name, folder, ratesFile] = process.argv.splice(2);
if (!folder || !existsSync(folder)) {
  console.error(`Name the folder that holds the data: npm run check:${name} -- FOLDER`);
  process.exit(2);
}
const path = resolve(process.env.INIT_CWD ?? '.', folder);
if (name === 'pagila') process.env.PAGILA_FOLDER = path;
if (name === 'online-retail') {
  process.env.ONLINE_RETAIL_FOLDER = path;
  process.env.ECB_FILE = ratesFile
    ? resolve(process.env.INIT_CWD ?? '.', ratesFile)
    : resolve(path, '../ecb/eurofxref-hist.csv');
  if (!existsSync(process.env.ECB_FILE)) {
    console.error(`Name the ECB's rates too: npm run check:${name} -- FOLDER eurofxref-hist.csv`);
    process.exit(2);
  }
}
process.env.TEST_KIND = 'data';
process.argv.push(`${name}.data`);
await import('./test.mjs');
