import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HELD_LATE, latePayment } from './changes.mjs';
import { until } from './release.mjs';

/**
 * Stops one follower after another, each with some work done and some left. So a migration that
 * resets a position, moves it to the end or gives it to another follower cannot pass.
 */
export async function stopInTurn(release, { source, ledger }, allServices) {
  const holds = (condition) =>
    until(async () => (await ledger.query(`SELECT ${condition} AS holds`)).rows[0].holds);
  const caughtUp = (name) =>
    holds(`(SELECT position FROM followers WHERE name = '${name}') =
           (SELECT max(position) FROM history_batches)`);
  const pay = async (id) => {
    await source.query(latePayment(id));
    await holds(`EXISTS (SELECT FROM transaction_history WHERE source_key = '${id}')`);
  };
  const setRate = (day, rate) => {
    writeFileSync(join(release.dir, 'rate.csv'), `date,base,quote,rate\n${day},EUR,USD,${rate}\n`);
    return release.trueup('rates import rate.csv --by ann');
  };
  const run = (name) => release.spawn(['run', name]);

  await caughtUp('publisher');
  await setRate('2026-02-10', '1.16');
  await release.trueup('enrich');
  await holds(`(SELECT amended_through FROM followers WHERE name = 'publisher') =
               (SELECT max(amendment) FROM entry_context)`);
  await holds('NOT EXISTS (SELECT FROM dead_letters WHERE NOT is_published)');
  await caughtUp('archiver');
  await release.trueup('archive');
  await allServices.stop();

  const [projector, aggregator, publisher] = ['projector', 'aggregator', 'publisher'].map(run);
  await pay(12);
  await caughtUp('publisher');
  await publisher.stop();

  await pay(13);
  await setRate('2026-01-20', '1.13');
  await release.trueup('enrich');

  await pay(14);
  await setRate('2026-02-11', '1.17');
  await release.trueup('wait');
  await aggregator.stop();

  await pay(15);
  await source.query(HELD_LATE);
  await holds('EXISTS (SELECT FROM dead_letters WHERE NOT is_published)');
  await projector.stop();
}
