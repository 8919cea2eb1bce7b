import { migrate } from '@trueup/store';
import { TrueupProcess } from '@trueup/testing';
import type { Stream } from '../stream';
import type { Contender, Running, Target } from './contender';

export interface RunningTrueup extends Running {
  processes: TrueupProcess[];
}

export const spawnOn = ({ pipeline }: Stream, target: Target, ...args: string[]): TrueupProcess =>
  new TrueupProcess(args, { ...pipeline.env, TRUEUP_DATABASE_URL: target.url }, pipeline.dir);

/** One process for each list of services. */
export const trueup = (
  services: string[][] = [['projector', 'aggregator']],
): Contender<RunningTrueup> => ({
  name: 'TrueUp',
  books: {
    balances:
      'SELECT customer_id || currency AS name, -current_balance AS total FROM customer_balances',
    hours: `SELECT window_start::timestamp || currency AS name, net AS total FROM revenue_windows WHERE window_size = '1h'`,
    rows: 'SELECT source_key AS name, -sum(amount) AS total FROM transaction_history GROUP BY 1',
  },
  hasBegun: 'EXISTS (SELECT FROM history_batches)',
  completion: async (stream) => [
    `(SELECT sum(next_offset) FROM kafka_offsets WHERE topic = '${stream.topic}') = ${await stream.countEvents()}
     AND (SELECT position FROM followers WHERE name = 'aggregator' AND feed = 'history') = (SELECT max(position) FROM history_batches)`,
  ],
  createTables: ({ db }) => migrate(db),
  start(stream, target) {
    const processes = services.map((names) => spawnOn(stream, target, 'run', ...names));
    return Promise.resolve({
      processes,
      pids: processes.flatMap(({ child }) => child.pid ?? []),
      trouble: () => Promise.resolve(processes.find(({ child }) => child.exitCode)?.stderr),
      stop: () => Promise.all(processes.map((one) => one.stop())),
    });
  },
});
