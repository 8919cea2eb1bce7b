import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { LOOPBACK, type Ports } from '../choose-ports';
import { runToEnd } from '../processes/run-to-end';
import type { Server } from '../processes/supervisor';
import { javaProgram, writeProperties } from './java-program';
import type { JvmParts } from './jvm-parts';

export const LARGEST_MESSAGE_BYTES = 16 * 1024 * 1024;

type KafkaPorts = Ports<'kafka' | 'controller'>;

export interface BrokerExtras {
  /** Laid over the usual settings. */
  settings?: Record<string, string>;
  /** For the storage tool, such as `--add-scram`. */
  formatArgs?: string[];
}

const settingsFor = (ports: KafkaPorts, dataFolder: string, extras: BrokerExtras) => ({
  'process.roles': 'broker,controller',
  'node.id': 1,
  'controller.quorum.voters': `1@${LOOPBACK}:${ports.controller}`,
  'controller.listener.names': 'CONTROLLER',
  listeners: `PLAINTEXT://${LOOPBACK}:${ports.kafka},CONTROLLER://${LOOPBACK}:${ports.controller}`,
  'advertised.listeners': `PLAINTEXT://${LOOPBACK}:${ports.kafka}`,
  'log.dirs': dataFolder,
  'auto.create.topics.enable': true,
  'message.max.bytes': LARGEST_MESSAGE_BYTES,
  'log.cleaner.backoff.ms': 1_000,
  'log.cleaner.dedupe.buffer.size': 32 * 1024 * 1024,
  'group.initial.rebalance.delay.ms': 0,
  'group.min.session.timeout.ms': 1_000,
  'offsets.topic.num.partitions': 1,
  'offsets.topic.replication.factor': 1,
  'transaction.state.log.num.partitions': 1,
  'transaction.state.log.replication.factor': 1,
  'transaction.state.log.min.isr': 1,
  'share.coordinator.state.topic.replication.factor': 1,
  'share.coordinator.state.topic.min.isr': 1,
  // After a kill, the broker cannot register until its old session has run out.
  'broker.session.timeout.ms': 4_000,
  'broker.heartbeat.interval.ms': 250,
  ...extras.settings,
});

/** Formats the storage unless that has been done. It appears only once it is complete. */
export async function formatKafka(
  dir: string,
  parts: JvmParts,
  ports: KafkaPorts,
  signal: AbortSignal,
  extras: BrokerExtras = {},
): Promise<void> {
  if (existsSync(join(dir, 'kafka', 'data'))) return;
  const clusterId = randomBytes(16).toString('base64url');
  const program = javaProgram(dir, 'kafka', [
    '-XX:TieredStopAtLevel=1',
    ...['-cp', join(parts.folder, 'lib', '*'), 'kafka.tools.StorageTool', 'format'],
    ...['--config=format.properties', `--cluster-id=${clusterId}`, ...(extras.formatArgs ?? [])],
  ]);
  const draft = join(program.cwd, 'draft');
  rmSync(draft, { recursive: true, force: true });
  writeProperties(join(program.cwd, 'format.properties'), settingsFor(ports, 'draft', extras));
  await runToEnd(dir, { ...program, name: 'kafka-format', title: "Kafka's storage tool" }, signal);
  renameSync(draft, join(program.cwd, 'data'));
}

export function kafkaServer(
  dir: string,
  parts: JvmParts,
  ports: KafkaPorts,
  extras: BrokerExtras = {},
): Server {
  const program = javaProgram(dir, 'kafka', [
    ...['-Xms256m', '-Xmx1g'],
    ...['-cp', join(parts.folder, 'lib', '*'), 'kafka.Kafka', 'server.properties'],
  ]);
  writeProperties(join(program.cwd, 'server.properties'), settingsFor(ports, 'data', extras));
  return { ...program, title: 'Kafka', probe: () => probePort(ports.kafka) };
}

/** The broker opens its port as the last step of its start. */
async function probePort(port: number): Promise<void> {
  const socket = connect(port, LOOPBACK);
  await once(socket, 'connect').finally(() => socket.destroy());
}
