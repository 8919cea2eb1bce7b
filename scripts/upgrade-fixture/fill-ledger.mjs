import * as changes from './changes.mjs';
import { until } from './release.mjs';
import { stopInTurn } from './stop-in-turn.mjs';

/** Takes a new ledger through all that one can hold, and stops its services as for an upgrade. */
export async function fillLedger(release, pipeline) {
  const { name, source, kafka } = pipeline;
  const change = async (sql) => {
    await source.query(sql);
    await release.trueup('wait');
  };
  // Debezium misses what is written while the table is out of the publication.
  const changeUnseen = (sql) =>
    source.query(
      `ALTER PUBLICATION ${name} DROP TABLE payments; ${sql}; ALTER PUBLICATION ${name} ADD TABLE payments`,
    );

  await source.query(changes.BEFORE_SNAPSHOT);
  await release.trueup('migrate');
  await release.trueup('rates import rates.csv --by ann');
  await release.trueup('import payouts.csv --as payouts');
  await release.trueup('connector apply');
  const services = await release.startServices();
  await change(changes.STREAMED);
  await change(changes.EDITED);
  await changeUnseen(changes.MISSED_AND_REPAIRED);
  await release.trueup('reconcile --all --repair --by ann');
  await release.trueup('erase cy --note request-1 --by ann');
  await release.trueup('period close 2026-01 --by ann');
  await change(changes.HELD);
  await changeUnseen(changes.MISSED);
  await release.trueup('reconcile --all --by ann');
  await stopInTurn(release, pipeline, services);

  const countPayments = async () => (await kafka.readAll(`${name}.public.payments`)).length;
  const before = await countPayments();
  const { rowCount } = await source.query(changes.BACKLOG);
  await until(async () => (await countPayments()) === before + rowCount);
}
