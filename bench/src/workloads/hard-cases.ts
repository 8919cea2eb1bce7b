import { isTrue, wrongBooks } from '../books';
import { type Contender, whileRunning, withTarget } from '../contenders/contender';
import { flink } from '../contenders/flink';
import { trueup } from '../contenders/trueup';
import { printTable } from '../figures';
import { until } from '../race';
import { pause } from '../stack';
import { Stream } from '../stream';
import { withSinkIfAsked, type Workload } from './workload';

const SETTLING_MS = 3_000;
const TIMEOUT_SECONDS = 45;
const LAST_ID = 99;

const insert = (id: number, amount: number) =>
  `INSERT INTO lines VALUES (${id}, 'one', 'ann', ${amount}, 'GBP', now())`;

async function change(stream: Stream, ...statements: string[]): Promise<void> {
  const before = await stream.countEvents();
  for (const sql of statements) await stream.source.query(sql);
  await stream.awaitEvents(before + statements.length);
}

const CASES: Record<string, (stream: Stream) => Promise<void>> = {
  'Create, update, delete; then the first two again': async (stream) => {
    await change(stream, insert(1, 10), 'UPDATE lines SET amount = 15', 'DELETE FROM lines');
    const firstTwo = (await stream.kafka.readAll(stream.topic)).slice(0, 2);
    await stream.kafka.produce(
      stream.topic,
      firstTwo.map(({ key, value }) => ({ key, value })),
    );
  },
  'Garbage between two good messages': async (stream) => {
    await change(stream, insert(1, 10));
    await stream.kafka.produce(stream.topic, [{ value: 'not a change event' }]);
  },
  'The default replica identity': async (stream) => {
    await stream.source.query('ALTER TABLE lines REPLICA IDENTITY DEFAULT');
    await change(stream, insert(1, 10), 'UPDATE lines SET amount = 15', 'DELETE FROM lines');
  },
  TRUNCATE: (stream) => change(stream, insert(1, 10), 'TRUNCATE lines'),
};

/** Every case ends with one good row, which shows whether a contender got past it. */
function outcomeOf(contender: Contender, stream: Stream): Promise<string> {
  const sawLastRow = `EXISTS (SELECT FROM (${contender.books.rows ?? ''}) book WHERE name = '${LAST_ID}')`;
  return withTarget(contender, (target) =>
    whileRunning(contender, stream, target, async (running) => {
      await until(target, running, [sawLastRow], TIMEOUT_SECONDS).catch(() => undefined);
      await pause(SETTLING_MS);
      const trouble = await running.trouble();
      if (trouble) return `Stops: ${trouble.split('\n')[0] ?? ''}`;
      if (!(await isTrue(target.db, sawLastRow))) return `No result in ${TIMEOUT_SECONDS} s`;
      const wrong = await wrongBooks(stream.source, target.db, contender.books);
      return wrong.length > 0 ? `Wrong ${wrong.join(', ')}, silently` : 'Right';
    }),
  );
}

export const hardCases: Workload = (options) =>
  withSinkIfAsked(options, async (sinks) => {
    const rows: Record<string, string>[] = [];
    for (const [name, play] of Object.entries(CASES)) {
      // The only form of a decimal that both peers read. These amounts are whole and small.
      await Stream.with({ format: 'JSON with schemas', decimals: 'double' }, async (stream) => {
        // One partition, so that what is sent by hand stands in order among the rest.
        await stream.kafka.createTopic(stream.topic, 1);
        await stream.capture();
        await play(stream);
        await change(stream, insert(LAST_ID, 5));
        const row: Record<string, string> = { Case: name };
        for (const contender of [trueup(), ...sinks, ...(options.peers ? [flink] : [])]) {
          row[contender.name] = await outcomeOf(contender, stream);
        }
        rows.push(row);
        console.error(Object.values(row).join(' | '));
      });
    }
    printTable('Hard cases, with the settings of the drains', rows);
  });
