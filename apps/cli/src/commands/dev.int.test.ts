import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { items, TestPipeline } from '@trueup/testing';
import { OwnSource } from '../dev/own-source';
import { requireSameSource } from '../dev/stack-source';

// All that `dev --source` does before it starts a server.

let pipeline;
let folders = 0;
const newFolder = () => join(pipeline.dir, `stack${++folders}`);
const check = (dir) => OwnSource.check(pipeline.context(), dir);

beforeAll(async () => (pipeline = await TestPipeline.create(items())));
afterAll(() => pipeline.close());

test('it says what it will create, and has created nothing yet', async () => {
  const dir = newFolder();
  const own = await check(dir);
  expect(own.plan).toMatch(new RegExp(`CREATE PUBLICATION.*"items".*slot ${pipeline.name}`, 's'));
  expect((await pipeline.source.query('SELECT FROM pg_publication')).rowCount).toBe(0);
  expect(existsSync(dir)).toBe(false);
  expect(await own.farewell()).toBeUndefined();
});

test("a folder is not shared with the demo's books, or with another source's", async () => {
  const [demo, taken] = [newFolder(), newFolder()];
  mkdirSync(join(demo, 'postgres'), { recursive: true });
  await expect(check(demo)).rejects.toThrow(/books of the demo.*--dir/s);

  (await check(taken)).claimFolder();
  await check(taken);
  expect(() => requireSameSource(taken, undefined)).toThrow(`the pipeline ${pipeline.name}`);

  const other = await TestPipeline.create(items());
  try {
    other.env.TRUEUP_CONFIG = pipeline.env.TRUEUP_CONFIG;
    await expect(OwnSource.check(other.context(), taken)).rejects.toThrow(/holds the books of/);
  } finally {
    await other.close();
  }
});

test('a wrong mapping is refused before the stack is started', async () => {
  const { config } = items();
  const sources = { 'public.itemz': config.sources['public.items'] };
  pipeline.configure({ sources });
  const { code, stderr } = await pipeline.attempt('dev', '--source');
  pipeline.configure(config);
  expect([code, stderr]).toEqual([2, expect.stringContaining('no table public.itemz')]);
  expect(existsSync(join(pipeline.dir, '.trueup'))).toBe(false);
});

test("someone else's slot is left alone, and the SQL given on stop removes our own", async () => {
  const dir = newFolder();
  const own = await check(dir);
  own.claimFolder();
  await pipeline.source.query("SELECT pg_create_logical_replication_slot($1, 'pgoutput')", [
    pipeline.name,
  ]);
  await expect(check(newFolder())).rejects.toThrow(/this stack did not make it/);

  const [dropSlot] = /SELECT pg_drop.*;/.exec(await own.farewell());
  await pipeline.source.query(dropSlot);
  expect(await own.farewell()).toBeUndefined();
});
