import type { Contender } from '../contenders/contender';
import { flink } from '../contenders/flink';
import { trueup } from '../contenders/trueup';
import { printTable, whole } from '../figures';
import { describeLaps, medianSeconds, race } from '../race';
import { type Format, Stream } from '../stream';
import { streamEdits } from './stream-edits';
import { type Options, withSinkIfAsked, type Workload } from './workload';

async function raceOn(stream: Stream, title: string, peers: Contender[], { runs }: Options) {
  await stream.stopCapture();
  const events = await stream.countEvents();
  // Flink gets two slots and the sink four tasks.
  const inTwo = trueup([['projector', 'aggregator'], ['projector']]);
  const ours = [trueup(), { ...inTwo, name: 'TrueUp, 2 projectors' }];
  const contenders = [...ours, ...peers];
  const laps = await race(stream, contenders, runs);
  const ofPeer = laps[ours.length];
  printTable(
    `${title}: ${whole(events)} events`,
    laps.map((own, place) => ({
      '': contenders[place]?.name ?? '',
      ...describeLaps(own, events),
      ...(ofPeer && {
        'Against the peer': `${(medianSeconds(ofPeer) / medianSeconds(own)).toFixed(2)}×`,
      }),
    })),
  );
}

export const drainJson: Workload = (options) =>
  Stream.with({ format: 'JSON without schemas', input: options }, async (stream) => {
    await stream.snapshot();
    await raceOn(stream, `Drain, ${stream.format}`, options.peers ? [flink] : [], options);
  });

export const drainTyped =
  (format: Format): Workload =>
  (options) =>
    Stream.with({ format, input: options }, async (stream) => {
      await stream.snapshot();
      await withSinkIfAsked(options, async (peers) => {
        // A lap that does not count, so that the sink's JVM is warm.
        await race(stream, peers, 1);
        await raceOn(stream, `Drain, ${format}`, peers, options);
      });
    });

export const drainEdits: Workload = (options) =>
  Stream.with({ format: 'JSON without schemas', input: options }, async (stream) => {
    await streamEdits(stream);
    await raceOn(stream, 'Drain, with edits and deletes', options.peers ? [flink] : [], options);
  });
