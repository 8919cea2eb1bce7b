import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { queryOne } from '@trueup/postgres';
import { packageFile } from '@trueup/process';
import { stackSetting, uniqueName } from '@trueup/testing';
import type { Contender } from './contender';
import { CREATE_MIRROR, mirrorCompletion, MIRRORED_ROWS } from './mirror';
import { jdbcAddress, peerJars, PeerJvm } from './peer-jvm';

/** Flink SQL in one JVM, writing rows, balances and hourly revenue. */
export const flink: Contender = {
  name: 'Flink',
  books: {
    balances: 'SELECT customer_id || currency AS name, total FROM balances',
    hours: 'SELECT hour_start || currency AS name, total FROM hourly',
    rows: MIRRORED_ROWS,
  },
  hasBegun: 'EXISTS (SELECT FROM mirror) OR EXISTS (SELECT FROM balances)',

  async completion(stream) {
    const sql = 'SELECT sum(amount) AS due FROM lines';
    const { due } = await queryOne<{ due: string }>(stream.source, sql);
    const [newest = '', ...whole] = await mirrorCompletion(stream);
    const sums = ['balances', 'hourly'].map(
      (table) => `(SELECT sum(total) FROM ${table}) = ${due}`,
    );
    return [newest, ...sums, ...whole];
  },

  createTables: ({ db }) =>
    db.query(`
      ${CREATE_MIRROR};
      CREATE TABLE balances (customer_id text, currency text, total numeric, PRIMARY KEY (customer_id, currency));
      CREATE TABLE hourly (hour_start timestamp, currency text, total numeric, PRIMARY KEY (hour_start, currency))`),

  async start({ topic, format }, target) {
    const jars = await peerJars();
    const jvm = new PeerJvm();
    const sink = {
      connector: 'jdbc',
      ...jdbcAddress(target.url),
      'sink.buffer-flush.max-rows': '10000',
      'sink.buffer-flush.interval': '200ms',
    };
    const blanks: Record<string, string> = {
      folder: jvm.folder,
      topic,
      brokers: stackSetting('TRUEUP_KAFKA_BROKERS'),
      group: uniqueName('flink'),
      hasSchemas: String(format === 'JSON with schemas'),
      sink: Object.entries(sink)
        .map(([name, value]) => `'${name}'='${value}'`)
        .join(),
    };
    const job = readFileSync(packageFile('bench', 'peers', 'flink.sql'), 'utf8');
    writeFileSync(
      join(jvm.folder, 'job.sql'),
      job.replace(/\{(\w+)\}/g, (_, name: string) => blanks[name] ?? ''),
    );
    jvm.start([
      '-cp',
      join(jars, 'flink', '*'),
      packageFile('bench', 'peers', 'RunJob.java'),
      'job.sql',
    ]);
    const trouble = () => {
      if (jvm.hasExited) return jvm.output;
      return jvm.output.includes('RESTARTING') ? 'restart loop' : undefined;
    };
    return { pids: jvm.pids, trouble: () => Promise.resolve(trouble()), stop: () => jvm.stop() };
  },
};
