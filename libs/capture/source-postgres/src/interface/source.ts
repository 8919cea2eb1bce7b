import type { Catalog } from './catalog';
import type { Rows } from './rows';
import type { Server } from './server';
import type { Stream } from './stream';

/** The database whose changes feed the ledger. Everything that is asked of it is asked here. */
export interface Source {
  /** Rejects unless it answers. */
  ping(): Promise<void>;
  /** In words: the same through any host name or user, and another once the database is made anew. */
  identify(): Promise<string>;
  /** Reads the server's settings and our rights on it, for checking and preparing it. */
  server(): Promise<Server>;
  catalog: Catalog;
  rows: Rows;
  stream: Stream;
}
