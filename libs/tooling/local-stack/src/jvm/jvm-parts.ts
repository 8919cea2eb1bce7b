import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '@trueup/process';
import { fillCache, userCache } from '../fill-cache';
import { runToEnd } from '../processes/run-to-end';

/** What one pom fetches: `plugins/` for Kafka Connect, and a server's jars. */
export interface JvmParts {
  title: string;
  pom: string;
  folder: string;
}

const pomOf = (name: string) => packageFile('infra', 'local-stack', name);

export const kafkaParts = () => partsOf('kafka', pomOf('pom.xml'), 'Kafka and Debezium');
export const avroParts = () =>
  partsOf('avro', pomOf('avro.pom.xml'), 'the schema registry and the Avro converter');

export function isFetched({ folder }: JvmParts): boolean {
  return existsSync(folder);
}

export async function fetchParts(dir: string, parts: JvmParts, signal: AbortSignal): Promise<void> {
  await fillCache(parts.folder, signal, async (draft) => {
    const maven = {
      name: 'maven',
      title: 'Maven',
      command: 'mvn',
      // -U, or Maven would remember a failed download for a day.
      args: ['-B', '-q', '-U', '-f', parts.pom, `-Dtrueup.target=${draft}`, 'validate'],
      env: process.env,
      advice: 'Check the network, and any mirror or proxy in ~/.m2/settings.xml, then start again.',
    };
    await runToEnd(dir, maven, signal);
    rmSync(join(draft, 'work'), { recursive: true, force: true });
  });
}

export function partsOf(name: string, pom: string, title: string): JvmParts {
  const hash = createHash('sha256').update(readFileSync(pom)).digest('hex').slice(0, 16);
  return { title, pom, folder: join(userCache(), `${name}-${hash}`) };
}
