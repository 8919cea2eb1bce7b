import { randomUUID } from 'node:crypto';
import { copyFile, mkdir, open, readdir, readFile, rename, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { errorCode } from '@trueup/errors';
import type { Fence, FileStore } from './file-store';

/** Inside the lake, since a rename is atomic only within one file system. Readers skip the _. */
const STAGING = '_staging';

function undefinedIfAbsent(error: unknown): undefined {
  if (errorCode(error) !== 'ENOENT') throw error;
}

async function flush(path: string): Promise<void> {
  const handle = await open(path);
  await handle.sync().finally(() => handle.close());
}

export class FolderStore implements FileStore {
  constructor(private readonly root: string) {}

  read(path: string): Promise<string | undefined> {
    return readFile(join(this.root, path), 'utf8').catch(undefinedIfAbsent);
  }

  async holdsAnythingIn(folder: string): Promise<boolean> {
    const names = await readdir(join(this.root, folder)).catch(undefinedIfAbsent);
    return names !== undefined && names.length > 0;
  }

  /** A successor removes the staged file, so that a late rename finds nothing to move. */
  async put(path: string, localFile: string, fence: Fence): Promise<void> {
    const [staged, target] = [join(this.root, STAGING, randomUUID()), join(this.root, path)];
    await mkdir(dirname(staged), { recursive: true });
    await copyFile(localFile, staged);
    await flush(staged);
    await fence();
    await mkdir(dirname(target), { recursive: true });
    await rename(staged, target);
    await flush(dirname(target));
  }

  async remove(path: string): Promise<void> {
    await rm(join(this.root, path), { force: true });
    // A folder's name may be a merchant's. One that still holds something refuses, and stays.
    for (let folder = dirname(path); folder !== '.'; folder = dirname(folder)) {
      await rmdir(join(this.root, folder)).catch(() => undefined);
    }
  }

  takeOver(): Promise<void> {
    return rm(join(this.root, STAGING), { recursive: true, force: true });
  }

  close(): void {
    // It keeps nothing open.
  }
}
