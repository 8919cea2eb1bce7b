import type { Database } from '@trueup/postgres';
import { createDatabase } from '@trueup/testing';
import type { Books } from '../books';
import type { Stream } from '../stream';

export interface Target {
  url: string;
  db: Database;
}

export interface Running {
  pids: number[];
  /** Why it has stopped working, if it has. */
  trouble(): Promise<string | undefined>;
  stop(): Promise<unknown>;
}

/** Something that keeps books in an empty database from a stream. */
export interface Contender<Run extends Running = Running> {
  name: string;
  books: Books;
  /** As SQL: its first row is visible. */
  hasBegun: string;
  /** SQL conditions, the cheapest first, that all hold once it has written the whole stream. */
  completion(stream: Stream): Promise<string[]>;
  createTables(target: Target): Promise<unknown>;
  start(stream: Stream, target: Target): Promise<Run>;
}

export async function withTarget<T>(
  contender: Pick<Contender, 'createTables'>,
  work: (target: Target) => Promise<T>,
): Promise<T> {
  const target = await createDatabase();
  try {
    await contender.createTables(target);
    return await work(target);
  } finally {
    await target.drop();
  }
}

export async function whileRunning<Run extends Running, T>(
  contender: Contender<Run>,
  stream: Stream,
  target: Target,
  work: (running: Run) => Promise<T>,
): Promise<T> {
  const running = await contender.start(stream, target);
  try {
    return await work(running);
  } finally {
    await running.stop();
  }
}
