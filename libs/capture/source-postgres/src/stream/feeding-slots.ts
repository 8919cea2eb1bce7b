import { type Config, namesOf } from '@trueup/config';
import type { Queryable } from '@trueup/postgres';
import { tableExists } from '../catalog/describe-table';
import type { FeedingSlots } from '../interface/stream';
import { readSlots, type ReplicationSlot } from './replication';

export async function feedingSlots(
  source: Queryable,
  config: Config,
): Promise<Omit<FeedingSlots, 'slots'> & { slots: ReplicationSlot[] }> {
  const { slot, heartbeatTable } = namesOf(config.name);
  const all = await readSlots(source);
  const own = (await tableExists(source, heartbeatTable)) ? slot : undefined;
  const readsOthers = own === undefined || config.tables.some(({ topics }) => topics);

  const names = own ? [own] : [];
  if (readsOthers) {
    const active = all.filter(({ isActive }) => isActive).map(({ name }) => name);
    names.push(...(config.connector.slot ? [config.connector.slot] : active));
  }
  const slots = all.filter(({ name }) => names.includes(name));
  const missing = names.find((name) => !slots.some((one) => one.name === name));
  if (missing) return { slots, own, problem: `the source has no replication slot ${missing}` };
  if (slots.length === 0)
    return {
      slots,
      own,
      problem: 'no connector is reading the source (run: trueup connector apply)',
    };
  const idle = slots.find(({ isActive, isReady }) => !isActive || !isReady);
  return {
    slots,
    own,
    problem: idle && `the connector on slot ${idle.name} is stopped, or is taking a snapshot`,
  };
}
