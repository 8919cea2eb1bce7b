import { Context } from '@trueup/host';
import { type Database, openDatabase } from '@trueup/postgres';

/** For queries: a pool of their own, so that they starve no other service, and a time limit. */
export class ReadingContext extends Context {
  private pool?: Database;

  override get ledger(): Database {
    return (this.pool ??= openDatabase(this.env.required('TRUEUP_DATABASE_URL'), {
      statement_timeout: String(this.config.api.query_timeout),
    }));
  }

  override async close(): Promise<void> {
    await Promise.all([super.close(), this.pool?.end()]);
  }
}
