import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

/** A pid alone may come to mean another process. With its start time it cannot. */
export interface ProcessIdentity {
  pid: number;
  started: string;
}

// Slim Linux images have no `ps`, and macOS has no /proc.
const HAS_PROC = process.platform === 'linux';

/** The identity of the process that runs under this pid now, if one does. */
export function identify(pid: number): ProcessIdentity | undefined {
  const started = HAS_PROC ? startFromProc(pid) : startFromPs(pid);
  return started === undefined ? undefined : { pid, started };
}

export function isAlive({ pid, started }: ProcessIdentity): boolean {
  return identify(pid)?.started === started;
}

export function findByCommandLine(matches: (commandLine: string) => boolean): ProcessIdentity[] {
  return (HAS_PROC ? commandLinesFromProc() : commandLinesFromPs())
    .filter(([, commandLine]) => matches(commandLine))
    .flatMap(([pid]) => identify(pid) ?? []);
}

function startFromProc(pid: number): string | undefined {
  const stat = readProc(`${pid}/stat`);
  if (!stat) return undefined;
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const [state, threads, startTicks] = [fields[0], fields[17], fields[19]];
  // A killed JVM shows as a zombie while its other threads still hold its ports.
  if (state === 'Z' && Number(threads) <= 1) return undefined;
  return `${readProc('sys/kernel/random/boot_id').trim()}_${startTicks ?? ''}`;
}

function commandLinesFromProc(): [number, string][] {
  return readdirSync('/proc')
    .filter((entry) => /^\d+$/.test(entry))
    .map((pid) => [Number(pid), readProc(`${pid}/cmdline`).replaceAll('\0', ' ')]);
}

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return ''; // Gone, or hidden from us and so not ours.
  }
}

function startFromPs(pid: number): string | undefined {
  const [state, ...start] = ps('-o', 'stat=,lstart=', '-p', String(pid)).split(/\s+/);
  return !state || state.startsWith('Z') ? undefined : start.join('_');
}

function commandLinesFromPs(): [number, string][] {
  const lines = [...ps('-Aww', '-o', 'pid=,command=').matchAll(/^\s*(\d+) (.*)$/gm)];
  return lines.map(([, pid, commandLine = '']) => [Number(pid), commandLine]);
}

function ps(...args: string[]): string {
  const env = { LC_ALL: 'C', TZ: 'UTC' };
  return spawnSync('/bin/ps', args, { encoding: 'utf8', env }).stdout.trim();
}
