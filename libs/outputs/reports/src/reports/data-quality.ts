import { type Amount, exceedsPercent, percentOf, subtract } from '@trueup/money';
import { readHealth } from '@trueup/monitoring';
import { queryOne } from '@trueup/postgres';
import { type EventCounts, readEventCounts } from '@trueup/store';
import { counted } from '@trueup/text';
import { WINDOWS_FOLLOWER } from '@trueup/windows';
import { z } from 'zod';
import { DAYS, rangeOf } from '../parameters';
import { type Books, tableReport } from '../table-report';

interface Measure extends Record<string, unknown> {
  measure: string;
  /** Null where there is nothing to measure. */
  value: string | null;
  unit: 'percent' | 'seconds';
  bound: 'at least' | 'at most';
  target: string;
  is_met: boolean | null;
}

const HUNDRED = '100' as Amount;
const asAmount = (count: number) => String(count) as Amount;

export const dataQuality = tableReport({
  name: 'data-quality',
  title: 'Data quality',
  description: 'how complete and how recent the data is, against targets',
  parameters: z.strictObject(DAYS),
  tables: [
    {
      name: 'rows',
      title: 'Measures',
      lead: 'Rates are of the events that arrived on these days. Lag is as of now.',
      columns: [
        ['measure', 'text', 'Measure'],
        ['value', 'decimal', 'Value'],
        ['unit', 'text', 'Unit'],
        ['bound', 'text', 'Must be'],
        ['target', 'decimal', 'Target'],
        ['is_met', 'flag', 'Met'],
      ],
    },
    {
      name: 'sources',
      title: 'By source',
      lead: 'Each event was applied, was a duplicate, or was held.',
      columns: [
        ['source_table', 'text', 'Table'],
        ['applied', 'count', 'Applied'],
        ['duplicates', 'count', 'Duplicates'],
        ['held', 'count', 'Held'],
        ['schema_failures', 'count', 'Unreadable'],
        ['nulls', 'count', 'With nulls'],
      ],
    },
  ],

  async read(books, days) {
    const daily = await readEventCounts(books.tx, rangeOf(days));
    const sources = [...new Set(daily.map(({ source_table }) => source_table))]
      .sort()
      .map((name) => ({
        source_table: name,
        ...addUp(daily.filter(({ source_table }) => source_table === name)),
      }));
    const { applied, duplicates, held, schema_failures, nulls } = addUp(daily);
    const events = applied + duplicates + held;

    const { targets } = books.config.reports;
    const failures = rate('pass_rate', held, events, subtract(HUNDRED, targets.pass_rate));
    const rows: Measure[] = [
      {
        ...failures,
        value: failures.value && subtract(HUNDRED, failures.value as Amount),
        bound: 'at least',
        target: targets.pass_rate,
      },
      rate('duplicate_rate', duplicates, events, targets.duplicate_rate),
      rate('null_rate', nulls, events, targets.null_rate),
      rate('schema_failure_rate', schema_failures, events, targets.schema_failure_rate),
      ...(await readLags(books)),
    ];
    const missed = rows.filter(({ is_met }) => is_met === false);
    const allMet = events > 0 ? 'Every target is met' : 'No event arrived on these days';
    return {
      summary: missed.length > 0 ? `${counted(missed.length, 'target')} missed` : allMet,
      warnings: missed.map(
        ({ measure, bound, target, unit }) => `${measure} should be ${bound} ${target} ${unit}.`,
      ),
      event_count: events,
      rows,
      sources,
    };
  },
});

function addUp(counts: EventCounts[]): Omit<EventCounts, 'source_table'> {
  const total = (name: Exclude<keyof EventCounts, 'source_table'>) =>
    counts.reduce((sofar, one) => sofar + one[name], 0);
  return {
    applied: total('applied'),
    duplicates: total('duplicates'),
    held: total('held'),
    schema_failures: total('schema_failures'),
    nulls: total('nulls'),
  };
}

function rate(measure: string, count: number, events: number, target: Amount): Measure {
  const [part, whole] = [asAmount(count), asAmount(events)];
  const isMet = events > 0 ? !exceedsPercent(part, whole, target) : null;
  return {
    measure,
    value: percentOf(part, whole),
    unit: 'percent',
    bound: 'at most',
    target,
    is_met: isMet,
  };
}

/** How far history is behind the source, if there is a stream, and the windows behind history. */
async function readLags({ tx, config }: Books): Promise<Measure[]> {
  const target = config.reports.targets.lag / 1000;
  const lag = (measure: string, seconds: number | null): Measure => ({
    measure,
    value: seconds?.toFixed(1) ?? null,
    unit: 'seconds',
    bound: 'at most',
    target: String(target),
    is_met: seconds === null ? null : seconds <= target,
  });
  const { seconds } = await queryOne<{ seconds: number | null }>(
    tx,
    "SELECT date_part('epoch', now() - watermark) AS seconds FROM pipeline",
  );
  const { followers } = await readHealth(tx, config);
  return [
    lag('stream_lag', seconds),
    lag('window_lag', followers.find(({ name }) => name === WINDOWS_FOLLOWER)?.seconds ?? null),
  ];
}
