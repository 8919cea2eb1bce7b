import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { packageFile } from '@trueup/process';

const bench = (args, env = {}) =>
  promisify(execFile)(process.execPath, [packageFile('scripts', 'bench.mjs'), ...args], {
    env: { ...process.env, ...env },
  });

// It fails by itself unless the books equal the source. No speed is asserted.
test('the benchmark runs our own side on a small input', async () => {
  const { stdout } = await bench(['edits', '--events', '2000', '--runs', '1', '--no-peers']);
  expect(stdout).toMatch(/Drain, with edits and deletes: 1,\d{3} events/);
  expect(stdout).toMatch(/^\| TrueUp +\| \d+\.\d /m);
});

test.each([
  ['json --runs 0', {}, 'from 1 to 100'],
  ['json --events many', {}, 'from 1000 to'],
  ['json --retail nowhere', {}, 'nowhere has no lines.csv.gz'],
  ['json --retail nowhere --events 5000', {}, 'cannot be used with'],
  ['json --no-peers', { TRUEUP_TEST_STACK: 'nowhere' }, 'No stack runs in nowhere'],
  ['reconcile', { PATH: '' }, 'pip install'],
])('%s is refused before any work', async (args, env, advice) => {
  await expect(bench(args.split(' '), env)).rejects.toThrow(advice);
});
