import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { withConnection } from '@trueup/postgres';
import { to as copyTo } from 'pg-copy-streams';
import { type Contender, withTarget } from '../contenders/contender';
import { spawnOn, trueup } from '../contenders/trueup';
import { printTable, spread, whole } from '../figures';
import { LINES_MAPPING } from '../input';
import { nowSeconds } from '../machine';
import { requireRightBooks, until } from '../race';
import { Stream } from '../stream';
import { repeat, type Workload } from './workload';

async function timeImport(stream: Stream, contender: Contender, file: string) {
  return withTarget(contender, async (target) => {
    await target.db.query('CHECKPOINT');
    const startedAt = nowSeconds();
    const command = spawnOn(stream, target, 'import', file, '--as', 'lines');
    const trouble = () => Promise.resolve(command.child.exitCode ? command.stderr : undefined);
    const begunAt = await until(target, { trouble }, [contender.hasBegun]);
    await command.exited;
    const endedAt = nowSeconds();
    await requireRightBooks(contender, stream, target);
    return { seconds: endedAt - begunAt, fromStart: endedAt - startedAt };
  });
}

export const importFile: Workload = (options) =>
  Stream.with({ format: 'JSON without schemas', input: options }, async (stream) => {
    const file = join(stream.pipeline.dir, 'lines.csv');
    await stream.source.query('INSERT INTO lines TABLE input');
    await withConnection(stream.source, (connection) =>
      pipeline(
        connection.query(copyTo('COPY lines TO STDOUT (FORMAT csv, HEADER)')),
        createWriteStream(file),
      ),
    );
    stream.pipeline.configure({ timezone: 'Europe/London', sources: { lines: LINES_MAPPING } });
    const laps = await repeat(options.runs, () => timeImport(stream, trueup(), file));
    printTable(`trueup import: ${whole(await stream.countInput())} rows of CSV`, [
      {
        'First row to last, s': spread(laps.map(({ seconds }) => seconds)),
        'From start, s': spread(laps.map(({ fromStart }) => fromStart)),
      },
    ]);
  });
