import { moveFollower, Pace, Throttle } from '@trueup/followers';
import type { Service } from '@trueup/host';
import { ifFree } from '@trueup/postgres';
import { Counter } from 'prom-client';
import { archiveDataset } from './archive-dataset';
import { archiveRaw } from './archive-raw';
import { datasetsOf, HISTORY_HEAD } from './datasets';
import { ARCHIVER, Lake } from './lake';
import { RefreshSchedule } from './refresh-schedule';

const PAUSE_MS = 500;

interface Job {
  folder: string;
  schedule: RefreshSchedule;
  write: (lake: Lake) => Promise<void>;
}

export const archiver: Service = {
  name: ARCHIVER,
  needs: ['TRUEUP_LAKE_URL'],
  isConfigured: ({ env }) => env.optional('TRUEUP_LAKE_URL') !== undefined,
  run({ context, readiness, metrics, signal }) {
    const { ledger, config } = context;
    const written = new Counter({
      name: 'trueup_lake_files_written_total',
      help: 'Parquet files put in the lake, new or replaced',
      labelNames: ['folder'],
      registers: [metrics],
    });

    /** Writes to the lake, unless another archiver is at work. */
    const inTurn = async (write: Job['write']) =>
      (await ifFree(ledger, 'archive', () => Lake.claim(context, write, signal))) !== undefined;

    // A failure makes us unready and no more: the process may be the projector's too.
    const runIfDue = async ({ folder, schedule, write }: Job, withLake = inTurn) => {
      if (signal.aborted || !(await schedule.isDue())) return;
      const check = `${ARCHIVER} ${folder}/`;
      await schedule
        .run(() => withLake(write))
        .then(
          () => readiness.ready(check),
          (error: unknown) => readiness.failing(check, error),
        );
    };

    const raw: Job = {
      folder: 'raw',
      schedule: new RefreshSchedule(ledger, [HISTORY_HEAD]),
      write: (lake) =>
        archiveRaw(
          lake,
          () => written.inc({ folder: 'raw' }),
          (position) => moveFollower(ledger, ARCHIVER, position),
        ),
    };
    const others = datasetsOf(config).map((dataset): Job => ({
      folder: dataset.folder,
      schedule: new RefreshSchedule(
        ledger,
        dataset.signs,
        new Pace({ leastMs: 2_000, timesTheWork: 10 }),
      ),
      write: (lake) =>
        archiveDataset(lake, dataset, async () => {
          written.inc({ folder: dataset.folder });
          // There may be thousands of files to go, and new entries do not wait for them.
          await runIfDue(raw, (write) => write(lake).then(() => true));
        }),
    }));

    const throttle = new Throttle(ledger);
    return readiness.repeat(ARCHIVER, PAUSE_MS, async () => {
      for (const job of others) {
        if (await throttle.mustYield()) return;
        await runIfDue(raw);
        await runIfDue(job);
      }
    });
  },
};
