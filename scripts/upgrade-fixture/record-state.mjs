import { execFileSync } from 'node:child_process';

/** Those that the docs let users read. */
const PUBLIC_TABLES = [
  'audit_log',
  'customer_balances',
  'dead_letters',
  'enriched_entries',
  'event_counts',
  'exchange_rates',
  'periods',
  'reconciliation_runs',
  'revenue_windows',
  'rule_warnings',
  'transaction_history',
  'valued_entries',
];
const STREAMED_TABLES = ['customers', 'invoices', 'merchants', 'payments', 'visits'];

/** As plain statements, which need no psql to load, and without the server's own column options. */
function dump(url) {
  const options = ['--inserts', '--no-owner', '--no-privileges', url];
  return execFileSync(process.env.PG_DUMP ?? 'pg_dump', options, { encoding: 'utf8' })
    .replace(/^(--( .*)?|\\(un)?restrict .*)\n/gm, '')
    .replace(/^ALTER TABLE .* SET \(pg_attver=\d+\);\n/gm, '')
    .replace(/\n{3,}/g, '\n\n')
    .trimStart();
}

async function readTable(ledger, table) {
  const { rows } = await ledger.query(
    `SELECT (SELECT json_object_agg(key, value) FROM json_each_text(to_json(one))) AS texts FROM ${table} one`,
  );
  return rows.map(({ texts }) => texts);
}

async function readTopic(kafka, topic) {
  return (await kafka.readAll(topic)).map(({ partition, timestamp, key, value }) => ({
    partition,
    timestamp,
    key: key?.toString() ?? null,
    value: value?.toString() ?? null,
  }));
}

const mapAll = async (names, read) =>
  Object.fromEntries(await Promise.all(names.map(async (name) => [name, await read(name)])));

/** The files that hold the stopped pipeline: both databases, the topics and the connector. */
export async function recordState(release, { name, source, ledger, kafka }) {
  const { env } = release;
  const topics = [
    ...STREAMED_TABLES.map((table) => `${name}.public.${table}`),
    `${name}.trueup_cdc.${name}_heartbeat`,
  ];
  const connector = await fetch(`${env.TRUEUP_CONNECT_URL}/connectors/${name}/config`);
  const { rows } = await source.query(
    `SELECT system_identifier::text AS system, pg_current_wal_lsn() AS lsn, pg_current_xact_id()::text AS xid
     FROM pg_control_system()`,
  );
  const published = async (topic) =>
    (await readTopic(kafka, `${name}.${topic}`)).map(({ value }) => JSON.parse(value));
  return {
    'pipeline.json': {
      name,
      privacyKey: env.TRUEUP_PRIVACY_KEY,
      server: rows[0],
      connector: Object.fromEntries(
        Object.entries(await connector.json()).filter(([key]) => !key.startsWith('database.')),
      ),
    },
    'source.sql': dump(env.TRUEUP_SOURCE_URL),
    'ledger.sql': dump(env.TRUEUP_DATABASE_URL),
    'topics.json': await mapAll(topics, (topic) => readTopic(kafka, topic)),
    'tables.json': await mapAll(PUBLIC_TABLES, (table) => readTable(ledger, table)),
    'events.json': await mapAll(['enriched', 'failed'], published),
    'status.json': JSON.parse(await release.trueup('status --json')),
  };
}
