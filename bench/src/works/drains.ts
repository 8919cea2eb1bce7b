import type { Contender } from '../contenders/contender';
import { flink } from '../contenders/flink';
import { trueup } from '../contenders/trueup';
import { printTable, whole } from '../figures';
import { describeLaps, medianSeconds, race } from '../race';
import { type Format, Stream } from '../stream';
import { streamEdits } from './stream-edits';
import { type Options, withSinkIfAsked, type Work } from './work';

async function raceOn(stream: Stream, title: string, peers: Contender[], { runs }: Options) {
  await stream.stopCapture();
  const events = await stream.countEvents();
  const contenders = [trueup(), ...peers];
  const laps = await race(stream, contenders, runs);
  printTable(
    `${title}: ${whole(events)} events`,
    laps.map((own, place) => ({
      '': contenders[place]?.name ?? '',
      ...describeLaps(own, events),
      'TrueUp is':
        place > 0 ? `${(medianSeconds(own) / medianSeconds(laps[0] ?? [])).toFixed(2)}×` : '',
    })),
  );
}

export const drainJson: Work = (options) =>
  Stream.with({ format: 'JSON without schemas', input: options }, async (stream) => {
    await stream.snapshot();
    await raceOn(stream, `Drain, ${stream.format}`, options.peers ? [flink] : [], options);
  });

export const drainTyped =
  (format: Format): Work =>
  (options) =>
    Stream.with({ format, input: options }, async (stream) => {
      await stream.snapshot();
      await withSinkIfAsked(options, async (peers) => {
        // A lap that does not count, so that the sink's JVM is warm.
        await race(stream, peers, 1);
        await raceOn(stream, `Drain, ${format}`, peers, options);
      });
    });

export const drainEdits: Work = (options) =>
  Stream.with({ format: 'JSON without schemas', input: options }, async (stream) => {
    await streamEdits(stream);
    await raceOn(stream, 'Drain, with edits and deletes', options.peers ? [flink] : [], options);
  });
