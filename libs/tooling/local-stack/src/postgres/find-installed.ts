import { spawnSync } from 'node:child_process';
import { delimiter, isAbsolute, join } from 'node:path';
import type { Account } from './postgres-account';

/** That of the npm package too, so that either can open the other's data. */
export const POSTGRES_MAJOR = 18;

const DEBIAN_FOLDER = `/usr/lib/postgresql/${POSTGRES_MAJOR}/bin`;

/** The folder of the machine's own `initdb` and `postgres`, if the account can run them. */
export function findInstalled(account: Account | undefined, path = ''): string | undefined {
  const isOfMajor = (program: string) => {
    const { status, stdout } = spawnSync(program, ['--version'], { ...account, encoding: 'utf8' });
    return status === 0 && stdout.includes(`(PostgreSQL) ${POSTGRES_MAJOR}.`);
  };
  return [...path.split(delimiter).filter(isAbsolute), DEBIAN_FOLDER].find((folder) =>
    ['postgres', 'initdb'].every((name) => isOfMajor(join(folder, name))),
  );
}
