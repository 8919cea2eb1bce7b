import { namesOf } from '@trueup/config';
import type { Context } from '@trueup/host';
import { type Slot, tableExists } from '@trueup/source-postgres';
import { connectOf, dropOwnSlot, ownConfig, ownSlot, stopConnector } from './own-connector';

/** The slot that a deleted connector would leave. One without our heartbeat table is someone else's. */
export async function slotLeftBehind(context: Context): Promise<Slot | undefined> {
  const isOurs = await tableExists(context.source, namesOf(context.config.name).heartbeatTable);
  return isOurs ? ownSlot(context) : undefined;
}

/**
 * With the slot kept, so is the connector's offset, and a later `apply` goes on from there. With
 * both gone it begins with a snapshot. Returns whether there was a connector.
 */
export async function deleteConnector(
  context: Context,
  { dropSlot }: { dropSlot: boolean },
): Promise<boolean> {
  const connect = connectOf(context);
  const existed = (await ownConfig(context)) !== undefined;
  if (existed) {
    if (dropSlot) {
      await stopConnector(connect);
      await connect.deleteOffsets();
    }
    await connect.delete();
  }
  if (dropSlot && (await slotLeftBehind(context))) await dropOwnSlot(context);
  return existed;
}
