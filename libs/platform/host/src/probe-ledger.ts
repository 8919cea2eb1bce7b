import { type Database, queryOne, withConnection } from '@trueup/postgres';
import { withDeadline } from '@trueup/retry';
import type { ServiceHost } from './service';

/** A failing check whose name starts with this sounds the ledger alarm. */
export const LEDGER_CHECK = 'ledger';

const PROBE_MS = 2_000;

/** A frozen or read-only server fails no query of an idle service, so it is asked outright. */
export function probeLedger({ context: { ledger }, readiness }: ServiceHost): Promise<void> {
  return readiness.repeat(LEDGER_CHECK, PROBE_MS, () => {
    // Read-only sessions outlive an outage. Found one at a time, they would pass for a second one.
    const sessions = LEDGER_CHECK in readiness.current ? Math.max(ledger.idleCount, 1) : 1;
    const checks = Array.from({ length: sessions }, () => requireWritable(ledger));
    return withDeadline(2 * PROBE_MS, 'The ledger database', Promise.all(checks));
  });
}

/** A session keeps the default that it began with, so the error also discards the connection. */
function requireWritable(ledger: Database): Promise<void> {
  return withConnection(ledger, async (connection) => {
    const sql = "SELECT current_setting('transaction_read_only') AS setting";
    const { setting } = await queryOne<{ setting: string }>(connection, sql);
    if (setting === 'on') throw new Error('The ledger database is read-only');
  });
}
