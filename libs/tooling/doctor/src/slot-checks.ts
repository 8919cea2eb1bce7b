import { namesOf } from '@trueup/config';
import { troubleWith } from '@trueup/connector';
import type { Fault } from '@trueup/errors';
import type { Slot } from '@trueup/source-postgres';
import { othersSlots, readsOthers, slotNames } from '@trueup/status';
import type { Setup } from './setup';
import type { Verdict } from './verdict';

const RESYNC = 'To start afresh and read the source anew, run: trueup resync';

export async function checkSlot(setup: Setup): Promise<Verdict> {
  const { name } = setup.streamingConfig;
  const slots = await setup.slots();
  const theirs = othersSlots(setup.context, slots);
  const own = setup.ownsConnector && (await setup.isApplied()) ? [namesOf(name).slot] : [];
  const failures: Fault[] = [];
  for (const wanted of [...own, ...theirs]) {
    const slot = slots.find((one) => one.name === wanted);
    const fault = own.includes(wanted)
      ? await ownSlotFault(setup, wanted, slot)
      : await theirSlotFault(setup, wanted, slot);
    if (fault) failures.push(fault);
  }
  if (readsOthers(setup.context) && theirs.length === 0 && !(await isDebeziumConnected(setup))) {
    failures.push({
      problem: 'No connector of yours is reading the source.',
      advice: 'Start it. To have TrueUp run one, remove "topic" from each source.',
    });
  }
  const states = slots
    .filter((slot) => [...own, ...theirs].includes(slot.name))
    .map((slot) => `${slot.name} ${slot.isActive ? 'is being read' : 'waits for a snapshot'}`);
  return { summary: states.join(', ') || 'the connector is yet to create it', failures };
}

async function ownSlotFault(setup: Setup, name: string, slot?: Slot): Promise<Fault | undefined> {
  if (slot?.isLost) return lost(name);
  if (!slot) {
    const advice = (await setup.hasStreamed()) ? RESYNC : 'Run: trueup connector apply';
    return { problem: `The source has no replication slot ${name}.`, advice };
  }
  if (slot.isActive) return undefined;
  const idle = `Nothing reads the slot ${name}, so the source's WAL piles up.`;
  const connector = await setup.ownConnector().catch(() => null);
  if (connector === undefined) {
    const advice = 'Run "trueup connector apply" to go on, or: trueup connector delete --drop-slot';
    return { problem: idle, advice };
  }
  const isRunning = connector !== null && !troubleWith(connector.status);
  // A slot is inactive for as long as the first snapshot takes.
  if (isRunning && (await isDebeziumConnected(setup))) return undefined;
  return {
    problem: idle,
    advice: isRunning
      ? "The task says that it runs, but is not connected to the source. See Connect's log, and run: trueup connector restart"
      : 'Set the connector going. See: trueup connector status',
  };
}

async function theirSlotFault(setup: Setup, name: string, slot?: Slot): Promise<Fault | undefined> {
  if (slot?.isLost) return lost(name);
  if (!slot) {
    const advice = "Set connector.slot to your connector's slot.name, or start that connector.";
    return { problem: `The source has no replication slot ${name}.`, advice };
  }
  if (slot.isActive || (await isDebeziumConnected(setup))) return undefined;
  return { problem: `Nothing reads the slot ${name}.`, advice: 'Start your connector.' };
}

const lost = (name: string): Fault => ({
  problem: `The source has removed WAL that the slot ${name} still needed.`,
  advice: RESYNC,
});

const isDebeziumConnected = ({ source }: Setup) => source.stream.hasConnectorSession();

export async function checkRetainedWal(setup: Setup): Promise<Verdict> {
  setup.requireStreaming();
  const slots = await setup.slots();
  return (await setup.server()).checkRetention(slots, slotNames(setup.context, slots));
}
