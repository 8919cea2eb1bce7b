import type { Context } from '@trueup/host';
import { type Connection, queryRows } from '@trueup/postgres';
import { audit, inWriteTransaction, loadSources } from '@trueup/store';
import { eraseLetters } from './erase-letters';
import { eraseRows } from './erase-rows';
import { Privacy } from './privacy';

export interface ErasureRequest {
  customerId: string;
  actor: string;
  note?: string;
  isDryRun?: boolean;
}

export interface Erasure {
  customer_id: string;
  /** Whether the ledger has any row or balance of theirs. */
  is_known: boolean;
  rows: number;
  enriched_entries: number;
  dead_letters: number;
  /** Messages that could not be decoded and that name the id. Their bytes are removed whole. */
  undecoded_messages: number;
}

/**
 * Removes a customer's attributes, and has the write path drop them from then on. The enrichment
 * keeps copies, which `eraseEnrichment` removes in the same transaction.
 */
export function eraseCustomer(
  { ledger, env }: Context,
  { customerId, actor, note, isDryRun }: ErasureRequest,
  eraseEnrichment: (tx: Connection, customerId: string) => Promise<number>,
): Promise<Erasure> {
  // Alone, so that no batch in flight writes them back, and erasures commit in the order of their ids.
  return inWriteTransaction(ledger, 'history alone', async (tx) => {
    await tx.query('SAVEPOINT dry_run');
    const privacy = await Privacy.open(tx, env, await loadSources(tx));
    await tx.query('INSERT INTO erasures (customer_id) VALUES ($1) ON CONFLICT DO NOTHING', [
      customerId,
    ]);

    const { keysByTable, changed } = await eraseRows(tx, privacy, customerId);
    const letters = await eraseLetters(tx, env, privacy, { customerId, keysByTable });
    const erasure = {
      customer_id: customerId,
      is_known: keysByTable.size > 0 || (await hasBalance(tx, customerId)),
      rows: changed,
      enriched_entries: await eraseEnrichment(tx, customerId),
      dead_letters: letters.revised,
      undecoded_messages: letters.emptied,
    };
    await audit(tx, { actor, action: 'erase', note, details: erasure });
    if (isDryRun) await tx.query('ROLLBACK TO dry_run');
    return erasure;
  });
}

async function hasBalance(tx: Connection, customerId: string): Promise<boolean> {
  const sql = 'SELECT FROM customer_balances WHERE customer_id = $1';
  return (await queryRows(tx, sql, [customerId])).length > 0;
}
