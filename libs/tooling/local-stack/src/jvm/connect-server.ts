import { join } from 'node:path';
import { LOOPBACK, type Ports } from '../choose-ports';
import type { Server } from '../processes/supervisor';
import { javaProgram, probeHttp, writeProperties } from './java-program';
import type { JvmParts } from './jvm-parts';
import { LARGEST_MESSAGE_BYTES } from './kafka-server';

const JSON_CONVERTER = 'org.apache.kafka.connect.json.JsonConverter';
const PROVIDERS = 'org.apache.kafka.common.config.provider';

export const connectUrl = (ports: Ports<'connect'>) => `http://${LOOPBACK}:${ports.connect}`;

/** One distributed worker. It exits if Kafka does not answer within a minute of its start. */
export function connectServer(
  dir: string,
  parts: { kafka: JvmParts; avro: JvmParts | undefined },
  ports: Ports<'kafka' | 'connect'>,
): Server {
  const program = javaProgram(dir, 'connect', [
    ...['-Xms256m', '-Xmx1g', '-cp', join(parts.kafka.folder, 'lib', '*')],
    ...['org.apache.kafka.connect.cli.ConnectDistributed', 'worker.properties'],
  ]);
  const withPlugins = parts.avro ? [parts.kafka, parts.avro] : [parts.kafka];
  writeProperties(join(program.cwd, 'worker.properties'), {
    'bootstrap.servers': `${LOOPBACK}:${ports.kafka}`,
    listeners: connectUrl(ports),
    'rest.advertised.host.name': LOOPBACK,
    'group.id': 'trueup-connect',
    'plugin.path': withPlugins.map(({ folder }) => join(folder, 'plugins')).join(','),
    // The default also scans every class, which takes seconds.
    'plugin.discovery': 'service_load',
    'key.converter': JSON_CONVERTER,
    'value.converter': JSON_CONVERTER,
    'connector.client.config.override.policy': 'All',
    // So that a connector's password can be ${file:PATH:KEY} or ${env:NAME}.
    'config.providers': 'file,env',
    'config.providers.file.class': `${PROVIDERS}.FileConfigProvider`,
    'config.providers.env.class': `${PROVIDERS}.EnvVarConfigProvider`,
    'producer.max.request.size': LARGEST_MESSAGE_BYTES,
    // The reconciler's fence waits for the slot, which moves only when offsets are flushed.
    'offset.flush.interval.ms': 250,
    'config.storage.topic': 'connect-configs',
    'config.storage.replication.factor': 1,
    'offset.storage.topic': 'connect-offsets',
    'offset.storage.replication.factor': 1,
    'offset.storage.partitions': 1,
    'status.storage.topic': 'connect-status',
    'status.storage.replication.factor': 1,
    'status.storage.partitions': 1,
    // After a kill, the new worker gets the tasks as soon as the old one's session has run out.
    'scheduled.rebalance.max.delay.ms': 0,
    'session.timeout.ms': 6_000,
    'heartbeat.interval.ms': 1_000,
    'task.shutdown.graceful.timeout.ms': 3_000,
  });
  const probe = () => probeHttp(`${connectUrl(ports)}/health`);
  return { ...program, title: 'Kafka Connect', after: 'kafka', probe };
}
