import { isTimeZone } from '@trueup/calendar';
import { isFileFed, isSource } from '@trueup/mapping';
import { z } from 'zod';
import { mapTables } from './map-tables';
import {
  amount,
  currencyCode,
  durationMs,
  group,
  mapOf,
  parsed,
  percent,
  text,
  wholeNumber,
} from './setting-types';
import { apiSettings } from './settings/api';
import { connectorSettings } from './settings/connector';
import { lakeSettings } from './settings/lake';
import { matching } from './settings/matching';
import { publishSettings } from './settings/publish';
import { rateSettings } from './settings/rates';
import { reportSettings } from './settings/reports';
import { ruleSettings } from './settings/rules';
import { activitySchema, contextSchema, sourceSchema } from './source-schema';

const MAX_SOURCES = 500;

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
  context: mapOf(text, contextSchema, '"public.customers:" with its mapping below it').default({}),
  activity: mapOf(text, activitySchema, '"public.visits:" with its mapping below it').default({}),
  rules: ruleSettings,
  rates: rateSettings,
  kafka: group({
    partitions: wholeNumber(1, 1_000).optional(),
    replication: wholeNumber(1, 15).optional(),
    retention: durationMs(60, 3_650).prefault('7d'),
  }).prefault({}),
  connector: connectorSettings,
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
  publish: publishSettings,
  reports: reportSettings,
  lake: lakeSettings,
  api: apiSettings,
});

export const configSchema = fileSchema.transform((file, issues) => {
  const { sources, context, activity, ...settings } = file;
  const mappings = mapTables({ ...settings, sources, context, activity }, (path, message) =>
    issues.addIssue({ code: 'custom', message, path }),
  );
  const tables = mappings.filter((mapping) => !isFileFed(mapping));
  return {
    ...settings,
    /** All that the ledger keeps rows of. */
    mappings,
    /** Those of them that are streamed from the source database. */
    tables,
    /** Those tables that hold money, and so are reconciled. */
    sources: tables.filter(isSource),
  };
});

/** `trueup.yaml`, checked, with its defaults filled in and its durations in milliseconds. */
export type Config = z.output<typeof configSchema>;
