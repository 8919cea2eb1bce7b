import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { KafkaConnect } from '@trueup/connector';
import { sendJson } from '@trueup/http';
import { avroParts, kafkaParts } from '@trueup/local-stack';
import { eventually, stackSetting, uniqueName } from '@trueup/testing';
import type { Contender } from './contender';
import { CREATE_MIRROR, mirrorCompletion, MIRRORED_ROWS } from './mirror';
import { jdbcAddress, peerJars, PeerJvm } from './peer-jvm';

const SETTINGS = {
  'connector.class': 'io.debezium.connector.jdbc.JdbcSinkConnector',
  'collection.name.format': 'mirror',
  'tasks.max': '4',
  'insert.mode': 'upsert',
  'primary.key.mode': 'record_key',
  'delete.enabled': 'true',
  'batch.size': '2000',
  'use.reduction.buffer': 'true',
  'dialect.postgres.unnest.insert.enabled': 'true',
  'consumer.override.max.poll.records': '2000',
  'consumer.override.max.partition.fetch.bytes': '8388608',
};

/** Gives `work` Debezium's JDBC sink, in a Connect worker of its own that stays warm between runs. */
export async function withJdbcSink<T>(work: (sink: Contender) => Promise<T>): Promise<T> {
  const jvm = new PeerJvm();
  try {
    return await work(sinkOn(jvm, await startWorker(jvm)));
  } finally {
    await jvm.stop();
  }
}

async function startWorker(jvm: PeerJvm): Promise<string> {
  const plugins = [await peerJars(), avroParts().folder].map((folder) => join(folder, 'plugins'));
  const worker = {
    'bootstrap.servers': stackSetting('TRUEUP_KAFKA_BROKERS'),
    listeners: 'http://127.0.0.1:0',
    'plugin.path': plugins.join(),
    'plugin.discovery': 'service_load',
    'key.converter': 'org.apache.kafka.connect.json.JsonConverter',
    'value.converter': 'org.apache.kafka.connect.json.JsonConverter',
    'offset.storage.file.filename': 'offsets',
  };
  const lines = Object.entries(worker).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(join(jvm.folder, 'worker.properties'), lines.join(''));
  jvm.start([
    '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
    '-Dorg.slf4j.simpleLogger.log.org.apache.kafka.connect.runtime.rest.RestServer=info',
    ...['-cp', join(kafkaParts().folder, 'lib', '*')],
    ...['org.apache.kafka.connect.cli.ConnectStandalone', 'worker.properties'],
  ]);
  return eventually(async () => {
    const url = /listening at (http:\/\/[\d.]+:\d+)/.exec(jvm.output)?.[1];
    if (url && (await sendJson('GET', `${url}/health`)).status === 200) return url;
    throw new Error(`The sink's worker did not start:\n${jvm.output}`);
  });
}

const sinkOn = (jvm: PeerJvm, workerUrl: string): Contender => ({
  name: 'JDBC sink',
  books: { rows: MIRRORED_ROWS },
  hasBegun: 'EXISTS (SELECT FROM mirror)',
  completion: mirrorCompletion,
  createTables: ({ db }) => db.query(CREATE_MIRROR),

  async start({ topic, pipeline }, target) {
    const ofSource = await new KafkaConnect(
      stackSetting('TRUEUP_CONNECT_URL'),
      pipeline.name,
    ).config();
    const converters = Object.entries(ofSource ?? {}).filter(([name]) =>
      name.includes('.converter'),
    );
    const connection = Object.entries(jdbcAddress(target.url));
    const sink = new KafkaConnect(workerUrl, uniqueName('sink'));
    await sink.put({
      ...SETTINGS,
      ...Object.fromEntries(converters),
      ...Object.fromEntries(connection.map(([name, value]) => [`connection.${name}`, value])),
      topics: topic,
    });
    return {
      pids: jvm.pids,
      trouble: async () => {
        const failed = (await sink.status())?.tasks.find(({ state }) => state === 'FAILED');
        return failed && `task failed\n${failed.trace ?? ''}`;
      },
      stop: () => sendJson('DELETE', `${workerUrl}/connectors/${sink.name}`),
    };
  },
});
