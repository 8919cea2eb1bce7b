import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writePrivateFile } from '../private-file';
import type { Program } from '../processes/spawn-guarded';
import { javaCommand } from './check-prerequisites';

const PROBE_TIMEOUT_MS = 1_000;

const JVM_FLAGS = [
  // The cheapest collector in CPU and memory, which the services need more.
  '-XX:+UseSerialGC',
  '-XX:+ExitOnOutOfMemoryError',
  '-XX:-UsePerfData',
  '-Djava.awt.headless=true',
  '-Djava.net.preferIPv4Stack=true',
  '-Djava.io.tmpdir=tmp',
  '-Duser.timezone=UTC',
  '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
  '-Dorg.slf4j.simpleLogger.showDateTime=true',
  "-Dorg.slf4j.simpleLogger.dateTimeFormat=yyyy-MM-dd'T'HH:mm:ss.SSSX",
];

/** A JVM that works in `dir/<name>`, so that its settings need no path that might want quoting. */
export function javaProgram(dir: string, name: string, args: string[]): Program & { cwd: string } {
  const cwd = join(dir, name);
  // A killed JVM leaves the native libraries that it unpacked.
  rmSync(join(cwd, 'tmp'), { recursive: true, force: true });
  // Private, because Connect keeps the source's password in a Kafka topic.
  mkdirSync(join(cwd, 'tmp'), { recursive: true, mode: 0o700 });
  // In the C locale, Java 17 cannot open a path that is not ASCII.
  const env = { ...process.env, ...(process.platform === 'linux' && { LC_ALL: 'C.UTF-8' }) };
  return { name, command: javaCommand(), args: [...JVM_FLAGS, ...args], env, cwd };
}

export function writeProperties(path: string, settings: Record<string, string | number | boolean>) {
  // Java reads these files as Latin-1, with backslash escapes.
  const escape = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const lines = Object.entries(settings).map(
    ([name, value]) => `${name}=${String(value).replace(/[^ -~]|\\/g, escape)}\n`,
  );
  writePrivateFile(path, lines.join(''));
}

export async function probeHttp(url: string): Promise<void> {
  const response = await fetch(url, { signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) });
  await response.arrayBuffer();
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
}
