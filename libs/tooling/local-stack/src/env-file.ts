import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readIfPresent, writePrivateFile } from './private-file';

/** Writes `dir/env` as NAME=value lines. Its presence tells other programs that all is ready. */
export function writeEnvFile(dir: string, env: Record<string, string>): void {
  const lines = Object.entries(env).map(([name, value]) => {
    if (/[\r\n]/.test(value)) throw new Error(`${name} holds a line break`);
    // Quoted only where a shell would misread it, as it would the & in a URL.
    const isPlain = /^[\w%+,./:=?@-]*$/.test(value) || value.includes("'");
    return isPlain ? `${name}=${value}\n` : `${name}='${value}'\n`;
  });
  writePrivateFile(join(dir, 'env'), lines.join(''));
}

export function readEnvFile(dir: string): Record<string, string> | undefined {
  const text = readIfPresent(join(dir, 'env'));
  if (text === undefined) return undefined;
  const lines = [...text.matchAll(/^(\w+)=('?)(.*)\2$/gm)];
  return Object.fromEntries(lines.map(([, name = '', , value = '']) => [name, value]));
}

export function removeEnvFile(dir: string): void {
  rmSync(join(dir, 'env'), { force: true });
}
