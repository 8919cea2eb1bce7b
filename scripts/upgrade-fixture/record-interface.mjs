import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../bundle-options.mjs';
import { until } from './release.mjs';

/** The test runs these in any order, on the pipeline as it is once the backlog is in. */
const QUERIES = [
  'reconcile --all --repair --dry-run --by ann',
  'doctor',
  'status',
  'connector status',
  'connector apply --dry-run',
  'init --out draft.yaml',
  'preview',
  'rules',
  'alerts list',
  'audit --action erase',
  'dlq list',
  'dlq show 1',
  'explain bob --at 2026-02-28',
  'explain --source public.payments --key 4',
  'report revenue --month 2026-01',
  'period list',
  'period show 2026-01',
  'erase ann --dry-run',
  'enrich',
  'ingest events.ndjson',
  'generate --backfill-days 0 --duration 0',
];

/** And then these, in this order. None of them posts an entry. */
const ACTIONS = [
  'dlq replay 1 --by ann',
  'dlq discard 2 --note test --by ann',
  'alerts test',
  'period close 2025-12 --by ann',
  'rebuild --by ann',
];

/** The test runs these itself, where its story needs them. */
const STEPS = [
  'migrate',
  'restate --by ann',
  'verify',
  'archive',
  'connector apply',
  'wait',
  'import payouts.csv --as payouts',
  'rates import rates.csv --by ann',
  'alerts accept books_differ --note known --by ann',
  'connector delete --drop-slot',
];

/** A report's route gives what its command prints, and takes far less time. */
const ROUTES = [
  ...['revenue', 'refund-rate', 'latency', 'declines', 'segments', 'funnel'].map(
    (report) => `/reports/${report}?from=2026-01-01&to=2026-01-31`,
  ),
  '/reports/daily-recon?date=2026-01-20',
  '/reports/data-quality',
  '/reports/reconciliation?month=2026-01',
  ...['/customer', '/customer/history', '/customer/statement'].map((path) => `${path}?id=bob`),
  '/balances',
  '/periods',
  '/pipeline',
  '/alerts',
  '/dead-letters',
  '/dead-letters/1',
  '/reconciliation/days/2026-02-10',
  '/healthz',
  '/readyz',
];

function checksums(checkout, folder) {
  const paths = readdirSync(join(checkout, folder), { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(join(checkout, path)).isFile());
  const sha256 = (path) =>
    createHash('sha256')
      .update(readFileSync(join(checkout, path)))
      .digest('hex');
  return Object.fromEntries(paths.sort().map((path) => [path, sha256(path)]));
}

async function inTurn(names, read) {
  const answers = {};
  for (const name of names) answers[name] = JSON.parse(await read(name));
  return answers;
}

/** The files that hold what the release offers to other programs. This changes the pipeline. */
export async function recordInterface(release, state) {
  const outputsOf = (commands) => inTurn(commands, (one) => release.trueup(`${one} --json`));
  const hook = join(root, 'apps/cli/e2e/upgrade/describe-program.cjs');
  const described = await release.trueup('migrate', { NODE_OPTIONS: `--require "${hook}"` });

  const invoices = state['topics.json'][`${state['pipeline.json'].name}.public.invoices`];
  const events = invoices.map(({ value }) => `${value}\n`).join('');
  writeFileSync(join(release.dir, 'events.ndjson'), events);

  const services = await release.startServices();
  const metrics = await until(async () => {
    const text = await services.get('/metrics');
    const slowest = [
      'events_published_total',
      'entries_enriched_total',
      'lake_files_written_total',
    ];
    return slowest.every((name) => text.includes(`trueup_${name}{`)) && text;
  });
  return {
    'events.ndjson': events,
    'checksums.json': {
      ...checksums(release.checkout, 'migrations'),
      ...checksums(release.checkout, 'infra/schemas'),
    },
    'program.json': JSON.parse(described),
    'config-schema.json': JSON.parse(await release.trueup('init --schema')),
    'metrics.txt': metrics.replace(/^(# HELP .*)?\n/gm, ''),
    'openapi.json': JSON.parse(await services.get('/openapi.json')),
    'outputs.json': {
      routes: await inTurn(ROUTES, services.get),
      queries: await outputsOf(QUERIES),
      actions: await outputsOf(ACTIONS),
      steps: await outputsOf(STEPS),
    },
  };
}
