import { type Alert, lsnReset, slotLost } from '@trueup/alerts';
import type { Config } from '@trueup/config';
import type { Queryable } from '@trueup/postgres';
import type { Continuity, KnownSource } from '../interface/stream';
import { feedingSlots } from './feeding-slots';
import { readSystemId, readWalEnd } from './replication';

export async function checkContinuity(
  source: Queryable,
  config: Config,
  known: KnownSource,
): Promise<Continuity> {
  const system = await readSystemId(source);
  const walEnd = await readWalEnd(source);
  const feeding = await feedingSlots(source, config);
  const seen = known.commits.reduce<bigint>((most, lsn) => (lsn && lsn > most ? lsn : most), 0n);
  // A ledger that holds no position has none to lose.
  if (seen === 0n) return feeding;

  const slotName = feeding.own ?? config.connector.slot;
  const slot = feeding.slots.find(({ name }) => name === slotName);
  let alert: Alert | undefined;
  if (system && known.system && system !== known.system)
    alert = lsnReset('The source is another Postgres cluster than before');
  else if (walEnd < seen)
    alert = lsnReset(`The source's WAL ends at LSN ${walEnd}, and we have seen ${seen}`);
  else if (slotName && (!slot || slot.isLost))
    alert = slotLost(`The source no longer has the WAL of slot ${slotName}`);
  return { ...feeding, newSystem: known.system ? undefined : system, alert };
}
