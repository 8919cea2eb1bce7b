import { connectOf, hasFailed, isHeld, ownSlot, troubleWith } from '@trueup/connector';
import type { Context } from '@trueup/host';
import { formatBytes } from '@trueup/text';
import { print, printJson } from '../output';

/** Prints the connector, its task and its slot. Returns whether it is capturing changes. */
export async function printConnectorState(context: Context, json = false): Promise<boolean> {
  const connect = connectOf(context);
  const status = await connect.status();
  // The connector's state matters most just when the source is down.
  const slot = context.hasSource ? await ownSlot(context).catch(() => undefined) : undefined;
  const trouble = troubleWith(status);
  if (json) {
    printJson({
      name: connect.name,
      ...status,
      slot: slot
        ? { name: slot.name, active: slot.isActive, retained_bytes: slot.retainedBytes }
        : null,
      problem: trouble ?? null,
    });
    return !trouble;
  }

  print(`Connector ${connect.name}: ${status?.connector.state ?? 'absent'}`);
  for (const { id, state } of status?.tasks ?? []) print(`Task ${id}: ${state}`);
  if (slot) {
    const wal = formatBytes(slot.retainedBytes ?? 0);
    print(`Slot ${slot.name}: ${slot.isActive ? 'active' : 'inactive'}, keeps ${wal} of WAL`);
  }
  if (isHeld(status)) print('The source keeps its WAL until you run: trueup connector resume');
  else if (hasFailed(status))
    print(`${trouble ?? ''}\nFix that, and run: trueup connector restart`);
  else if (trouble) print(status ? trouble : `${trouble}. Run: trueup connector apply`);
  return !trouble;
}
