import type { ChangeSet } from './change-set';
import type { Random } from './random';
import type { Customer, Row, Rows, Table } from './rows';

export const DAY_MS = 86_400_000;

/** No event changes more rows than a sign-up does. */
export const MOST_CHANGES_PER_EVENT = 4;

export interface Scene {
  random: Random;
  books: ChangeSet;
  /** Only ever copied into rows. No decision reads it, so a seed means the same at any time. */
  nowMs: number;
  /** Nothing is backdated to before this. */
  earliestMs: number;
  /** Whom a misfiled row really belongs to. */
  otherCustomer: Customer | undefined;
}

/** The stored row that an event happens to. */
export interface Subject<T extends Table = Table> {
  table: T;
  among: 'all' | 'recent' | 'busiest';
  status?: string;
}

export interface BusinessEvent {
  /** How often it happens, in about a thousand events. */
  weight: number;
  subject?: Subject;
  play(scene: Scene, row: Row | undefined): void;
}

/** An event that does not happen if its subject was not found, or has just been changed. */
export function eventOn<T extends Table>(
  subject: Subject<T>,
  weight: number,
  play: (scene: Scene, row: Rows[T]) => void,
): BusinessEvent {
  return {
    weight,
    subject,
    play(scene, row) {
      if (row && !scene.books.hasChanged(subject.table, row)) play(scene, row as Rows[T]);
    },
  };
}

/** Between one and ten days before `fromMs`. */
export function backdate({ random, earliestMs }: Scene, fromMs: number): number {
  const backdatedMs = fromMs - random.between(DAY_MS, 10 * DAY_MS);
  return backdatedMs < earliestMs ? fromMs : backdatedMs;
}
