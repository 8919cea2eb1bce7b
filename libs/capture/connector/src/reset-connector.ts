import type { Context } from '@trueup/host';
import { sleep } from '@trueup/retry';
import { sourceOf } from '@trueup/source-postgres';
import { applyConnector } from './apply-connector';
import { OWNER_SETTING } from './connector-config';
import { awaitStart, connectOf, ownSlot, stopConnector } from './own-connector';

/**
 * Starts our connector afresh, with no offset and a new slot, on whichever server is now the
 * source. `whileStopped` runs when nothing is being written to the topics.
 */
export async function resetConnector(
  context: Context,
  report: (step: string) => void,
  whileStopped: () => Promise<void>,
): Promise<void> {
  const { config, env } = context;
  const connect = env.optional('TRUEUP_CONNECT_URL') ? connectOf(context) : undefined;
  if (!connect || (await connect.config())?.[OWNER_SETTING] !== config.name) return whileStopped();

  await stopConnector(connect);
  // First, so that the slot's going is not taken for a loss.
  await whileStopped();
  await connect.deleteOffsets();
  await sourceOf(context).stream.dropSlot();
  report("Dropped the connector's offset and slot");
  await applyConnector(context, report);

  // A row that the caller reads before the new slot exists could be deleted unseen.
  report('Waiting for the new slot, which waits for open transactions in the source');
  while (!(await ownSlot(context))?.isReady) {
    await awaitStart(context, connect);
    await sleep(200);
  }
}
