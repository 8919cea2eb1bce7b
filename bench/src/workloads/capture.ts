import { printTable, spread, whole } from '../figures';
import { busySeconds, nowSeconds } from '../machine';
import { Stream } from '../stream';
import { repeat, type Workload } from './workload';

/** Debezium alone, since its one task for a source database bounds whatever reads from it. */
export const capture: Workload = async (options) => {
  const laps = await repeat(options.runs, () =>
    Stream.with({ format: 'JSON without schemas', input: options }, async (stream) => {
      const events = await stream.countInput();
      await stream.capture();
      // Postgres sends a transaction only once it has committed.
      await stream.source.query('INSERT INTO lines TABLE input');
      const [startedAt, busyBefore] = [nowSeconds(), busySeconds()];
      await stream.awaitEvents(events);
      return { events, seconds: nowSeconds() - startedAt, cpu: busySeconds() - busyBefore };
    }),
  );
  const ofLaps = (figure: (lap: (typeof laps)[number]) => number) => spread(laps.map(figure), 0);
  printTable(`Debezium streaming ${whole(laps[0]?.events ?? 0)} inserts into Kafka`, [
    {
      'Events/s': ofLaps(({ events, seconds }) => events / seconds),
      'CPU µs/event, all': ofLaps(({ events, cpu }) => (cpu * 1e6) / events),
    },
  ]);
};
