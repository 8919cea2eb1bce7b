import { closeSync, openSync, readSync } from 'node:fs';
import { errorCode, UserError } from '@trueup/errors';
import { detectEncoding } from '@trueup/text';

const MAX_BYTES = 1024 * 1024;

/** The text of the file that `setting` names. No error shows the path, which may be the secret. */
export function readSecretFile(setting: string, path: string): string {
  let bytes: Buffer;
  try {
    bytes = readAtMost(path, MAX_BYTES + 1);
  } catch (error) {
    throw new UserError(
      `${setting} names a file that cannot be read (${errorCode(error) ?? 'no such file'}).`,
      'Correct the path, or let this user read the file.',
    );
  }
  if (bytes.length > MAX_BYTES) {
    throw new UserError(`${setting} names a file of over 1 MiB.`, 'Correct the path.');
  }
  return new TextDecoder(detectEncoding(bytes).encoding).decode(bytes);
}

/** A pipe has no size to ask for beforehand. */
function readAtMost(path: string, limit: number): Buffer {
  const buffer = Buffer.alloc(limit);
  const file = openSync(path, 'r');
  try {
    for (let length = 0; ;) {
      const read = readSync(file, buffer, length, limit - length, null);
      if (read === 0) return buffer.subarray(0, length);
      length += read;
    }
  } finally {
    closeSync(file);
  }
}
