import { moveFollower, type Pace, runFollower, Schedule } from '@trueup/followers';
import type { Service } from '@trueup/host';
import { ifFree } from '@trueup/postgres';
import { Counter } from 'prom-client';
import { archiveDataset } from './archive-dataset';
import { archiveRaw } from './archive-raw';
import { datasetsOf, HISTORY_HEAD } from './datasets';
import { ARCHIVER, Lake } from './lake';

/** It takes one folder in each run, and pauses when it has been through all of them. */
const PACE: Pace = { pauseMs: 500, backlog: { size: 1, pauseMs: 0 }, yieldsToWriters: true };

const folderPace = (indicators: string[]): Pace => ({
  pauseMs: 0,
  // Some changes, such as of an attribute alone, move no indicator, so an idle ledger is read too.
  onChange: { of: indicators, quietMs: 1_000, busyEveryMs: 60_000, idleEveryMs: 300_000 },
  retry: { firstMs: 1_000, longestMs: 60_000 },
});

interface Job {
  folder: string;
  schedule: Schedule;
  write: (lake: Lake) => Promise<void>;
}

export const archiver: Service = {
  name: ARCHIVER,
  needs: ['TRUEUP_LAKE_URL'],
  isConfigured: ({ env }) => env.optional('TRUEUP_LAKE_URL') !== undefined,
  run(host) {
    const { context, readiness, metrics, signal } = host;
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
        .run(async () => ((await withLake(write)) ? 0 : 'skipped'))
        .then(
          () => readiness.ready(check),
          (error: unknown) => readiness.failing(check, error),
        );
    };

    const raw: Job = {
      folder: 'raw',
      schedule: new Schedule(ledger, folderPace([HISTORY_HEAD])),
      write: (lake) =>
        archiveRaw(
          lake,
          () => written.inc({ folder: 'raw' }),
          (position) => moveFollower(ledger, ARCHIVER, position),
        ),
    };
    const others = datasetsOf(config).map((dataset): Job => ({
      folder: dataset.folder,
      schedule: new Schedule(ledger, {
        ...folderPace(dataset.indicators),
        pauseMs: 2_000,
        pauseFactor: 10,
      }),
      write: (lake) =>
        archiveDataset(lake, dataset, async () => {
          written.inc({ folder: dataset.folder });
          // There may be thousands of files to go, and new entries do not wait for them.
          await runIfDue(raw, (write) => write(lake).then(() => true));
        }),
    }));

    let waiting: Job[] = [];
    return runFollower(host, { name: ARCHIVER, pace: PACE }, async () => {
      const [job, ...rest] = waiting.length > 0 ? waiting : others;
      await runIfDue(raw);
      if (job) await runIfDue(job);
      waiting = rest;
      return waiting.length;
    });
  },
};
