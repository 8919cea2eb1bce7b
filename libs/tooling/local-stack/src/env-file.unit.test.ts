import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readEnvFile, writeEnvFile } from './env-file';

let dir: string;
beforeEach(() => (dir = mkdtempSync(join(tmpdir(), 'trueup env '))));
afterEach(() => rmSync(dir, { recursive: true }));

test('reads back what was written, and keeps it from other users', () => {
  const env = { URL: 'postgres://u:p@127.0.0.1/db?a=b', EMPTY: '' };
  writeEnvFile(dir, env);
  expect(readEnvFile(dir)).toEqual(env);
  expect(statSync(join(dir, 'env')).mode & 0o777).toBe(0o600);
});

test('a folder with no stack has no variables', () => {
  expect(readEnvFile(join(dir, 'absent'))).toBeUndefined();
});

test('refuses a value that would turn into two lines', () => {
  expect(() => writeEnvFile(dir, { A: 'x\nB=y' })).toThrow('A holds a line break');
});
