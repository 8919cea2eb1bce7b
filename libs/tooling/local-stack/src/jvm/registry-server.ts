import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { LOOPBACK, type Ports } from '../choose-ports';
import type { Server } from '../processes/supervisor';
import { javaProgram, probeHttp } from './java-program';
import type { JvmParts } from './jvm-parts';

/** Where Apicurio speaks Confluent's API. */
export const registryUrl = (ports: Ports<'registry'>) =>
  `http://${LOOPBACK}:${ports.registry}/apis/ccompat/v6`;

export function registryServer(dir: string, parts: JvmParts, ports: Ports<'registry'>): Server {
  const folder = join(parts.folder, 'registry');
  const runner = readdirSync(folder).find((name) => name.endsWith('-runner.jar'));
  if (runner === undefined) throw new Error(`${folder} holds no runner jar`);
  const program = javaProgram(dir, 'registry', [
    ...['-Xmx512m', '-XX:TieredStopAtLevel=1'],
    `-Dquarkus.http.host=${LOOPBACK}`,
    `-Dquarkus.http.port=${ports.registry}`,
    '-Dquarkus.log.level=WARN',
    '-Dquarkus.log.category."io.apicurio".level=WARN',
    // On disk: in memory, a restart would forget the schemas of messages that Kafka still holds.
    '-Dquarkus.datasource.jdbc.url=jdbc:h2:file:./schemas;WRITE_DELAY=0;DB_CLOSE_DELAY=-1;FILE_LOCK=FS',
    // On H2, two schemas that are registered at once get the same id, which fails a connector's task.
    '-Dquarkus.thread-pool.max-threads=1',
    ...['-jar', join(folder, runner)],
  ]);
  const probe = () => probeHttp(`${registryUrl(ports)}/subjects`);
  return { ...program, title: 'Apicurio Registry', probe };
}
