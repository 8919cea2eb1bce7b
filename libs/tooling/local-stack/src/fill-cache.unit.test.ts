import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fillCache } from './fill-cache';

const { signal } = new AbortController();
let cache: string;
beforeEach(() => (cache = mkdtempSync(join(tmpdir(), 'trueup cache '))));
afterEach(() => rmSync(cache, { recursive: true }));

test('concurrent starts fill an entry once', async () => {
  const fill = jest.fn((draft: string) => writeFileSync(join(draft, 'jar'), ''));
  await Promise.all([1, 2].map(() => fillCache(join(cache, 'entry'), signal, fill)));
  expect(fill).toHaveBeenCalledTimes(1);
  expect(readdirSync(join(cache, 'entry'))).toEqual(['jar']);
});

test('a failed download leaves nothing that could pass for an entry', async () => {
  const failing = fillCache(join(cache, 'entry'), signal, (draft) => {
    writeFileSync(join(draft, 'half a jar'), '');
    throw new Error('offline');
  });
  await expect(failing).rejects.toThrow('offline');
  expect(readdirSync(cache, { recursive: true })).toEqual(['owners']);
});
