import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { dryRunConnector } from '@trueup/connector';
import { packageFile } from '@trueup/process';
import { eventually, items, TestPipeline } from '@trueup/testing';

let pipeline;
beforeAll(async () => {
  pipeline = await TestPipeline.create(items());
  await pipeline.source.query((await dryRunConnector(pipeline.context())).sql);
  await pipeline.source.query("SELECT pg_create_logical_replication_slot($1, 'pgoutput')", [
    pipeline.name,
  ]);
});
afterAll(() => pipeline.close());

/** util-linux's `script` gives the command a terminal. */
async function deleteAnswering(answer) {
  const child = spawn('script', ['-qec', '"$NODE" "$CLI" connector delete', '/dev/null'], {
    env: {
      ...process.env,
      ...pipeline.env,
      NODE: process.execPath,
      CLI: packageFile('dist', 'cli.js'),
    },
  });
  let screen = '';
  child.stdout.on('data', (text) => (screen += text));
  await eventually(() => expect(screen).toContain('Drop the slot too?'));
  child.stdin.write(`${answer}\r`);
  await once(child, 'close');
  return screen;
}

test.each([
  ['', 'is still there', 1],
  ['y', 'Dropped the replication slot', 0],
])('on a terminal, the answer "%s" gives: %s', async (answer, outcome, slots) => {
  expect(await deleteAnswering(answer)).toContain(outcome);
  const { rows } = await pipeline.source.query(
    'SELECT FROM pg_replication_slots WHERE database = current_database()',
  );
  expect(rows).toHaveLength(slots);
});
