import { isTimeZone } from '@trueup/calendar';
import { parseTableName, type SourceMapping } from '@trueup/mapping';
import { z } from 'zod';
import { topicsOf } from './names';
import {
  amount,
  currencyCode,
  durationMs,
  group,
  mapOf,
  oneOf,
  parsed,
  percent,
  text,
  wholeNumber,
} from './setting-types';
import { sourceSchema } from './source-schema';

const MAX_SOURCES = 500;

const matching = (pattern: RegExp, expected: string) =>
  parsed((value) => (pattern.test(value) ? value : undefined), expected);

const fileSchema = group({
  name: matching(/^[A-Za-z][\w-]{0,47}$/, 'up to 48 letters, digits, _ and -, a letter first'),
  timezone: parsed(
    (name) => (isTimeZone(name) ? name : undefined),
    'UTC, or an Area/City name such as Europe/London',
  ).prefault('UTC'),
  reporting_currency: currencyCode.prefault('USD'),
  sources: mapOf(text, sourceSchema, '"public.payments:" with its mapping below it').refine(
    (sources) => Object.keys(sources).length >= 1 && Object.keys(sources).length <= MAX_SOURCES,
    `must map from 1 to ${MAX_SOURCES} tables. Write each as "public.payments:", with its mapping below it.`,
  ),
  kafka: group({
    partitions: wholeNumber(1, 1_000).optional(),
    replication: wholeNumber(1, 15).optional(),
    retention: durationMs(60, 3_650).prefault('7d'),
  }).prefault({}),
  connector: group({
    slot: matching(/^[a-z0-9_]{1,63}$/, "a replication slot's name").optional(),
    avro_converter: oneOf(['confluent', 'apicurio']).optional(),
    settings: mapOf(text, text, '{database.hostname: postgres}').default({}),
  }).prefault({}),
  windows: group({ settle_after: durationMs(0, 90).prefault('10m') }).prefault({}),
  dead_letters: group({ max_open: wholeNumber(1, 1_000_000).default(1_000) }).prefault({}),
  reconcile: group({
    every: durationMs(1, 7).prefault('5m'),
    days: wholeNumber(1, 366).default(2),
    nightly_at: matching(/^([01]\d|2[0-3]):[0-5]\d$/, 'a time such as "02:00"').default('02:00'),
    tolerance: percent.prefault('0.1%'),
    floor: mapOf(currencyCode, amount, '{USD: 5.00}').default({}),
    catch_up_timeout: durationMs(1, 1).prefault('90s'),
    statement_timeout: durationMs(1, 1).prefault('10m'),
    auto_repair_max_rows: wholeNumber(0, 100_000).default(0),
  }).prefault({}),
  alerts: group({
    stale_after: durationMs(2, 7).prefault('60s'),
    ledger_down_after: durationMs(1, 7).prefault('20s'),
    inconclusive_runs: wholeNumber(1, 1_000).default(3),
    runbook_url: matching(/^https?:\/\/\S{1,500}$/, 'an http or https URL').optional(),
  }).prefault({}),
});

export const configSchema = fileSchema.transform(({ sources, ...settings }, context) => {
  const claimed = new Map<string, string>();
  const mappings = Object.entries(sources).flatMap(([name, source]): SourceMapping[] => {
    const refuse = (message: string) => {
      context.addIssue({ code: 'custom', message, path: ['sources', name] });
      return [];
    };
    const table = parseTableName(name);
    if (!table) return refuse('is not a table. Write schema.table, such as public.payments.');

    const { topic, types, decimals, timestamps, occurred_at, ...meaning } = source;
    const mapping = {
      name,
      table,
      meaning: { ...meaning, occurredAt: occurred_at, timezone: settings.timezone },
      hints: { types, decimals, timestamps },
      topics: topic,
    };
    for (const own of topicsOf(settings.name, mapping)) {
      const other = claimed.get(own);
      if (other) return refuse(`shares the topic ${own} with ${other}. Map each table once.`);
      claimed.set(own, name);
    }
    return [mapping];
  });
  return { ...settings, sources: mappings };
});

/** `trueup.yaml`, checked, with its defaults filled in and its durations in milliseconds. */
export type Config = z.output<typeof configSchema>;
