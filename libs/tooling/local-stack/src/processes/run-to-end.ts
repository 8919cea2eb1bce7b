import { LogFile } from './log-file';
import { type Program, spawnGuarded } from './spawn-guarded';

export interface SetUpStep extends Program {
  /** For people, as in "Maven exited with code 1". */
  title: string;
  advice?: string;
}

/** Runs a set-up step. An abort kills it outright, so it must write only to a draft folder. */
export async function runToEnd(dir: string, step: SetUpStep, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  const child = spawnGuarded(dir, step);
  const kill = () => void child.end(0);
  signal.addEventListener('abort', kill);
  const { succeeded, how } = await child.ended;
  signal.removeEventListener('abort', kill);
  signal.throwIfAborted();
  if (!succeeded) throw new LogFile(dir, step.name).explain(`${step.title} ${how}.`, step.advice);
}
