import { UserError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { backoffMs, retry, sleep } from '@trueup/retry';
import { capturesTable } from './capture-lists';
import { isHeld, troubleWith } from './connector-status';
import type { KafkaConnect } from './kafka-connect';
import {
  awaitStart,
  awaitState,
  capturedTables,
  connectOf,
  ownSlot,
  requireOwn,
} from './own-connector';
import { fenceSnapshot, requestSnapshot } from './snapshot-tables';

const RESTART_LOOKS = 5;
const STREAM_LOOKS = 6;

export async function pauseConnector(context: Context): Promise<void> {
  await requireOwn(context);
  const connect = connectOf(context);
  await connect.send('pause');
  await awaitState(connect, 'PAUSED');
}

export async function resumeConnector(context: Context): Promise<void> {
  await requireOwn(context);
  const connect = connectOf(context);
  await connect.send('resume');
  await awaitState(connect, 'RUNNING');
  await awaitStart(context, connect);
}

/** Restarts the connector and its task. One that is paused or stopped stays so. */
export async function restartConnector(context: Context): Promise<void> {
  await requireOwn(context);
  const connect = connectOf(context);
  const wasHeld = isHeld(await connect.status());
  await connect.restart();
  if (wasHeld) return;
  // For a moment the status is still that of the old task, which proves nothing of the new one.
  const hasBegun = async () => {
    if (!troubleWith(await connect.status())) throw new Error('The restart has not begun');
  };
  await retry(hasBegun, { attempts: RESTART_LOOKS }).catch(() => undefined);
  await awaitStream(context, connect);
}

/** A task is RUNNING a moment before it begins to stream, which is where most faults show. */
async function awaitStream(context: Context, connect: KafkaConnect): Promise<void> {
  for (let looks = 1; looks <= STREAM_LOOKS; looks++) {
    await awaitStart(context, connect);
    if (!context.hasSource || (await ownSlot(context))?.isActive) return;
    await sleep(backoffMs(looks));
  }
  // Still running, and yet not on its slot, as when it takes a snapshot.
  await awaitStart(context, connect);
}

/** Has the connector send these tables again, or all of them. Returns their names. */
export async function snapshotConnector(context: Context, names: string[]): Promise<string[]> {
  const captured = capturedTables(context.config);
  const unknown = names.find((name) => !captured.some((one) => one.name === name));
  if (unknown !== undefined) {
    throw new UserError(
      `The connector captures no table ${unknown}.`,
      `Name any of: ${captured.map(({ name }) => name).join(', ')}.`,
    );
  }
  const chosen = captured.filter(({ name }) => names.length === 0 || names.includes(name));
  const settings = await requireOwn(context);
  const absent = chosen.find(({ table }) => !capturesTable(settings, table));
  if (absent) {
    throw new UserError(
      `The connector does not capture ${absent.name} yet.`,
      'Run: trueup connector apply',
    );
  }
  const connect = connectOf(context);
  const status = await connect.status();
  const trouble = troubleWith(status);
  if (trouble) {
    const command = isHeld(status) ? 'resume' : 'restart';
    throw new UserError(trouble, `A snapshot needs it running. Run: trueup connector ${command}`);
  }
  await fenceSnapshot(context, connect, await requestSnapshot(context, chosen));
  return chosen.map(({ name }) => name);
}
