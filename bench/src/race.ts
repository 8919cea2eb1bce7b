import { queryOne } from '@trueup/postgres';
import { isTrue, wrongBooks } from './books';
import {
  type Contender,
  type Running,
  type Target,
  whileRunning,
  withTarget,
} from './contenders/contender';
import { median, spread, whole } from './figures';
import { busySeconds, cpuSeconds, nowSeconds, peakMegabytes } from './machine';
import { pause } from './stack';
import type { Stream } from './stream';

const POLL_MS = 25;
const POLLS_PER_HEALTH_CHECK = 40;

export interface Measurement {
  /** From its first visible row until all is complete. */
  seconds: number;
  fromStartSeconds: number;
  ownCpuSeconds: number;
  /** Of the whole machine, so Kafka and Postgres too. */
  allCpuSeconds: number;
  peakMegabytes: number;
  walBytes: number;
  diskBytes: number;
}

/** Polls until these conditions all hold, and gives the time at which the last began to be read. */
export async function until(
  target: Pick<Target, 'db'>,
  running: Pick<Running, 'trouble'>,
  conditions: string[],
  timeoutSeconds = 900,
): Promise<number> {
  const deadline = nowSeconds() + timeoutSeconds;
  for (let polls = 1; nowSeconds() < deadline; polls++, await pause(POLL_MS)) {
    const trouble = polls % POLLS_PER_HEALTH_CHECK === 0 ? await running.trouble() : undefined;
    if (trouble) throw new Error(trouble);
    let askedAt: number | undefined;
    for (const condition of conditions) {
      askedAt = nowSeconds();
      if (await isTrue(target.db, condition)) continue;
      askedAt = undefined;
      break;
    }
    if (askedAt !== undefined) return askedAt;
  }
  throw new Error(`Still not so after ${timeoutSeconds} s: ${conditions.join(' AND ')}`);
}

const storedBytes = ({ db }: Target) =>
  queryOne<{ wal: number; disk: number }>(
    db,
    `SELECT (pg_current_wal_lsn() - '0/0')::float8 AS wal, pg_database_size(current_database())::float8 AS disk`,
  );

/** Times one drain of a full topic into an empty target, and checks the result against the source. */
export async function timeDrain<Run extends Running>(
  contender: Contender<Run>,
  stream: Stream,
  target: Target,
  whenDrained?: (running: Run) => Promise<void>,
): Promise<Measurement> {
  const completion = await contender.completion(stream);
  // So that no contender pays for writing out the pages of the one before it.
  await target.db.query('CHECKPOINT');
  const before = await storedBytes(target);
  const [startedAt, busyBefore] = [nowSeconds(), busySeconds()];
  return whileRunning(contender, stream, target, async (running) => {
    const cpuBefore = cpuSeconds(running.pids);
    const begunAt = await until(target, running, [contender.hasBegun]);
    const endedAt = await until(target, running, completion);
    const lap = {
      seconds: endedAt - begunAt,
      fromStartSeconds: endedAt - startedAt,
      ownCpuSeconds: cpuSeconds(running.pids) - cpuBefore,
      allCpuSeconds: busySeconds() - busyBefore,
      peakMegabytes: peakMegabytes(running.pids),
    };
    const after = await storedBytes(target);
    await requireRightBooks(contender, stream, target);
    await whenDrained?.(running);
    return { ...lap, walBytes: after.wal - before.wal, diskBytes: after.disk - before.disk };
  });
}

export async function requireRightBooks(
  { name, books }: Pick<Contender, 'name' | 'books'>,
  { source }: Stream,
  { db }: Target,
): Promise<void> {
  const wrong = await wrongBooks(source, db, books);
  if (wrong.length > 0) throw new Error(`${name} differs from the source in ${wrong.join(', ')}`);
}

/** Runs the contenders in turn, again and again, and gives each one's laps. */
export async function race(
  stream: Stream,
  contenders: Contender[],
  runs: number,
): Promise<Measurement[][]> {
  const laps = contenders.map((): Measurement[] => []);
  for (let run = 0; run < runs; run++) {
    for (const [place, contender] of contenders.entries()) {
      const lap = await withTarget(contender, (target) => timeDrain(contender, stream, target));
      console.error(`${contender.name}: ${lap.seconds.toFixed(1)} s`);
      laps[place]?.push(lap);
    }
  }
  return laps;
}

export const medianSeconds = (laps: Measurement[]): number =>
  median(laps.map(({ seconds }) => seconds));

export function describeLaps(laps: Measurement[], events: number): Record<string, string> {
  const all = (figure: keyof Measurement) => laps.map((lap) => lap[figure]);
  const perEvent = (figure: keyof Measurement, scale = 1) =>
    whole((median(all(figure)) * scale) / events);
  return {
    'First row to last, s': spread(all('seconds')),
    'Events/s': whole(events / medianSeconds(laps)),
    'From start, s': spread(all('fromStartSeconds')),
    'Peak MB': whole(Math.max(...all('peakMegabytes'))),
    'CPU µs/event, own': perEvent('ownCpuSeconds', 1e6),
    'CPU µs/event, all': perEvent('allCpuSeconds', 1e6),
    'WAL B/event': perEvent('walBytes'),
    'Disk B/event': perEvent('diskBytes'),
  };
}
