import type { Context } from '@trueup/host';
import { type WaitOptions, waitAtFence } from '@trueup/reconciliation';
import { readOffsets } from '@trueup/store';
import { findRefundFaults, type RefundFault } from './find-refund-faults';

const nameOf = ({ rule, source_table, source_key }: RefundFault) =>
  JSON.stringify([rule, source_table, source_key]);

/** The faults that outlast the fence, by when every payment made before its refund has arrived. */
export async function confirmedRefundFaults(
  context: Context,
  waiting: WaitOptions,
): Promise<RefundFault[]> {
  const { ledger, config } = context;
  const suspects = await findRefundFaults(ledger, config);
  // A ledger that only files feed has nothing on its way.
  if (suspects.length === 0 || (await readOffsets(ledger)).length === 0) return suspects;
  await waitAtFence(context, waiting);
  const suspected = new Set(suspects.map(nameOf));
  return (await findRefundFaults(ledger, config)).filter((one) => suspected.has(nameOf(one)));
}
