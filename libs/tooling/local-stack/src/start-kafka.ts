import { freePorts, LOOPBACK, type Ports } from './choose-ports';
import { kafkaParts } from './jvm/jvm-parts';
import { type BrokerExtras, formatKafka, kafkaServer } from './jvm/kafka-server';
import { runInDir } from './run-in-dir';

/** A lone supervised broker in a folder of its own, from the jars that a stack has fetched. */
export function startKafka(
  folder: string,
  extrasFor: (ports: Ports<'kafka' | 'controller'>) => BrokerExtras,
): Promise<{ brokers: string; stop(): Promise<void> }> {
  const { signal } = new AbortController();
  return runInDir(folder, signal, async (dir, supervisor) => {
    const ports = await freePorts(dir, ['kafka', 'controller']);
    const [parts, extras] = [kafkaParts(), extrasFor(ports)];
    await formatKafka(dir, parts, ports, signal, extras);
    await supervisor.serve(kafkaServer(dir, parts, ports, extras), signal);
    return { brokers: `${LOOPBACK}:${ports.kafka}` };
  });
}
