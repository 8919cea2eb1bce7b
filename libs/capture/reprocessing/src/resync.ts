import type { Cause } from '@trueup/alerts';
import { resetConnector } from '@trueup/connector';
import { supersedeUnusableLetters } from '@trueup/dead-letters';
import type { Context } from '@trueup/host';
import { KafkaAdmin } from '@trueup/kafka';
import { pipelineTopics } from '@trueup/projector';
import { sourceOf } from '@trueup/source-postgres';
import {
  addPartitions,
  adoptMapping,
  audit,
  countResync,
  forgetOffsets,
  forgetPositions,
  inWriteTransaction,
} from '@trueup/store';
import { addWriteCounts, emptyWriteCounts, type WriteCounts } from '@trueup/write-path';
import { operatorOrigin } from './reread';
import { rereadTable } from './reread-table';

const FIXED_CAUSES: Cause[] = ['offsets_lost', 'partitions_changed', 'slot_lost', 'lsn_reset'];

export interface ResyncProgress {
  onStep: (step: string) => void;
  onRows: (tally: WriteCounts) => void;
}

/**
 * For when the stream can no longer be trusted: skip all that is in the topics, forget
 * every position, and read the source anew. History keeps what it has and gains the differences.
 */
export async function resync(
  context: Context,
  actor: string,
  { onStep, onRows }: ResyncProgress,
): Promise<WriteCounts> {
  const { ledger, config } = context;
  await adoptMapping(ledger, config);
  await sourceOf(context).ping();
  const auditId = await audit(ledger, { actor, action: 'resync', details: {} });

  await resetConnector(context, onStep, async () => {
    await skipToEnd(context);
    onStep("Moved the ledger's offsets to the end of the topics");
  });

  const total = emptyWriteCounts();
  for (const mapping of config.tables) {
    onStep(`Reading ${mapping.name} from the source`);
    await rereadTable(context, mapping, operatorOrigin('restatement', auditId), (tally) => {
      addWriteCounts(total, tally);
      onRows(total);
    });
  }
  for (const cause of FIXED_CAUSES) await context.alerts.resolve(cause);
  return total;
}

async function skipToEnd({ ledger, config, kafka }: Context): Promise<void> {
  const admin = new KafkaAdmin(kafka);
  const ends = await admin.bounds(pipelineTopics(config)).finally(() => admin.close());
  await inWriteTransaction(ledger, 'history alone', async (tx) => {
    await forgetOffsets(tx);
    await addPartitions(
      tx,
      ends.map((partition) => ({ ...partition, offset: partition.high })),
    );
    await forgetPositions(tx);
    await supersedeUnusableLetters(tx);
    await countResync(tx);
  });
}
