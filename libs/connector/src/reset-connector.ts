import { namesOf } from '@trueup/config';
import { retry, sleep } from '@trueup/runtime';
import type { Context } from '@trueup/service';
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
  const { config, env, source } = context;
  const connect = env.optional('TRUEUP_CONNECT_URL') ? connectOf(context) : undefined;
  if (!connect || (await connect.config())?.[OWNER_SETTING] !== config.name) return whileStopped();

  await stopConnector(connect);
  // First, so that the slot's going is not taken for a loss.
  await whileStopped();
  await connect.deleteOffsets();
  const dropSlot = () =>
    source.query(
      `SELECT pg_drop_replication_slot(slot_name) FROM pg_replication_slots
       WHERE slot_name = $1 AND database = current_database()`,
      [namesOf(config.name).slot],
    );
  // The slot stays in use until the server notices that the task has gone.
  await retry(dropSlot, { attempts: 10 });
  report("Dropped the connector's offset and slot");
  await applyConnector(context, report);

  // A row that the caller reads before the new slot exists could be deleted unseen.
  report('Waiting for the new slot, which waits for open transactions in the source');
  while (!(await ownSlot(context))?.confirmedLsn) {
    await awaitStart(context, connect);
    await sleep(200);
  }
}
