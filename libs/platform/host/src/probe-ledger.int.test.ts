import { createLogger } from '@trueup/process';
import { createDatabase, eventually } from '@trueup/testing';
import { LEDGER_CHECK, probeLedger } from './probe-ledger';
import { Readiness } from './readiness';

test('the ledger is ready again only when no read-only session is left in the pool', async () => {
  const { db: ledger, drop } = await createDatabase();
  const takeSessions = () => Promise.all(Array.from({ length: 6 }, () => ledger.connect()));
  // The pool hands out first what it got back last, and that session is writable.
  for (const [at, session] of (await takeSessions()).entries()) {
    if (at < 5) await session.query('SET default_transaction_read_only = on');
    session.release();
  }

  const stop = new AbortController();
  const readiness = new Readiness(createLogger('stderr', 'silent'), stop.signal);
  const probing = probeLedger({ context: { ledger }, readiness, signal: stop.signal });
  await eventually(() => expect(readiness.current).not.toHaveProperty(LEDGER_CHECK));
  stop.abort();
  await probing;

  const settings = [];
  for (const session of await takeSessions()) {
    settings.push((await session.query('SHOW transaction_read_only')).rows[0]);
    session.release();
  }
  await drop();
  expect(settings).toEqual(Array(6).fill({ transaction_read_only: 'off' }));
});
