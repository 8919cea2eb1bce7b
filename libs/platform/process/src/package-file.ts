import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The path of a file that ships with TrueUp, from the sources and from the bundle alike. */
export function packageFile(...segments: string[]): string {
  let folder = __dirname;
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) {
    folder = dirname(folder);
  }
  return join(folder, ...segments);
}
