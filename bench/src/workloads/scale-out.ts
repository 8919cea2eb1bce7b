import type { TrueupProcess } from '@trueup/testing';
import { withTarget } from '../contenders/contender';
import { trueup } from '../contenders/trueup';
import { printTable, whole } from '../figures';
import { describeLaps, timeDrain } from '../race';
import { Stream } from '../stream';
import { streamEdits } from './stream-edits';
import type { Workload } from './workload';

async function metricOf(projector: TrueupProcess, name: string): Promise<number> {
  const { body } = await projector.get('/metrics');
  const series = body.split('\n').filter((line) => line.startsWith(name));
  return series.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

export const scaleOut: Workload = (options) =>
  Stream.with({ format: 'JSON without schemas', input: options }, async (stream) => {
    await streamEdits(stream);
    await stream.stopCapture();
    const events = await stream.countEvents();
    const rows: Record<string, string>[] = [];
    for (const count of [1, 2, 4]) {
      const contender = trueup([['aggregator'], ...Array<string[]>(count).fill(['projector'])]);
      const row: Record<string, string> = { Projectors: String(count) };
      const lap = await withTarget(contender, (target) =>
        timeDrain(contender, stream, target, async ({ processes }) => {
          const ofEach = (name: string) =>
            Promise.all(processes.slice(1).map((one) => metricOf(one, name)));
          const shares = await ofEach('trueup_events_total');
          const conflicts = (await ofEach('trueup_version_conflicts_total')).reduce(
            (a, b) => a + b,
          );
          const {
            rows: [written],
          } = await target.db.query<{ writes: string }>(
            'SELECT sum(version) AS writes FROM customer_balances',
          );
          row['Share of each, %'] = shares.map((share) => whole((100 * share) / events)).join(', ');
          row['Conflicts / balance writes'] =
            `${whole(conflicts)} / ${whole(Number(written?.writes))}`;
        }),
      );
      rows.push({ ...row, ...describeLaps([lap], events) });
    }
    printTable(`Several projectors, with edits and busy customers: ${whole(events)} events`, rows);
  });
