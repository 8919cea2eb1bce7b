import { sleep } from '@trueup/retry';
import { withTarget } from '../contenders/contender';
import { trueup } from '../contenders/trueup';
import { printTable, whole } from '../figures';
import { cpuSeconds, peakMegabytes } from '../machine';
import { timeDrain } from '../race';
import { Stream } from '../stream';
import type { Workload } from './workload';

const SERVICES = [
  'projector',
  'aggregator',
  'reconciler',
  'enricher',
  'publisher',
  'archiver',
  'api',
];
const [SETTLING_SECONDS, IDLE_SECONDS] = [20, 30];

export const idle: Workload = () =>
  Stream.with({ format: 'JSON without schemas' }, async (stream) => {
    stream.pipeline.env.TRUEUP_LAKE_URL = `${stream.pipeline.dir}/lake`;
    await stream.snapshot("VALUES (1, 'one', 'ann', 1, 'USD', now())");
    const contender = trueup(SERVICES.map((name) => [name]));
    await withTarget(contender, (target) =>
      timeDrain(contender, stream, target, async ({ pids }) => {
        await sleep(SETTLING_SECONDS * 1_000);
        const before = pids.map((pid) => cpuSeconds([pid]));
        await sleep(IDLE_SECONDS * 1_000);
        const rows = pids.map((pid, place) => ({
          '': SERVICES[place] ?? '',
          '% of a core': (
            (100 * (cpuSeconds([pid]) - (before[place] ?? 0))) /
            IDLE_SECONDS
          ).toFixed(1),
          'Peak MB': whole(peakMegabytes([pid])),
        }));
        printTable(`Idle services, over ${IDLE_SECONDS} s`, rows);
      }),
    );
  });
