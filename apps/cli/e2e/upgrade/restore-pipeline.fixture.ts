import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { TestKafka } from '@trueup/kafka/testing';
import { type Database, openDatabase, queryOne } from '@trueup/postgres';
import { createDatabase, stackSetting, TestPipeline } from '@trueup/testing';
import { parse } from 'yaml';
import { type Message, Release } from './release.fixture';
import { restoreConnector } from './restore-connector.fixture';

const FILES = ['trueup.yaml', 'payouts.csv', 'rates.csv', 'events.ndjson', 'lake/_trueup.json'];

export interface RestoredPipeline {
  pipeline: TestPipeline;
  /** Not `pipeline.ledger`, which today's code made. */
  ledger: Database;
  kafka: TestKafka;
  /** The release's files, under this pipeline's name. */
  release: Release;
  close: () => Promise<void>;
}

/**
 * Puts a release's pipeline on the test stack as it was left: stopped, and not yet migrated. Only its
 * name and its source's system id change, so that any number of runs can share one stack.
 */
export async function restorePipeline(original: Release): Promise<RestoredPipeline> {
  const { name, privacyKey, server } = original.json('pipeline.json');
  const config = parse(original.text('trueup.yaml')) as { kafka: { partitions: number } };
  const [pipeline, ledger] = await Promise.all([TestPipeline.create({ config }), createDatabase()]);
  const { system } = await queryOne<{ system: string }>(
    pipeline.source,
    'SELECT system_identifier::text AS system FROM pg_control_system()',
  );
  const release = new Release(original.format, { [name]: pipeline.name, [server.system]: system });
  const kafka = new TestKafka(stackSetting('TRUEUP_KAFKA_BROKERS'));

  Object.assign(pipeline.env, {
    TRUEUP_DATABASE_URL: ledger.url,
    TRUEUP_PRIVACY_KEY: privacyKey,
    TRUEUP_LAKE_URL: join(pipeline.dir, 'lake'),
  });
  cpSync(release.path('lake'), join(pipeline.dir, 'lake'), { recursive: true });
  for (const file of FILES) pipeline.write(file, release.text(file));

  const restoreSource = async () => {
    await load(pipeline.env.TRUEUP_SOURCE_URL ?? '', release.text('source.sql'));
    await advancePast(pipeline.source, server);
    await restoreConnector(pipeline, release.json('pipeline.json').connector);
  };
  const restoreTopic = async ([topic, messages]: [string, Message[]]) => {
    const partitions = topic.endsWith('_heartbeat') ? 1 : config.kafka.partitions;
    // The messages keep their times, by which the ledger knows them, and only get older.
    await kafka.createTopic(topic, partitions, { 'retention.ms': '-1' });
    await produce(kafka, topic, messages);
  };
  await Promise.all([
    load(ledger.url, release.text('ledger.sql')),
    restoreSource(),
    ...Object.entries(release.json('topics.json')).map(restoreTopic),
  ]);

  const close = async () => {
    await pipeline.close();
    await ledger.drop();
  };
  return { pipeline, ledger: ledger.db, kafka, release, close };
}

export async function produce(kafka: TestKafka, topic: string, messages: Message[]): Promise<void> {
  for (const partition of new Set(messages.map((one) => one.partition))) {
    const records = messages.filter((one) => one.partition === partition);
    await kafka.produce(topic, records, { partition });
  }
}

/** On a connection of its own, since a dump changes its session's settings. */
async function load(url: string, dump: string): Promise<void> {
  const db = openDatabase(url);
  await db.query(dump).finally(() => db.end());
}

/** A new server may be behind the one that the ledger has read, which no real source would be. */
async function advancePast(source: Database, { lsn, xid }: Record<'lsn' | 'xid', string>) {
  await source.query(`DO $$ BEGIN
    WHILE pg_current_xact_id() <= '${xid}' LOOP COMMIT; END LOOP;
    WHILE pg_current_wal_lsn() <= '${lsn}' LOOP
      PERFORM pg_current_xact_id();
      COMMIT;
      PERFORM pg_switch_wal();
    END LOOP;
  END $$`);
}
