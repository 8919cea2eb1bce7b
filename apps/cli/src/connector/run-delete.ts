import { createInterface } from 'node:readline/promises';
import { namesOf } from '@trueup/config';
import { deleteConnector, ownConfig, slotLeftBehind } from '@trueup/connector';
import { describeError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { formatBytes } from '@trueup/text';
import { commandContext, reach } from '../command-context';
import { print, printJson, warn } from '../output';

interface DeleteOptions {
  dropSlot?: boolean;
  keepSlot?: boolean;
  json?: boolean;
}

const SLOT_FATES = {
  absent: () => 'There is no replication slot to drop.',
  dropped: (slot: string) =>
    `Dropped the replication slot ${slot}. To start again, run: trueup connector apply\nThen, to find the rows that were deleted meanwhile: trueup resync`,
  kept: (slot: string) =>
    `The replication slot ${slot} is still there. The source keeps all WAL for it, until its disk is full.\nTo go on where the connector left off, run: trueup connector apply\nTo drop it, run: trueup connector delete --drop-slot`,
  unknown: (slot: string) =>
    `The replication slot ${slot} may still be there, and would fill the source's disk.\nTo drop it, run: trueup connector delete --drop-slot`,
};

export async function runDelete(options: DeleteOptions): Promise<void> {
  const context = commandContext();
  const { connector, slot } = namesOf(context.config.name);
  if (options.dropSlot) await reach(context, 'source');
  // Someone else's connector is refused before any question is put.
  await ownConfig(context);
  const fate = await chooseFate(context, options);
  const existed = await deleteConnector(context, {
    dropSlot: options.dropSlot ?? fate === 'dropped',
  });
  if (options.json) return printJson({ name: connector, deleted: existed, slot: fate });
  print(existed ? `Deleted the connector ${connector}.` : `There is no connector ${connector}.`);
  print(SLOT_FATES[fate](slot));
}

async function chooseFate(
  context: Context,
  { dropSlot, keepSlot }: DeleteOptions,
): Promise<keyof typeof SLOT_FATES> {
  let slot;
  try {
    slot = await slotLeftBehind(context);
  } catch (error) {
    if (dropSlot) throw error;
    warn(`Cannot look for the slot: ${describeError(error)}`);
    return 'unknown';
  }
  if (!slot) return 'absent';
  if (dropSlot) return 'dropped';
  if (keepSlot || !process.stdin.isTTY || !process.stderr.isTTY) return 'kept';

  warn(
    `The replication slot ${slot.name} keeps ${formatBytes(slot.retainedBytes ?? 0)} of WAL, and with no connector it will fill the source's disk. If it is dropped, the next connector begins with a snapshot.`,
  );
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal
    .question('Drop the slot too? [y/N] ')
    .finally(() => terminal.close());
  return /^y(es)?$/i.test(answer.trim()) ? 'dropped' : 'kept';
}
