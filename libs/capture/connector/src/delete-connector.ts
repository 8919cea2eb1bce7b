import type { Context } from '@trueup/host';
import { type Slot, sourceOf } from '@trueup/source-postgres';
import { connectOf, ownConfig, ownSlot, stopConnector } from './own-connector';

/** The slot that a deleted connector would leave. In a source that we never prepared, it is not ours. */
export async function slotLeftBehind(context: Context): Promise<Slot | undefined> {
  const isOurs = await sourceOf(context).stream.isPrepared();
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
  if (dropSlot && (await slotLeftBehind(context))) await sourceOf(context).stream.dropSlot();
  return existed;
}
