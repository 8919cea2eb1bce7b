import fc from 'fast-check';
import type { Row } from './model-source';

export const KEYS = ['1', '2', '3', '4'];

const key = fc.constantFrom(...KEYS);
const session = fc.nat(2);
const count = fc.integer({ min: 1, max: 8 });
const row: fc.Arbitrary<Row> = fc.record({
  amount: fc.nat(99).map((dollars) => (dollars > 90 ? 'NAN' : String(dollars))),
  customer: fc.constantFrom('ann', 'bob'),
  status: fc.constantFrom('open', 'open', 'open', 'draft'),
  at: fc.constantFrom('2026-01-31T23:30:00.000000Z', '2026-02-01T00:30:00.000000Z'),
});

const step = <const Kind extends string, Shape extends object>(
  kind: Kind,
  weight: number,
  shape: { [Name in keyof Shape]: fc.Arbitrary<Shape[Name]> },
) => ({ weight, arbitrary: fc.record<Shape>(shape).map((values) => ({ kind, ...values })) });

const anyStep = fc.oneof(
  step('put', 14, { session, key, row }),
  step('delete', 3, { session, key }),
  step('change key', 3, { session, key, to: key }),
  step('copy', 2, { session, row }),
  step('truncate', 2, { session }),
  step('write elsewhere', 1, { session }),
  step('commit', 14, { session }),
  step('rollback', 1, { session }),
  step('stream', 10, { count }),
  step('flush', 2, {}),
  step('restart', 2, {}),
  step('resend', 2, { partition: fc.nat(2), count }),
  step('snapshot', 3, { isExported: fc.boolean() }),
  step('blocking', 3, { isAtNextChange: fc.boolean() }),
  step('incremental', 8, {}),
  step('reread', 8, { keys: fc.subarray(KEYS, { minLength: 1 }) }),
  step('consume', 10, {
    takes: fc.array(fc.record({ partition: fc.nat(2), count }), { minLength: 1, maxLength: 3 }),
    crash: fc.constantFrom('never', 'never', 'before commit', 'after commit'),
  }),
);

export type Step = typeof anyStep extends fc.Arbitrary<infer Value> ? Value : never;

/** Each run leaves some of these out, since a snapshot or a reread can hide an earlier mistake. */
const TROUBLES = ['truncate', 'blocking', 'incremental', 'reread', 'lost slot'] as const;

export interface Scenario {
  partitions: number;
  firstXid: bigint;
  troubles: string[];
  /** Otherwise the first snapshot is a step, taken with transactions in flight. */
  startsEmpty: boolean;
  steps: Step[];
}

export const anyScenario: fc.Arbitrary<Scenario> = fc
  .record({
    partitions: fc.integer({ min: 1, max: 3 }),
    // The second wraps around 32 bits during the run.
    firstXid: fc.constantFrom(700n, 2n ** 32n - 4n),
    troubles: fc.subarray<string>([...TROUBLES]),
    startsEmpty: fc.boolean(),
    steps: fc.array(anyStep, { maxLength: 120, size: 'max' }),
  })
  .map((scenario) => ({
    ...scenario,
    steps: scenario.steps.filter(
      ({ kind }) => scenario.troubles.includes(kind) || !TROUBLES.some((one) => one === kind),
    ),
  }));

/** SIMULATION_SEED replays a failure, with SIMULATION_PATH at once. SIMULATION_RUNS runs longer. */
export function simulationParameters(usualRuns: number): fc.Parameters<[Scenario]> {
  const { SIMULATION_SEED: seed, SIMULATION_PATH: path, SIMULATION_RUNS: runs } = process.env;
  return {
    numRuns: Number(runs ?? usualRuns),
    ...(seed && { seed: Number(seed) }),
    ...(path && { path }),
  };
}
