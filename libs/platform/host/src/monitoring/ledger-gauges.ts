import type { Config } from '@trueup/config';
import { Gauge, type Registry } from 'prom-client';
import { absentUntilSet } from './absent-until-set';
import type { Health } from './health';

/** Every process exports these, so a service that dies does not take its own lag with it. */
export function ledgerGauges(registry: Registry, { sources }: Config): (health: Health) => void {
  const by = (label: string, name: string, help: string) =>
    new Gauge({ name, help, labelNames: [label], registers: [registry] });
  const setSilence = absentUntilSet(
    registry,
    'trueup_stream_silence_seconds',
    'Since the projector last got a change or a heartbeat',
  );
  const setHeartbeatAge = absentUntilSet(
    registry,
    'trueup_heartbeat_age_seconds',
    "Since the connector's heartbeat last reached the ledger",
  );
  const letters = by('source', 'trueup_dead_letters_open', 'Dead letters that are not resolved');
  const lags = (
    [
      ['batches', 'Batches of history that a follower has yet to read'],
      ['entries', 'Entries that a follower has yet to read'],
      ['seconds', 'The age of the oldest entry that a follower has yet to read'],
    ] as const
  ).map(([unit, help]) => ({ unit, gauge: by('follower', `trueup_follower_lag_${unit}`, help) }));

  return ({ silenceSeconds, heartbeatAgeSeconds, followers, openLetters }) => {
    setSilence(silenceSeconds);
    setHeartbeatAge(heartbeatAgeSeconds);
    letters.reset();
    for (const { name } of sources) letters.set({ source: name }, 0);
    for (const { source, count } of openLetters) letters.set({ source }, count);
    for (const { unit, gauge } of lags) {
      gauge.reset();
      for (const follower of followers) gauge.set({ follower: follower.name }, follower[unit]);
    }
  };
}
