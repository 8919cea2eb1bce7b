import { closeSync, openSync, readSync } from 'node:fs';
import { describeError, errorCode, UserError } from '@trueup/errors';
import { decodeText } from '@trueup/file-formats';
import type { Config } from './config-schema';
import { parseConfig } from './parse-config';

const MAX_CONFIG_BYTES = 512 * 1024;

export function loadConfig(path: string): Config {
  const text = decodeText(readBounded(path));

  // A comment in some old code page does no harm. A misread value would.
  const line = text.split(/\r\n?|\n/).findIndex((one) => /^[^#]*\uFFFD/.test(one)) + 1;
  if (line > 0)
    throw new UserError(`${path}:${line}: neither UTF-8 nor Windows-1252. Save it as UTF-8.`);
  return parseConfig(text, path);
}

function readBounded(path: string): Buffer {
  const buffer = Buffer.alloc(MAX_CONFIG_BYTES + 1);
  let length = 0;
  try {
    const file = openSync(path, 'r');
    for (let read = 1; read > 0 && length < buffer.length; length += read) {
      read = readSync(file, buffer, length, buffer.length - length, null);
    }
    closeSync(file);
  } catch (error) {
    const cause = errorCode(error) === 'ENOENT' ? 'there is no such file' : describeError(error);
    throw new UserError(
      `Cannot read the configuration ${path}: ${cause}.`,
      'Write one (docs/setup/configuration.md shows how), or point TRUEUP_CONFIG at yours.',
    );
  }
  if (length > MAX_CONFIG_BYTES) {
    throw new UserError(`${path} is over ${MAX_CONFIG_BYTES} bytes.`, 'Is it the right file?');
  }
  return buffer.subarray(0, length);
}
