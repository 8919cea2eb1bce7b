import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { packageFile } from '@trueup/runtime';

// It fails by itself unless the books equal the source. No speed is asserted.
test('the benchmark runs our own side on a small input', async () => {
  const args = ['edits', '--events', '2000', '--runs', '1', '--no-peers'];
  const { stdout } = await promisify(execFile)('node', [
    packageFile('scripts', 'bench.mjs'),
    ...args,
  ]);
  expect(stdout).toMatch(/Drain, with edits and deletes: 1,\d{3} events/);
  expect(stdout).toMatch(/^\| TrueUp +\| \d+\.\d /m);
});
