import type { Contender } from '../contenders/contender';
import { withJdbcSink } from '../contenders/jdbc-sink';
import type { Input } from '../input';

export interface Options extends Input {
  runs: number;
  peers: boolean;
}

export type Workload = (options: Options) => Promise<void>;

/** Gives `work` the sink, or no one where the peers are left out. */
export const withSinkIfAsked = <T>({ peers }: Options, work: (peers: Contender[]) => Promise<T>) =>
  peers ? withJdbcSink((sink) => work([sink])) : work([]);

export async function repeat<T>(runs: number, run: () => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  while (results.length < runs) results.push(await run());
  return results;
}
