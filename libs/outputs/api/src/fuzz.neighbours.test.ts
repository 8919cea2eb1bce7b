import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { generate } from '@trueup/demo';
import { billing, checkDays, TestPipeline, writeUnseen } from '@trueup/testing';

const TOKEN = 'operator-7d793037';
/** For a longer hunt: FUZZ_EXAMPLES=300 FUZZ_SEED=2 npm run test:neighbours -- fuzz */
const { FUZZ_EXAMPLES = '8', FUZZ_SEED = '1' } = process.env;
const CHECKS = ['not_a_server_error', 'content_type_conformance', 'response_schema_conformance'];

let pipeline, running;

beforeAll(async () => {
  pipeline = await TestPipeline.create(billing());
  pipeline.env.TRUEUP_API_TOKEN = TOKEN;
  await generate(pipeline.source, {
    ratePerSecond: 10,
    durationSeconds: 0,
    seed: 1,
    backfillDays: 2,
    signal: new AbortController().signal,
  });
  running = await pipeline.start(['projector', 'aggregator', 'api']);

  // So that there is a dead letter, a run with findings, and an alert.
  const lowest = (order) =>
    `(SELECT id FROM billing.payments WHERE status = 'succeeded' ORDER BY id ${order} LIMIT 1)`;
  await pipeline.source.query(
    `UPDATE billing.payments SET currency = 'ZZZ' WHERE id = ${lowest('ASC')}`,
  );
  await writeUnseen(
    pipeline,
    'billing.payments',
    `UPDATE billing.payments SET amount_minor = amount_minor + 500000 WHERE id = ${lowest('DESC')}`,
  );
  expect((await checkDays(pipeline.context(), 'all')).status).toBe('mismatch');
});
afterAll(() => pipeline.close());

test('schemathesis gets no 500, and no answer that the OpenAPI document does not describe', async () => {
  const url = /Console and API at ([^"]+)/.exec(running.stdout)[1];
  // No guess would hit a customer, and the routes would only ever say "not found".
  pipeline.write('schemathesis.toml', '[parameters]\n"query.id" = "1"\n');

  const { stdout, code = 0 } = await promisify(execFile)(
    'schemathesis',
    [
      ...['run', `${url}/openapi.json`, '--header', `Authorization: Bearer ${TOKEN}`],
      ...['--checks', CHECKS.join(), '--phases', 'examples,fuzzing', '--no-color'],
      ...['--max-examples', FUZZ_EXAMPLES, '--seed', FUZZ_SEED, '--request-timeout', '120'],
      ...['--suppress-health-check', 'all', '--generation-database', 'none'],
    ],
    { cwd: pipeline.dir },
  ).catch((error) => error);

  expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringMatching(/\d{3,} passed/) });
  expect(running.stdout).not.toContain('A request failed');
}, 3_600_000);
